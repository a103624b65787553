//! Each metabolite alone, against the exposure and against the outcome, with the fit's own adjustment, family and design.

use hdmed_fit::{Association, Coefficient};
use hdmed_graph::MetaboliteIndex;
use hdmed_likelihood::SharedModel;
use hdmed_regression::{Projection, dot};
use ndarray::Array2;
use rayon::prelude::*;

use crate::problem::Problem;

pub(super) fn of_each(problem: &Problem) -> Vec<Association> {
    let sites = Vec::from_iter(problem.whole_graph().metabolites());
    let likelihood = problem.start_likelihood();
    let with_outcome = match likelihood.working() {
        _ if likelihood.is_exact() => by_maximum_likelihood(problem, &sites),
        Some(working) if working.changes => vec![None; sites.len()],
        Some(_) => by_weighted_least_squares(problem, &sites),
        None => sites.iter().map(|&site| by_least_squares(problem, site)).collect(),
    };
    let association = |(site, outcome)| {
        let (effect, step) = (problem.total_effect(site), problem.exposure_step());
        let exposure = Coefficient::new(
            effect.location * step,
            effect.scale * step.abs(),
            Some(effect.degrees_of_freedom),
        );
        Association { exposure, outcome }
    };
    sites.into_iter().zip(with_outcome).map(association).collect()
}

/// With `m` and `y` the residuals on the adjustment, the slope is `m'y / m'm`.
fn by_least_squares(problem: &Problem, site: MetaboliteIndex) -> Option<Coefficient> {
    let (regressors, outcome) = (&problem.regressors, &problem.outcome);
    let (values, coordinates) = (regressors.values(site), regressors.coordinates(site));
    let squares = Some(dot(values, values) - dot(coordinates, coordinates))
        .filter(|&left| left > 1e-9 * values.len() as f64)?;
    let slope = outcome.adjusted_products[site] / squares;
    let freedom = regressors.adjustment.degrees_of_freedom() as f64 - 1.0;
    let variance = (outcome.unexplained - slope * slope * squares) / freedom / squares;
    Coefficient::new(
        outcome.coded.unit * slope,
        outcome.coded.unit * variance.sqrt(),
        Some(freedom),
    )
}

fn by_weighted_least_squares(
    problem: &Problem,
    sites: &[MetaboliteIndex],
) -> Vec<Option<Coefficient>> {
    let (coded, flat) =
        (&problem.outcome.coded, problem.regressors.adjustment.projection().columns());
    let roots = Vec::from_iter(coded.weights.iter().map(|weight| weight.sqrt()));
    let design = Array2::from_shape_fn([roots.len(), flat.len()], |(row, column)| {
        roots[row] * flat[column][row]
    });
    let Ok(projection) = Projection::new(design.view()) else { return vec![None; sites.len()] };
    let left = |values: &[f64]| {
        projection
            .residuals(&Vec::from_iter(values.iter().zip(&roots).map(|(value, root)| value * root)))
    };
    let outcome = left(&coded.values);
    let regress = |&site: &MetaboliteIndex| {
        let own = left(problem.regressors.values(site));
        let squares = Some(dot(&own, &own)).filter(|&left| left > 1e-9 * dot(&roots, &roots))?;
        let slope = dot(&own, &outcome) / squares;
        let parts =
            own.iter().zip(&outcome).map(|(own, outcome)| own * (outcome - slope * own) / squares);
        let (variance, freedom) =
            problem.design.robust_variance(&Vec::from_iter(parts), flat.len() + 1);
        Coefficient::new(coded.unit * slope, coded.unit * variance.sqrt(), Some(freedom))
    };
    sites.par_iter().map(regress).collect()
}

fn by_maximum_likelihood(problem: &Problem, sites: &[MetaboliteIndex]) -> Vec<Option<Coefficient>> {
    let flat = problem.regressors.adjustment.projection().columns();
    // A conditional likelihood has no intercept.
    let shared = SharedModel::new(
        &mut *problem.start_likelihood(),
        &flat[usize::from(problem.design.is_conditional)..],
    );
    let (unit, is_robust) = (problem.outcome.coded.unit, problem.outcome.tempering.is_some());
    let regress_each = |sites: &[MetaboliteIndex]| {
        let mut likelihood = problem.start_likelihood();
        let regress = |&site: &MetaboliteIndex| {
            let added = shared.add(&mut *likelihood, problem.regressors.values(site), is_robust)?;
            let robust = is_robust
                .then(|| problem.design.robust_variance(&added.influences, flat.len() + 1));
            let (variance, freedom) = robust.unzip();
            Coefficient::new(
                unit * added.estimate,
                unit.abs() * variance.unwrap_or(added.variance).sqrt(),
                freedom,
            )
        };
        Vec::from_iter(sites.iter().map(regress))
    };
    sites
        .par_chunks(sites.len().div_ceil(rayon::current_num_threads()))
        .flat_map_iter(regress_each)
        .collect()
}
