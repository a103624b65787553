//! The data behind each likely mediator, kept so that a reader can see it.

use hdmed_fit::Evidence;
use hdmed_fit::Line;
use hdmed_graph::MetaboliteIndex;
use hdmed_study::Scale;

use super::influence::Regression;
use crate::problem::Problem;

/// A metabolite is looked into if it mediates in this share of the draws.
const LOOKED_INTO: f64 = 0.05;
const MOST_METABOLITES: usize = 40;
const MOST_POINTS: usize = 400;
/// Another metabolite that probably affects the outcome is adjusted for, unless it is correlated with this one above this.
const PROXY: f64 = 0.8;
/// Even then it is no proxy if the two probabilities add up to this, as most draws then hold both. Their slopes may well cancel.
const TOGETHER: f64 = 1.5;

/// `likely` has each likely mediator with its probability, highest first; `affects_outcome` each metabolite's probability of that.
pub(super) fn gather(
    problem: &Problem,
    likely: &[(MetaboliteIndex, f64)],
    affects_outcome: &[f64],
) -> Vec<Evidence> {
    let mut probable = Vec::from_iter(likely.iter().filter(|own| own.1 >= 0.5).map(|own| own.0));
    let others = problem.whole_graph.metabolites().filter(|&site| affects_outcome[site] >= 0.5);
    probable.extend(Vec::from_iter(others.filter(|site| !probable.contains(site))));
    probable.truncate(MOST_METABOLITES.min(problem.regressors.adjustment.degrees_of_freedom() / 4));
    let looked_into = likely.iter().filter(|own| own.1 >= LOOKED_INTO).take(MOST_METABOLITES);
    looked_into.filter_map(|own| evidence(problem, own.0, (&probable, affects_outcome))).collect()
}

fn evidence(
    problem: &Problem,
    site: MetaboliteIndex,
    (probable, affects_outcome): (&[MetaboliteIndex], &[f64]),
) -> Option<Evidence> {
    let outcome = problem.study().linear_outcome();
    let scale = Scale::of(&outcome).ok()?;
    let outcome = scale.apply_all(outcome.as_slice());
    let (values, covariance) =
        (problem.regressors.values(site), |a, b| problem.residual_covariance(a, b));
    let is_apart = |&&other: &&MetaboliteIndex| {
        (other != site && affects_outcome[site] + affects_outcome[other] >= TOGETHER)
            || covariance(site, other).powi(2)
                < PROXY * PROXY * covariance(site, site) * covariance(other, other)
    };
    let [first, second] = [&problem.first_stage.adjustment, &problem.regressors.adjustment]
        .map(|adjustment| adjustment.projection().columns().iter().map(Vec::as_slice));
    let others = probable.iter().filter(is_apart).map(|&other| problem.regressors.values(other));
    let on_outcome = Regression::new(second.chain(others).chain([values, &outcome]).collect());
    let [adjusted, adjusted_outcome] = on_outcome.residuals()?;
    let flagged = on_outcome
        .rests_on()
        .or_else(|| Regression::new(first.chain([values]).collect()).rests_on())
        .unwrap_or_default();

    let others = (0..values.len())
        .step_by(values.len().div_ceil(MOST_POINTS))
        .filter(|row| !flagged.contains(row));
    let rows: Vec<_> = flagged.iter().copied().chain(others).collect();
    let exposure = problem.regressors.study.exposure().as_slice();
    let mut evidence = Evidence::default();
    evidence.metabolite = problem.whole_graph.metabolite_id(site).to_owned();
    evidence.rests_on =
        flagged.iter().map(|&row| problem.regressors.study.sample_ids()[row].clone()).collect();
    evidence.against_exposure = rows.iter().map(|&row| [exposure[row], values[row]]).collect();
    evidence.against_outcome =
        rows.iter().map(|&row| [adjusted[row], scale.unit * adjusted_outcome[row]]).collect();
    let all = 0..values.len();
    let first = Line::through(all.clone().map(|row| [exposure[row], values[row]]));
    let second = Line::through(all.map(|row| [adjusted[row], scale.unit * adjusted_outcome[row]]));
    evidence.lines = first.zip(second).map(Into::into);
    Some(evidence)
}
