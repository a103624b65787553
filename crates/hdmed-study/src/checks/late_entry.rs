//! Times that do not run from when each person came under observation, such as ages.

use hdmed_regression::dot;

use super::wording::has_word;
use super::{Check, Finding, Prepared};
use crate::columns::{UsedIn, Variable};
use crate::extra_column::ExtraColumn;
use crate::notes::{Choice, Proposal, Reading, WarningKind};
use crate::scale::Scale;
use crate::study::Study;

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

    /// The time scale adjusts the outcome for age, but not the metabolites.
    fn of_given(&self, study: &Study) -> Vec<Proposal> {
        let is_adjusted = |entry: &Variable| {
            let covariates =
                study.covariates.iter().filter(|own| own.used_in != UsedIn::OutcomeModel);
            covariates
                .map(|own| &own.variable)
                .chain([&study.exposure])
                .any(|own| is_linear_in(entry, own))
        };
        let entry = study
            .extra(ExtraColumn::ENTRY)
            .filter(|entry| entry.distinct() > 1 && !is_adjusted(entry));
        Vec::from_iter(entry.map(|entry| {
let text = format!("The metabolites were adjusted for the time of entry, {}, as the time scale does not do that.", entry.name);
Proposal::decide(self.kind(), text, [Choice::of("exposure_covariates", [&entry.name])])
}))
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Finding> {
        let study = prepared.study;
        study.events().filter(|_| study.extra(ExtraColumn::ENTRY).is_none())?;
        let times = &study.outcome.values;
        let mut columns =
            study.companions.spare.iter().chain(study.covariates.iter().map(|own| &own.variable));
        let [least, most] =
            [f64::min, f64::max].map(|pick| times.iter().copied().fold(times[0], pick));
        let entry = columns.find(|column| may_be_entry(column, times));
        let sign = match entry {
            Some(column) => {
                format!("{} comes before each of them, as a time of entry would", column.name)
            }
            None if AGES.contains(&least) && AGES.contains(&most) && 4.0 * least > most => {
                format!("they all lie between {} and {}, as ages would", AGES.start, AGES.end)
            }
            None => return None,
        };
        let message = format!(
            "The times in {} were taken as observed from 0, but {sign}. If people came under observation later, the time before that \
 counts as survived, which shrinks every effect. Name the column of when they entered (`entry`).",
            study.outcome.name
        );
        let entered = entry.map(|column| {
            Reading::new(
                format!("people came under observation at {}", column.name),
                [Choice::of("entry", [&column.name])],
            )
        });
        let readings = entered
            .into_iter()
            .chain([Reading::as_given("everyone was observed from time 0", self.kind())]);
        Some(Finding::from(&*message).proposing(Proposal::ask(self.kind(), &*message, readings)))
    }
}

/// An age beside times in days is below them all too, but does not rise with them.
fn may_be_entry(column: &Variable, times: &[f64]) -> bool {
    let (entries, exits): (Vec<_>, Vec<_>) =
        column.values.iter().zip(times).filter(|pair| !pair.0.is_nan()).unzip();
    let before =
        entries.iter().zip(&exits).filter(|(entry, exit)| (0.0..=**exit).contains(*entry)).count();
    let correlation = correlation(&entries, &exits);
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

/// Whether the one is the other again, in any unit.
fn is_linear_in(first: &Variable, second: &Variable) -> bool {
    correlation(&first.values, &second.values).is_some_and(|own| own.abs() > 0.99)
}

fn correlation(first: &[f64], second: &[f64]) -> Option<f64> {
    let standard = |values: &[f64]| Some(Scale::standard(values)?.apply_all(values));
    Some(dot(&standard(first)?, &standard(second)?) / (first.len() - 1) as f64)
}
