//! An outcome of a few ordered grades.

use hdmed_study::{Notes, Study, WarningKind};

const MOST_GRADES: usize = 7;

/// For a family that takes the outcome to be a measurement.
pub(crate) fn warn_of_grades(study: &Study, notes: &mut Notes) {
    let (values, mut grades) = (study.outcome().as_slice(), Vec::new());
    for value in values {
        if value.fract() != 0.0 || grades.len() > MOST_GRADES {
            return;
        } else if !grades.contains(value) {
            grades.push(*value);
        }
    }
    if (3..=MOST_GRADES).contains(&grades.len()) && values.len() >= 3 * grades.len() {
        let message = format!(
            "The outcome {} has only {} whole-number values, and was fitted as a measurement, so its effects are in grades that are \
             taken to be evenly spaced. If the spacing means little, use `family = ordinal`.",
            study.outcome().name(),
            grades.len()
        );
        notes.warn(WarningKind::OrdinalOutcome, message);
    }
}
