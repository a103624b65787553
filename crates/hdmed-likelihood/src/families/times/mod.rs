//! What the families for a time to an event share.

pub(super) mod curves;
pub(super) mod late_entry;

use hdmed_study::{Error, ExtraColumn, Notes, Study, Variable, WarningKind};

use crate::quantile::quantile;
use crate::scales::Scales;

/// Fewer events than this, or than five for each coefficient that is always fitted, are few.
const FEW_EVENTS: usize = 30;
const HORIZON_SHARE: f64 = 0.9;

/// Says up to when the means are taken. With late entry there are none, as no one is seen from time 0.
pub(super) fn up_to_horizon(scales: Scales, study: &Study) -> Scales {
    if entries(study).is_some() {
        return scales.without_difference();
    }
    let competing = if study.notes().settings.competing.is_empty() {
        ""
    } else {
        ", if no competing event could occur"
    };
    scales.qualified(&format!("(up to {}{competing})", horizon(study)))
}

pub(super) fn review(study: &Study, notes: &mut Notes) {
    let (times, name) = (study.outcome().as_slice(), study.outcome().name());
    let count = events(study).iter().filter(|&&event| event == 1.0).count();
    notes.method(format!(
        "{count} of the {} times in {name} ended in the event, and the rest are censored.",
        times.len()
    ));
    if count < FEW_EVENTS.max(5 * (study.covariates().len() + 2)) {
        let message = format!(
            "Only {count} of the times in {name} ended in the event. The effects then owe much to the priors, and only a very strong \
             mediator can be found. Adjust for few covariates."
        );
        notes.warn(WarningKind::FewEvents, message);
    } else if let Some(arm) = crate::arms::without_events(study, events(study)) {
        let message = format!(
            "No time ended in the event where {arm}. The size of the ratios then comes from the priors; rely on the restricted mean survival."
        );
        notes.warn(WarningKind::Separation, message);
    }
    let horizon = horizon(study);
    if times.iter().all(|&time| time < horizon) {
        let message = format!(
            "The horizon {horizon} is beyond every time in {name}, so the restricted mean survival is an extrapolation. Choose an earlier one (`horizon`)."
        );
        notes.warn(WarningKind::Extrapolation, message);
    }
}

pub(super) fn check(study: &Study, likelihood: &str) -> Result<(), Error> {
    let Some(events) = study.events() else {
        return Err(Error::MissingColumn {
            likelihood: likelihood.to_owned(),
            column: ExtraColumn::EVENT,
        });
    };
    study.require_values(study.outcome(), "a time cannot be negative", |time| time >= 0.0)?;
    let requirement = "an event must be 1, or 0 where the time is censored";
    study.require_values(events, requirement, |event| event == 0.0 || event == 1.0)?;
    if !events.as_slice().contains(&1.0) {
        return Err(Error::unusable_column(
            ExtraColumn::EVENT.key,
            events.name(),
            format!(
                "'{}' has no event in any sample used, so nothing can be learnt of the times",
                events.name()
            ),
        ));
    }
    late_entry::check(study)?;
    let chosen = study.horizon().unwrap_or(1.0);
    Error::require(chosen > 0.0 && chosen.is_finite(), "the horizon", "a time above 0", chosen)
}

pub(super) fn events(study: &Study) -> &[f64] {
    study.events().map_or(&[], Variable::as_slice)
}

pub(super) fn entries(study: &Study) -> Option<&[f64]> {
    study.extra(ExtraColumn::ENTRY).map(Variable::as_slice)
}

/// By default, a high quantile of the times in all arms, to three digits.
pub(super) fn horizon(study: &Study) -> f64 {
    study.horizon().unwrap_or_else(|| {
        let mut times = study.outcomes_of_all_arms();
        let time = quantile(times.clone().filter(|&time| time > 0.0), HORIZON_SHARE);
        let rounded = format!("{time:.2e}").parse().unwrap_or(time);
        if times.any(|other| other >= rounded) { rounded } else { time }
    })
}
