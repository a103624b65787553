//! A sample whose cases seem to have been chosen, not met.

use super::labels::leaning;
use super::{Check, Prepared};
use crate::notes::{Text, WarningKind};

pub(super) struct CaseControl;

impl Check for CaseControl {
    fn kind(&self) -> WarningKind {
        WarningKind::CaseControl
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Text> {
        let outcome = &prepared.study.outcome;
        let [low, _] = outcome.two_levels()?;
        let lower = outcome.values.iter().filter(|&&value| value == low).count();
        let higher = outcome.values.len() - lower;
        let (few, many) = (lower.min(higher), lower.max(higher));
        let sign = match outcome.labels() {
            Some([zero, one]) if is_of_a_design(zero, one) && 10 * few > many => {
                Text::quoting(|audience| {
                    let [zero, one] =
                        [0, 1].map(|level| outcome.label_to(level, audience).unwrap_or_default());
                    format!("its groups are {zero} and {one}")
                })
            }
            // A few samples of a matched study may have been lost.
            _ if few >= 20
                && (50 * (many - few) <= few || (2..=4).any(|ratio| many == ratio * few)) =>
            {
                format!("its groups have {few} and {many} samples, as if matched").into()
            }
            _ => return None,
        };
        Some(sign.map(|sign| format!(
            "The outcome {} looks like that of a case-control study: {sign}. If so, the risks are not a population's, so do not \
             report risk differences; and a metabolite that only causes the outcome can seem to mediate. Say so (`family = binary` \
             `case_control`), with the share of cases in the population if you know it (`prevalence`).",
            outcome.name
        )))
    }
}

/// Those who died and those who lived are a cohort's groups too.
fn is_of_a_design(zero: &str, one: &str) -> bool {
    let both = format!("{zero} {one}").to_lowercase();
    ["control", "ctrl", "healthy"].iter().any(|word| both.contains(word))
        || (both.contains("normal") && leaning(zero) * leaning(one) < 0)
}
