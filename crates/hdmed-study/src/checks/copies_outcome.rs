//! The outcome again, among the metabolites.

use std::cell::LazyCell;

use hdmed_regression::dot;

use super::{Check, Finding, Prepared, worst_first};
use crate::notes::{Choice, Proposal, WarningKind};
use crate::ranks::doubled_ranks;

/// Given the exposure and the covariates.
const ALIKE: f64 = 0.97;
/// A copy may be on another scale, so the likeliest few above this correlation are compared by rank too.
const RELATED: f64 = 0.3;
const MOST_RANKED: usize = 3;

pub(super) struct CopiesOutcome;

impl Check for CopiesOutcome {
    fn kind(&self) -> WarningKind {
        WarningKind::CopiesOutcome
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Finding> {
        let mut likeliest: Vec<_> =
            prepared.columns.iter().filter(|column| column.with_outcome.abs() > RELATED).collect();
        likeliest.sort_by(|a, b| b.with_outcome.abs().total_cmp(&a.with_outcome.abs()));
        let adjusted_ranks = |values: &[f64]| {
            let ranks: Vec<_> = doubled_ranks(values).into_iter().map(|rank| rank as f64).collect();
            prepared.adjustment.projection().residuals(&ranks)
        };
        let outcome = LazyCell::new(|| adjusted_ranks(&prepared.study.outcome.values));
        let is_copy = |correlation: f64| {
            correlation.abs() > ALIKE
                && prepared.is_beyond_chance((1.0 - correlation.powi(2)).max(0.0))
        };
        let copies = likeliest.iter().enumerate().filter_map(|(place, column)| {
            let (mut correlation, mut kind) = (column.with_outcome, "");
            if !is_copy(correlation) && place < MOST_RANKED {
                let own = adjusted_ranks(column.metabolite.as_slice());
                (correlation, kind) = (
                    dot(&own, &outcome) / (dot(&own, &own) * dot(&outcome, &outcome)).sqrt(),
                    "rank ",
                );
            }
            is_copy(correlation).then(|| {
                (
                    column.metabolite,
                    (
                        correlation.abs(),
                        format!("{} ({kind}correlation {correlation:.3})", column.name()),
                    ),
                )
            })
        });
        let (copies, faults): (Vec<_>, Vec<_>) = copies.unzip();
        let (outcome, faults) = (&prepared.study.outcome.name, worst_first(faults)?);
        let text = format!(
            "A column among the metabolites is nearly the outcome {outcome} itself, so it was left out: {faults}."
        );
        let decision = Proposal::decide(
            self.kind(),
            text,
            [Choice::of("exclude", copies.iter().map(|own| own.id()))],
        );
        Some(Finding::from(format!(
            "A metabolite is nearly the outcome {outcome} itself: {faults}. It will seem to carry the whole effect, and hide any true mediator. \
             If it measures the same thing, leave it out (`exclude`).")).proposing(copies.iter().all(|own| !own.forced).then_some(decision)))
    }
}
