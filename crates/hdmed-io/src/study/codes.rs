//! Numbers that may stand for a missing value.

use hdmed_study::{Notes, WarningKind};
use hdmed_table::{View, quote};

const NEGATIVE: [f64; 3] = [-99.0, -999.0, -9999.0];
/// What questionnaires put for "unknown" or "refused".
const NINES: [f64; 12] = [7.0, 8.0, 9.0, 77.0, 88.0, 97.0, 98.0, 99.0, 999.0, -7.0, -8.0, -9.0];

pub(super) fn warn_of_negative(view: View<'_>, field: usize, values: &[f64], notes: &mut Notes) {
    if let Some(&code) = values.iter().find(|value| NEGATIVE.contains(value))
        && !values.iter().any(|&value| value != code && value < code / 2.0)
    {
        warn(view, field, code, notes);
    }
}

/// Looks in a column whose other values are a few common answers, from 0 to 5.
pub(super) fn warn_of_nines(view: View<'_>, field: usize, values: &[f64], notes: &mut Notes) {
    let (mut answers, mut codes) = ([0; 6], Vec::new());
    for &value in values.iter().filter(|value| !value.is_nan()) {
        if (0.0..=5.0).contains(&value) && value.fract() == 0.0 {
            answers[value as usize] += 1;
        } else if NINES.contains(&value) {
            codes.push(value);
        } else {
            return;
        }
    }
    // The tail of a count is rare, and leaves no such gap.
    if let Some(top) = answers.iter().rposition(|&count| count > 0)
        && let Some(&code) = codes.first()
        && codes.iter().all(|code| code.abs() >= top as f64 + 4.0)
        && 20 * answers[top] >= values.len()
        && 4 * codes.len() <= values.len()
    {
        warn(view, field, code, notes);
    }
}

fn warn(view: View<'_>, field: usize, code: f64, notes: &mut Notes) {
    let message = format!(
        "{} in {} holds {code}, which was read as a number. If it stands for a missing value, say so (`missing = {code}`).",
        quote(view.name(field)),
        view.path().display()
    );
    notes.warn(WarningKind::Input, message);
}
