//! The few abundances that subtracting a baseline has left below zero.

use crate::checks::is_large_or_skewed;
use crate::columns::Metabolite;
use crate::notes::{Text, WarningKind};
use crate::study::Study;

/// The most of a table's values, and of one metabolite's, that can be.
const MOST: [f64; 2] = [0.02, 0.2];

/// Marks them as not detected, if the rest are plainly abundances. Values that were logged or centred are left alone.
pub(super) fn mark(study: &mut Study) {
    let negatives = |own: &Metabolite| own.observed().filter(|&value| value < 0.0).count();
    let count: usize = study.metabolites.iter().map(negatives).sum();
    let is_raw = |own: &&Metabolite| {
        is_large_or_skewed(&Vec::from_iter(own.observed().filter(|&value| value >= 0.0)))
    };
    let cells = study.metabolites.len() * study.sample_ids.len();
    if count == 0
        || count as f64 > MOST[0] * cells as f64
        || 2 * study.metabolites.iter().filter(is_raw).count() <= study.metabolites.len()
    {
        return;
    }
    let (mut first, mut marked) = (None, 0);
    for own in study
        .metabolites
        .iter_mut()
        .filter(|own| negatives(own) as f64 <= (MOST[1] * own.values.len() as f64).max(1.0))
    {
        let (mean, mut rows) =
            (own.observed().sum::<f64>() / own.observed().count() as f64, Vec::new());
        if own.observed().all(|value| value > -mean) {
            own.elsewhere
                .iter_mut()
                .filter(|value| **value < 0.0)
                .for_each(|value| *value = f64::NAN);
            rows.extend((0..own.values.len()).filter(|&row| own.values[row] < 0.0));
        }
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
