//! A sample whose cases seem to have been chosen, not met.

use crate::study::Study;
use std::collections::HashMap;

use super::labels::leaning;
use super::wording::has_word;
use super::{Check, Finding, Prepared};
use crate::notes::{Choice, Proposal, Reading, Text, WarningKind};

/// Smaller groups than this are too often equal by chance for that alone to stop a fit.
const FEWEST_IF_ONLY_EQUAL: usize = 150;

pub(super) struct CaseControl;

impl Check for CaseControl {
    fn kind(&self) -> WarningKind {
        WarningKind::CaseControl
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Finding> {
        let outcome = &prepared.study.outcome;
        let [low, _] = outcome.two_levels()?;
        let lower = outcome.values.iter().filter(|&&value| value == low).count();
        let higher = outcome.values.len() - lower;
        let (few, many) = (lower.min(higher), lower.max(higher));
        let is_labelled = outcome.labels().is_some_and(|[zero, one]| is_of_a_design(zero, one))
            && 10 * few > many;
        let sets = matched_sets(prepared.study);
        let sign = match sets {
            _ if is_labelled => Text::quoting(|audience| {
                let [zero, one] =
                    [0, 1].map(|level| outcome.label_to(level, audience).unwrap_or_default());
                format!("its groups are {zero} and {one}")
            }),
            Some(column) => format!("each {column} has one case among its controls").into(),
            // A few samples of a matched study may have been lost.
            _ if few >= 20
                && (50 * (many - few) <= few || (2..=4).any(|ratio| many == ratio * few)) =>
            {
                format!("its groups have {few} and {many} samples, as if matched").into()
            }
            _ => return None,
        };
        let found = sign.map(|sign| format!(
"The outcome {} looks like that of a case-control study: {sign}. If so, the risks are not a population's, and a metabolite \
 that only causes the outcome can seem to mediate.", outcome.name));
        // A cohort's groups can be in a simple ratio by chance, but its rows are not then in order.
        let is_evident = is_labelled
            || sets.is_some()
            || is_patterned(&outcome.values)
            || has_word(&outcome.name, &["case", "cc", "control"]);
        let of_sets = sets.map(|column| {
            Reading::new(
                format!("cases and controls were matched within each {column}"),
                [Choice::of("matched_set", [column])],
            )
        });
        let others = [
            Reading::new("the cases were chosen as cases", [Choice::on("case_control")]),
            Reading::as_given("the sample is a cohort", self.kind()),
        ];
        let question = Proposal::ask(self.kind(), found.clone(), of_sets.into_iter().chain(others));
        let cure = "Say so (`family = binary`, `case_control`), with the share of cases in the population if you know it (`prevalence`).";
        Some(Finding::from(found.map(|found| format!("{found} {cure}"))).proposing(
            (is_evident || (few == many && few >= FEWEST_IF_ONLY_EQUAL)).then_some(question),
        ))
    }
}

/// Those who died and those who lived are a cohort's groups too.
fn is_of_a_design(zero: &str, one: &str) -> bool {
    let both = format!("{zero} {one}").to_lowercase();
    ["control", "ctrl", "healthy"].iter().any(|word| both.contains(word))
        || (both.contains("normal") && leaning(zero) * leaning(one) < 0)
}

/// An unused column whose groups nearly all have one case and some controls.
fn matched_sets(study: &Study) -> Option<&String> {
    let case = study.outcome.two_levels()?[1];
    let is_of_sets = |labels: &[String]| {
        let mut sets = HashMap::<_, [usize; 2]>::new();
        for (label, &value) in labels.iter().zip(&study.outcome.values) {
            sets.entry(label).or_default()[usize::from(value == case)] += 1;
        }
        let matched =
            sets.values().filter(|[controls, cases]| *controls > 0 && *cases == 1).count();
        matched >= 20 && 10 * matched >= 9 * sets.len()
    };
    study.groupings.iter().find(|(_, labels)| is_of_sets(labels)).map(|(name, _)| name)
}

/// Whether the cases come in one block, or in every second to fifth row.
fn is_patterned(values: &[f64]) -> bool {
    let repeats_after =
        |period: usize| values.iter().zip(values.iter().skip(period)).all(|(a, b)| a == b);
    values.chunk_by(PartialEq::eq).count() == 2 || (2..=5).any(repeats_after)
}
