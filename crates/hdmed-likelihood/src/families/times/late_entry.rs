//! People who come under observation after time 0, and only if they are still free of the event.

use hdmed_study::{Error, ExtraColumn, Notes, Study, WarningKind};

/// The share of the population lost before entry, from which the survivors differ much from it.
const MANY_LOST: f64 = 0.3;

pub(super) fn check(study: &Study) -> Result<(), Error> {
    let Some(entry) = study.extra(ExtraColumn::ENTRY) else { return Ok(()) };
    if study.horizon().is_some() {
        return Err(Error::incompatible(
            "`entry`",
            "`horizon`",
            "no mean survival is reported, as no one is seen from time 0",
        ));
    }
    study.require_values(entry, "a time of entry cannot be negative", |time| time >= 0.0)?;
    let times = entry.as_slice().iter().zip(study.outcome().as_slice());
    let mut late = times.zip(study.sample_ids()).filter(|((entry, exit), _)| entry >= exit);
    let Some(((at, exit), id)) = late.next() else { return Ok(()) };
    let others = match late.count() {
        0 => String::new(),
        count => format!(", and so do {count} others"),
    };
    let message = format!(
        "sample '{id}' enters at {at} in '{}', which is not before its exit at {exit}{others}; correct it, or leave it out (`exclude_samples`)",
        entry.name()
    );
    Err(Error::unusable_column(ExtraColumn::ENTRY.key, entry.name(), message))
}

/// `hazard` gives a row's fitted cumulative hazard at a time.
pub(crate) fn review(study: &Study, hazard: impl Fn(usize, f64) -> f64, notes: &mut Notes) {
    let Some(entry) = study.extra(ExtraColumn::ENTRY) else { return };
    notes.method(format!("Each person was at risk from {} on (delayed entry), so the exposure's effects on the metabolites are those among survivors to entry.", entry.name()));
    let lost =
        entry.as_slice().iter().enumerate().map(|(row, &time)| -(-hazard(row, time)).exp_m1());
    let lost = lost.sum::<f64>() / entry.as_slice().len() as f64;
    if lost > MANY_LOST {
        let message = format!(
            "By the fitted hazards, {:.0}% of people like these have the event before they can enter. Among the survivors the exposure \
             goes with every other cause of it, which biases its effects on the metabolites, and so the indirect effect. Check the \
             findings among those who entered earliest.",
            100.0 * lost
        );
        notes.warn(WarningKind::LateEntry, message);
    }
}
