//! The family that the outcome's values call for.

use super::Check;
use super::unlogged::skewness;
use crate::notes::{Choice, Proposal, WarningKind};
use crate::ranks::median;
use crate::study::Study;

/// A count has a tail to the right, and its largest value is rare. The top of a scale is not.
const LEAST_SKEWNESS: f64 = 0.5;
const MOST_AT_TOP: f64 = 0.05;
/// So few different values are grades, unless they start at zero.
const MOST_GRADES: usize = 7;

pub(super) struct Family;

impl Check for Family {
    fn kind(&self) -> WarningKind {
        WarningKind::TwoValuedOutcome
    }

    fn of_given(&self, study: &Study) -> Vec<Proposal> {
        let name = &study.outcome.name;
        let (kind, text, family) = if study.outcome.two_levels().is_some() {
            (
                self.kind(),
                format!("The outcome {name} has two values, so it was fitted as binary."),
                "binary",
            )
        } else if study.companions.is_graded {
            (
                WarningKind::OrdinalOutcome,
                format!("The outcome {name} has ordered grades, so it was fitted as ordinal."),
                "ordinal",
            )
        } else if is_count(study) {
            (
                WarningKind::CountOutcome,
                format!(
                    "The outcome {name} has small whole numbers with a long tail, so it was fitted as a count."
                ),
                "count",
            )
        } else {
            return Vec::new();
        };
        vec![Proposal::decide(kind, text, [Choice::of("family", [family])])]
    }
}

fn is_count(study: &Study) -> bool {
    let (outcome, values) = (&study.outcome, &study.outcome.values);
    let [least, most] =
        [f64::min, f64::max].map(|pick| values.iter().copied().fold(f64::NAN, pick));
    let at_top = values.iter().filter(|&&value| value == most).count();
    let start = if outcome.distinct() > MOST_GRADES {
        (median(values.iter().copied()) / 4.0).clamp(1.0, 10.0)
    } else {
        0.0
    };
    outcome.is_whole()
        && (0.0..=start).contains(&least)
        && (at_top as f64) < MOST_AT_TOP * values.len() as f64
        && skewness(values) > LEAST_SKEWNESS
}
