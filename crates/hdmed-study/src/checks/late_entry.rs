//! Times that do not run from when each person came under observation, such as ages.

use hdmed_regression::dot;

use super::wording::has_word;
use super::{Check, Prepared};
use crate::columns::Variable;
use crate::extra_column::ExtraColumn;
use crate::notes::{Text, WarningKind};
use crate::scale::Scale;

const ENTRIES: [&str; 9] = [
    "entry",
    "enter",
    "start",
    "tstart",
    "begin",
    "enrolment",
    "enrollment",
    "recruitment",
    "inclusion",
];
const AGES: std::ops::Range<f64> = 15.0..115.0;

pub(super) struct LateEntry;

impl Check for LateEntry {
    fn kind(&self) -> WarningKind {
        WarningKind::LateEntry
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Text> {
        let study = prepared.study;
        study.events().filter(|_| study.extra(ExtraColumn::ENTRY).is_none())?;
        let times = &study.outcome.values;
        let mut columns =
            study.companions.spare.iter().chain(study.covariates.iter().map(|own| &own.variable));
        let [least, most] =
            [f64::min, f64::max].map(|pick| times.iter().copied().fold(times[0], pick));
        let sign = match columns.find(|column| may_be_entry(column, times)) {
            Some(column) => {
                format!("{} comes before each of them, as a time of entry would", column.name)
            }
            None if AGES.contains(&least) && AGES.contains(&most) && 4.0 * least > most => {
                format!("they all lie between {} and {}, as ages would", AGES.start, AGES.end)
            }
            None => return None,
        };
        Some(Text::from(format!(
            "The times in {} were taken as observed from 0, but {sign}. If people came under observation later, the time before that \
             counts as survived, which shrinks every effect. Name the column of when they entered (`entry`).",
            study.outcome.name
        )))
    }
}

/// An age beside times in days is below them all too, but does not rise with them.
fn may_be_entry(column: &Variable, times: &[f64]) -> bool {
    let (entries, exits): (Vec<_>, Vec<_>) =
        column.values.iter().zip(times).filter(|pair| !pair.0.is_nan()).unzip();
    let before =
        entries.iter().zip(&exits).filter(|(entry, exit)| (0.0..=**exit).contains(*entry)).count();
    let standard = |values: &[f64]| Some(Scale::standard(values)?.apply_all(values));
    let correlation =
        standard(&entries).zip(standard(&exits)).map(|(a, b)| dot(&a, &b) / a.len() as f64);
    let least = if has_word(&column.name, &ENTRIES) {
        -1.0
    } else if column.name.to_lowercase().contains("age") {
        0.4
    } else {
        return false;
    };
    100 * before >= 99 * entries.len()
        && column.two_levels().is_none()
        && correlation.is_some_and(|own| own > least)
}
