//! The few abundances that subtracting a baseline has left below zero.

use crate::checks::{are_from_a_baseline, dips_below_zero};
use crate::notes::{Text, WarningKind};
use crate::study::Study;

/// Marks them as not detected, if the rest are plainly abundances. Values that were logged or centred are left alone.
pub(super) fn mark(study: &mut Study) {
    if !are_from_a_baseline(&Vec::from_iter(&study.metabolites)) {
        return;
    }
    let (mut first, mut marked) = (None, 0);
    for own in study.metabolites.iter_mut().filter(|own| dips_below_zero(own)) {
        own.elsewhere
            .to_mut()
            .iter_mut()
            .filter(|value| **value < 0.0)
            .for_each(|value| *value = f64::NAN);
        let rows = Vec::from_iter((0..own.values.len()).filter(|&row| own.values[row] < 0.0));
        for row in rows {
            first.get_or_insert_with(|| {
                format!("{} in sample '{}'", own.label(), study.sample_ids[row])
            });
            own.mark_below_limit(row);
            marked += 1;
        }
    }
    if let Some(first) = first {
        let message = Text::quoting(|audience| {
            format!(
                "Some abundances are below zero, as subtracting a baseline can leave them ({marked} in all{}). They count as not detected.",
                audience.aside(format_args!(", the first {first}"))
            )
        });
        study.notes.warn(WarningKind::Input, message);
    }
}
