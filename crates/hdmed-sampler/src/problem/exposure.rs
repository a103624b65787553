//! The regressions of each metabolite on the exposure, the covariates and its parents (model 1).

use std::collections::HashSet;

use super::columns::ColumnSet;
use hdmed_design::Robust;
use hdmed_diagnostics::benjamini_hochberg;
use hdmed_fit::Settings;
use hdmed_graph::{MetabolicGraph, MetaboliteIndex};
use hdmed_regression::{Cholesky, SpikeAndSlab, VariancePrior, dot};
use hdmed_study::{Adjustment, Projected};
use ndarray::{Array2, s};

/// With the flat coefficients integrated out, each Bayes factor is a constant: sampling which
/// metabolites are exposed never touches the data.
#[derive(Debug)]
pub(crate) struct ExposureModel {
    pub(crate) regressions: Vec<SpikeAndSlab>,
    pub(crate) log_bayes_factors: Vec<f64>,
    /// How many are associated with the exposure: of those in a pathway, and of all.
    pub(crate) associated: [usize; 2],
}

impl ExposureModel {
    /// Fits every regression, dropping from `graph` the parents that would leave one undefined.
    /// The metabolites after those of the graph have no parents. Under a design, `robust` has each
    /// one's sandwich, and their degrees of freedom. `filled` says how much each one's fills hide.
    pub(super) fn new(
        graph: &mut MetabolicGraph,
        metabolites: &[&[f64]],
        filled: ColumnSet<'_>,
        adjustment: &Adjustment,
        robust: Option<(&[Robust], f64)>,
        settings: &Settings,
    ) -> Self {
        let exposure = adjustment.project(adjustment.exposure());
        let columns: Vec<_> =
            metabolites.iter().map(|metabolite| adjustment.project(metabolite)).collect();
        let mut redundant = HashSet::new();
        let mut regress = |child: MetaboliteIndex| {
            let in_graph = child.get() < graph.metabolite_count();
            let mut parents = if in_graph { graph.parents(child).to_vec() } else { Vec::new() };
            loop {
                let all: Vec<&Projected<'_>> = parents
                    .iter()
                    .map(|&parent| &columns[parent])
                    .chain([&exposure, &columns[child]])
                    .collect();
                let fitted = match all[..parents.len()]
                    .iter()
                    .position(|parent| is_void(parent) || is_copy(parent, &columns[child]))
                {
                    Some(position) => Err(position),
                    None => {
                        let (mut gram, mut freedom) =
                            (gram(&all), adjustment.degrees_of_freedom() + 1);
                        let (inflation, left) = (
                            1.0 + filled.excess_variance(child),
                            (freedom - 1 - parents.len()) as f64,
                        );
                        if let Some((regressions, worth)) = robust {
                            discount(
                                &mut gram,
                                inflation * regressions[child].design_effect,
                                [left, worth],
                            );
                            freedom = worth as usize + 1 + parents.len();
                        } else if inflation > 1.0 {
                            discount(&mut gram, inflation, [left; 2]);
                        }
                        SpikeAndSlab::new(
                            gram.view(),
                            freedom,
                            settings.exposure_slab_variance,
                            VariancePrior::default(),
                        )
                        .map_err(|dependent| dependent.column)
                    }
                };
                match fitted {
                    Ok(regression) => break regression,
                    Err(position) => redundant.insert((parents.remove(position), child)),
                };
            }
        };
        let regressions: Vec<_> =
            (0..columns.len()).map(MetaboliteIndex::new).map(&mut regress).collect();
        if !redundant.is_empty() {
            graph.drop_redundant_edges(|edge| redundant.contains(&(edge.parent, edge.child)));
        }
        Self {
            log_bayes_factors: regressions.iter().map(SpikeAndSlab::log_bayes_factor).collect(),
            regressions,
            associated: [0; 2],
        }
    }
}

/// Rescales the Gram matrix of a regression, whose last column is the response, so that the estimates and the residual
/// variance stay the same and the estimates' variances are multiplied by `design_effect`. The residual sum of squares
/// is multiplied by `worth / freedom`: the effective residual degrees of freedom over the nominal ones.
fn discount(gram: &mut Array2<f64>, design_effect: f64, [freedom, worth]: [f64; 2]) {
    let last = gram.nrows() - 1;
    let Ok(factor) = Cholesky::factor(gram.slice(s![..last, ..last])) else { return };
    let mut explained = gram.slice(s![last, ..last]).to_vec();
    factor.solve_lower(&mut explained);
    let (explained, total) = (dot(&explained, &explained), gram[[last, last]]);
    *gram /= design_effect;
    gram[[last, last]] = explained / design_effect + (total - explained) * worth / freedom;
}

/// The number of `columns` whose association with `target` passes Benjamini-Hochberg at `rate`:
/// among the first `placed`, and among all.
pub(super) fn count_associated(
    columns: &[Projected<'_>],
    placed: usize,
    target: &Projected<'_>,
    adjustment: &Adjustment,
    rate: f64,
) -> [usize; 2] {
    count_passing(
        &Vec::from_iter(columns.iter().map(|column| adjustment.p_value(column, target))),
        placed,
        rate,
    )
}

pub(super) fn count_passing(p_values: &[f64], placed: usize, rate: f64) -> [usize; 2] {
    [&p_values[..placed], p_values].map(|p_values| {
        benjamini_hochberg(p_values, rate).into_iter().filter(|&passed| passed).count()
    })
}

fn gram(columns: &[&Projected<'_>]) -> Array2<f64> {
    let mut gram = Array2::zeros([columns.len(); 2]);
    for (i, a) in columns.iter().enumerate() {
        for (j, b) in columns[..=i].iter().enumerate() {
            let product = a.given_covariates(b);
            (gram[[i, j]], gram[[j, i]]) = (product, product);
        }
    }
    gram
}

/// Allows for a copy that was rounded when it was saved in other units.
const ROUNDING: f64 = 1e-8;

/// Whether the covariates determine this standardised column.
fn is_void(column: &Projected<'_>) -> bool {
    column.given_covariates(column) < ROUNDING * column.values.len() as f64
}

fn is_copy(a: &Projected<'_>, b: &Projected<'_>) -> bool {
    dot(a.values, b.values).abs()
        > (1.0 - ROUNDING) * (dot(a.values, a.values) * dot(b.values, b.values)).sqrt()
}
