//! A metabolite whose slope changes with the exposure, even where the average slope is zero.

use hdmed_regression::{Projection, StudentT, dot, fit_logistic};
use ndarray::Array2;

use super::prepared::Column;
use super::{Check, Prepared, worst_first};
use crate::notes::WarningKind;

/// Only the best few by a rough score get the full test.
const MOST_CANDIDATES: usize = 4;
/// Over all the metabolites, by Bonferroni.
const LEVEL: f64 = 0.02;

pub(super) struct Interaction;

impl Check for Interaction {
    fn kind(&self) -> WarningKind {
        WarningKind::Interaction
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<String> {
        // The test takes the rows to be independent.
        (!prepared.warned.contains(&WarningKind::RepeatedSamples)
            && prepared.study.subjects().is_none())
        .then_some(())?;
        let mut candidates: Vec<_> =
            prepared.columns.iter().filter(|column| column.with_product.abs() > 2.0).collect();
        candidates.sort_by(|a, b| b.with_product.abs().total_cmp(&a.with_product.abs()));
        let faults = candidates.into_iter().take(MOST_CANDIDATES).filter_map(|column| {
            let chance = p_value(column, prepared)?;
            (chance * (prepared.columns.len() as f64) < LEVEL)
                .then(|| (-chance, format!("{} (p = {chance:.0e})", column.name())))
        });
        Some(format!(
            "A metabolite's slope on the outcome changes with the exposure: {}. The model has one slope for all, so it can miss such \
             a mediator, and its indirect effect is an average that may hold for no one. Let the slopes \
             change (`interaction` `model = joint`).",
            worst_first(faults.collect())?
        ))
    }
}

/// The score test of the product term, with a variance that allows for unequal spreads and wild
/// values. It is on the scale of the linear predictor, where the model has no product.
fn p_value(column: &Column<'_>, prepared: &Prepared<'_>) -> Option<f64> {
    let (projection, outcome) = (prepared.adjustment.projection(), &prepared.study.outcome);
    let own = projection.residuals(&column.values());
    let product: Vec<_> =
        own.iter().zip(prepared.adjustment.exposure()).map(|(m, x)| m * x).collect();
    let columns = [projection.columns(), &[own]].concat();
    // Each sample's weight, as its square root, and its outcome over that.
    let (roots, scaled): (Vec<_>, Vec<_>) =
        match ((prepared.regress)(&columns), outcome.two_levels()) {
            (Some(terms), _) => {
                let root = |curvature: f64| curvature.max(1e-8).sqrt();
                terms
                    .iter()
                    .map(|term| (root(term.curvature), term.score / root(term.curvature)))
                    .unzip()
            }
            (None, Some([_, high])) => {
                let events: Vec<_> =
                    outcome.values.iter().map(|&value| f64::from(value == high)).collect();
                let risks = fit_logistic(&columns, &events, |_| 0.01)
                    .into_iter()
                    .map(|log_odds| 1.0 / (1.0 + (-log_odds).exp()));
                let root = |risk: f64| (risk * (1.0 - risk)).max(1e-8).sqrt();
                risks
                    .zip(events)
                    .map(|(risk, event)| (root(risk), (event - risk) / root(risk)))
                    .unzip()
            }
            (None, None) => prepared.residuals.iter().map(|&residual| (1.0, residual)).unzip(),
        };
    let design = Array2::from_shape_fn([roots.len(), columns.len()], |(row, at)| {
        roots[row] * columns[at][row]
    });
    let projection = Projection::new(design.view()).ok()?;
    let product = projection
        .residuals(&Vec::from_iter(product.iter().zip(&roots).map(|(value, root)| value * root)));
    let terms: Vec<_> =
        product.iter().zip(projection.residuals(&scaled)).map(|(a, b)| a * b).collect();
    let freedom = prepared.adjustment.degrees_of_freedom() as f64 - 2.0;
    Some(StudentT::new(terms.iter().sum(), dot(&terms, &terms).sqrt(), freedom).p_value())
}
