//! Categories that sort order has coded the wrong way round.

use super::labels::reference;
use super::{Check, Finding, Prepared};
use crate::notes::{Choice, Proposal, Text, WarningKind};
use crate::study::Study;

pub(super) struct ReferenceLevel;

impl Check for ReferenceLevel {
    fn kind(&self) -> WarningKind {
        WarningKind::ReferenceLevel
    }

    fn of_given(&self, study: &Study) -> Vec<Proposal> {
        let told = |name: &str, label: &str| {
            let words = |label: &str| {
                format!(
                    "The reference of {name} is {label} that its words mark as the control or the lowest."
                )
            };
            Text::new(words("the category"), words(&format!("'{label}', the category")))
        };
        let of_exposure = of_exposure(study).map(|label| {
            let decision = Proposal::decide(
                self.kind(),
                told(&study.exposure.name, label),
                [Choice::of("reference", [label])],
            );
            decision.unless(&["exposure_levels", "contrast"])
        });
        let of_outcome = of_outcome(study).map(|[control, case]| {
            Proposal::decide(
                self.kind(),
                told(&study.outcome.name, control),
                [Choice::of("outcome_levels", [control, case])],
            )
        });
        of_exposure.into_iter().chain(of_outcome).collect()
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Finding> {
        let study = prepared.study;
        let exposure = of_exposure(study)
            .map(|label| (&study.exposure, label, format!("`reference = {label}`")));
        let outcome = of_outcome(study).map(|[control, case]| {
            (&study.outcome, control, format!("`outcome_levels = {control},{case}`"))
        });
        let faults = Vec::from_iter(outcome.into_iter().chain(exposure));
        faults.first()?;
        Some(Finding::from(Text::quoting(|audience| {
            let told = faults.iter().map(|(variable, label, option)| {
                format!(
                    "In {}, sort order has chosen the reference, which reverses the sign of every effect if you meant another{}.",
                    variable.name,
                    audience.aside(format_args!("; for '{label}', give {option}"))
                )
            });
            Vec::from_iter(told).join(" ")
        })))
    }
}

/// The category that should be the reference, if another is.
fn of_exposure(study: &Study) -> Option<&String> {
    let (settings, labels) = (&study.notes.settings, study.exposure.labels()?);
    let is_chosen = study.companions.is_order_chosen[0]
        || settings.exposure_reference.is_some()
        || !settings.exposure_levels.is_empty();
    let all = if study.companions.arms.is_empty() { &labels[..] } else { &study.companions.arms };
    reference(all).filter(|&label| !is_chosen && *label != labels[0])
}

/// The control and the case, if they are coded the other way round.
fn of_outcome(study: &Study) -> Option<[&String; 2]> {
    let labels @ [zero, one] = study.outcome.labels()?;
    let is_chosen =
        study.companions.is_order_chosen[1] || !study.notes.settings.outcome_levels.is_empty();
    (!is_chosen && reference(labels)? == one).then_some([one, zero])
}
