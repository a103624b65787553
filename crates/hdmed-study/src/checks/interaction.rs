//! A metabolite whose slope changes with the exposure, even where the average slope is zero.

use hdmed_regression::dot;

use super::prepared::MetaboliteMoments;
use super::{Check, Finding, Prepared};
use crate::notes::{Choice, Proposal, WarningKind};
use crate::scale::Scale;

/// The likely mediators' slopes are let change if that would move their indirect effect by this many of its standard errors,
/// by this many of the move's own, and by this share. The bar is low, as the model can still find that they do not change.
const LEAST_SHIFT: f64 = 1.0;
const LEAST_SCORE: f64 = 1.0;
const LEAST_SHARE: f64 = 0.1;
/// A square that passes this test, given the product, may be all there is to it.
const CURVED: f64 = 0.05;
/// The product must then pass this one, given the square.
const DESPITE_CURVE: f64 = 0.01;

pub(super) struct Interaction;

impl Check for Interaction {
    fn kind(&self) -> WarningKind {
        WarningKind::Interaction
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Finding> {
        let decision = |seen: &str| {
            let text = format!("{seen}, so the slopes were allowed to change with it.");
            Some(Proposal::decide(self.kind(), text, [Choice::on("interaction")]))
        };
        let Some(departures) = prepared.list_departures(false) else {
            let seen = "The mediators' slopes may differ with the exposure, by enough to matter";
            return would_shift_indirect_effect(prepared)?
                .then(|| Finding { warning: None, proposal: decision(seen) });
        };
        let seen =
            format!("A metabolite's slope on the outcome changes with the exposure: {departures}");
        let warning = format!(
            "{seen}. The model has one slope for all, so it can miss such a mediator, and its indirect effect is an average that may hold \
             for no one. Let the slopes change (`interaction`, `model = joint`)."
        );
        Some(Finding::from(warning).proposing(decision(&seen)))
    }
}

/// With `a` the exposure's effect on a mediator, `b` its slope and `c` the slope's change for a unit of exposure, the indirect
/// effect is `sum a b` with one slope, and moves by `(x - mean x) sum a c` at the exposed level `x`.
fn would_shift_indirect_effect(prepared: &Prepared<'_>) -> Option<bool> {
    let (likely, adjustment) = (prepared.likely_mediators(), &prepared.adjustment);
    likely.first().filter(|_| {
        !prepared.has_warned(&[WarningKind::RepeatedSamples, WarningKind::CurvedSlope])
    })?;
    let values = Vec::from_iter(likely.iter().map(|column| column.values()));
    let (regression, residuals) =
        prepared.of_outcome(&[adjustment.projection().columns(), &values].concat())?;
    let freedom = adjustment.degrees_of_freedom() as f64;
    let exposure = adjustment.exposure();
    let exposed = match prepared.study.exposure.two_levels() {
        Some(_) => exposure.iter().copied().fold(0.0, f64::max),
        None => Scale::of(&prepared.study.exposure).ok()?.unit.recip().min(1.0),
    };
    // All is in units in which each mediator's error, and the outcome's, have a variance of one.
    let (mut shift, mut shift_variance, mut effect, mut effect_variance) = (0.0, 0.0, 0.0, 0.0);
    for (column, values) in likely.iter().zip(&values) {
        let own = adjustment.projection().residuals(values);
        let product = Vec::from_iter(own.iter().zip(exposure).map(|(m, x)| m * x));
        let square = Vec::from_iter(values.iter().map(|value| value * value));
        let given = |order: [&[f64]; 2]| {
            regression.test(&regression.directions(&order), 1, &residuals).p_value
        };
        if given([&product, &square]) < CURVED && given([&square, &product]) > DESPITE_CURVE {
            return Some(false);
        }
        let score = dot(regression.directions(&[&product]).first()?, &residuals)
            / (dot(&residuals, &residuals) / freedom).sqrt();
        // The standard errors of a and of c are both this.
        let error = dot(exposure, exposure).sqrt().recip();
        let (a, b) = (column.with_exposure * error, slope(column));
        shift += exposed * a * score * error;
        shift_variance += (exposed * a * error).powi(2);
        effect += (a * b).abs();
        effect_variance += (b * error).powi(2) + a * a / freedom;
    }
    let least = (LEAST_SHIFT * effect_variance.sqrt())
        .max(LEAST_SCORE * shift_variance.sqrt())
        .max(LEAST_SHARE * effect);
    Some(shift.abs() > least)
}

/// From its partial correlation with the outcome.
fn slope(column: &MetaboliteMoments<'_>) -> f64 {
    column.with_outcome / (1.0 - column.with_outcome.powi(2)).sqrt()
}
