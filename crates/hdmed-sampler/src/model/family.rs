//! The kind of outcome, and whether the data suit it.

use serde::{Deserialize, Serialize};

use super::logistic::fit_log_odds;
use super::problem::Design;
use crate::{Error, Variable, WarningKind};

/// Above this risk, a product of odds ratios is no longer a good stand-in for the natural effects.
const RARE: f64 = 0.1;

/// The distribution of the outcome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Family {
    /// A continuous outcome, by linear regression. Effects are in its units.
    #[default]
    Gaussian,
    /// An outcome with two values, of which the higher is the event, by logistic regression.
    /// Effects are on the log-odds.
    Binary,
}

impl Family {
    /// The outcome as 0 and 1, if the family is binary.
    pub(super) fn events(self, outcome: &Variable) -> Result<Option<Vec<f64>>, Error> {
        match (self, outcome.two_levels()) {
            (Self::Gaussian, _) => Ok(None),
            (Self::Binary, Some([_, high])) => {
                Ok(Some(outcome.values.iter().map(|&value| f64::from(value == high)).collect()))
            }
            (Self::Binary, None) => {
                let mut values = outcome.values.clone();
                values.sort_by(f64::total_cmp);
                values.dedup();
                values.truncate(4);
                Err(Error::NotBinary { column: outcome.name.clone(), values })
            }
        }
    }
}

/// Warns of a two-valued outcome taken as continuous, and of a binary one that is common,
/// extrapolated or predicted perfectly.
pub(super) fn review(design: &mut Design, outcome: &Variable, events: Option<&[f64]>) {
    let name = &outcome.name;
    let Some(events) = events else {
        if outcome.two_levels().is_some() {
            let message = format!(
                "The outcome {name} has only two values, but was fitted as continuous. Consider --family binary."
            );
            design.notes.warn(WarningKind::TwoValuedOutcome, message);
        }
        return;
    };
    let risk = events.iter().sum::<f64>() / events.len() as f64;
    if risk > RARE {
        let message = format!(
            "The outcome is not rare ({:.0}% of samples), so the odds ratios and the pathways' effects on the log-odds \
             only approximate the natural effects. Report the risk differences, which do not need a rare outcome.",
            100.0 * risk
        );
        design.notes.warn(WarningKind::CommonOutcome, message);
    }
    let exposure = design.adjustment.exposure();
    let is_outside = |value: f64| {
        let value = design.exposure_scale.apply(value);
        exposure.iter().all(|&seen| seen < value) || exposure.iter().all(|&seen| seen > value)
    };
    if is_outside(design.contrast.x) || is_outside(design.contrast.reference) {
        let message = format!(
            "The contrast ({}) goes beyond every observed exposure, so the risk differences are extrapolations and may mean \
             nothing. Choose two values within the data (--contrast).",
            design.contrast.description
        );
        design.notes.warn(WarningKind::Extrapolation, message);
    }
    // Almost without a prior, only separation drives a fitted risk to within 1e-7 of 0 or 1.
    let by_adjustment = fit_log_odds(design.adjustment.projection.columns(), events, 1e-9)
        .iter()
        .any(|log_odds| log_odds.abs() > 16.0);
    let by_metabolite =
        design.metabolites.iter().find(|metabolite| separates(&metabolite.values, events));
    let cause = by_metabolite.map(|metabolite| format!("Metabolite {} predicts", metabolite.id));
    if let Some(cause) =
        cause.or(by_adjustment.then(|| "The exposure and covariates predict".to_owned()))
    {
        let message = format!(
            "{cause} {name} all but perfectly in some or all samples (separation). The size of the odds ratios then comes \
             from the priors and not from the data; rely on the risk differences."
        );
        design.notes.warn(WarningKind::Separation, message);
    }
}

fn separates(values: &[f64], events: &[f64]) -> bool {
    let mut ranges = [(f64::INFINITY, f64::NEG_INFINITY); 2];
    for (&value, &event) in values.iter().zip(events) {
        let range = &mut ranges[usize::from(event > 0.5)];
        *range = (range.0.min(value), range.1.max(value));
    }
    ranges[0].1 < ranges[1].0 || ranges[1].1 < ranges[0].0
}
