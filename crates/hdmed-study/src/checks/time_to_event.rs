//! A time that is about to be fitted as a measurement, beside a column that says whether it ended in an event.

use super::Check;
use super::groups::{Groups, centred};
use super::labels::leaning;
use super::wording::{has_word, words};
use crate::columns::Variable;
use crate::notes::{Choice, Proposal, Reading, WarningKind};
use crate::study::Study;

/// Words of a time's name, and beginnings or endings of such words.
const TIMES: [&str; 15] = [
    "t", "fu", "os", "pfs", "dfs", "rfs", "efs", "tte", "aval", "exit", "stop", "until", "yrs",
    "py", "pyears",
];
const TIME_PARTS: [&str; 8] =
    ["time", "days", "weeks", "months", "years", "surv", "follow", "duration"];
/// An age is a time if it is the age at something.
const AGE_ENDS: [&str; 6] = ["at", "end", "last", "out", "death", "event"];
/// Names that say nothing of the outcome.
const BLANK_NAMES: [&str; 3] = ["y", "outcome", "response"];
/// Parts of an event's name, the plainest first.
const EVENTS: [&str; 15] = [
    "event", "status", "died", "death", "dead", "decease", "incident", "cens", "cnsr", "alive",
    "mortal", "relaps", "recur", "progress", "fail",
];
/// A status of something else.
const OTHER_STATES: [&str; 9] =
    ["smok", "marital", "menopaus", "employ", "fasting", "socio", "nmr", "receptor", "vaccin"];
/// With one of these in its name, a 1 says that there was no event.
const OPPOSITES: [&str; 3] = ["cens", "cnsr", "alive"];
const MOST_COLUMNS: usize = 2;
/// For the test that an outcome with such a name differs between the levels of the event.
const LEVEL: f64 = 0.01;

pub(super) struct TimeToEvent;

impl Check for TimeToEvent {
    fn kind(&self) -> WarningKind {
        WarningKind::TimeToEvent
    }

    fn of_given(&self, study: &Study) -> Vec<Proposal> {
        let (outcome, name) = (&study.outcome, &study.outcome.name);
        if study.events().is_some()
            || outcome.distinct() < 5
            || outcome.values.iter().any(|&value| value < 0.0)
        {
            return Vec::new();
        }

        let (is_time, is_blank) = (is_named_as_time(name), has_word(name, &BLANK_NAMES));
        // Censoring cuts the long times, or a late entry the short ones.
        let goes_with = |column: &Variable| {
            let groups = Groups::new(column.values.iter().map(|value| value.to_bits()));
            groups.p_value(groups.ratio(&centred(&outcome.values))) < LEVEL
        };
        let ranked = study
            .companions
            .spare
            .iter()
            .filter(|column| column.column() == column.name && column.distinct() == 2)
            .filter_map(|column| {
                let rank = rank_as_event(column, name)
                    .filter(|_| is_time || (is_blank && goes_with(column)));
                Some((
                    rank.or_else(|| ends_follow_up(column, &outcome.values).then_some(usize::MAX))?,
                    column,
                ))
            });
        let mut columns = Vec::from_iter(ranked);
        columns.sort_by_key(|(rank, _)| *rank);
        let plainest = columns.first().map(|(rank, _)| *rank);
        columns.retain(|(rank, _)| Some(*rank) == plainest);
        columns.truncate(MOST_COLUMNS);
        // Two columns that say the same are one reading.
        columns.dedup_by(|later, first| are_alike(later.1, first.1));
        let Some((_, first)) = columns.first() else { return Vec::new() };
        let text = format!(
            "The outcome {name} looks like a time to the event in {}. Fitted as a measurement, it takes the end of follow-up for the event, \
             which can reverse an effect.",
            first.name
        );
        let readings = columns.iter().flat_map(|(_, column)| readings(column));
        let as_given = Reading::as_given(format!("{name} is a measurement"), self.kind());
        vec![Proposal::ask(self.kind(), text, readings.chain([as_given])).unless(&["family"])]
    }
}

/// The lower, the more plainly its name or its labels say that it is the event of a time so named.
fn rank_as_event(column: &Variable, time: &str) -> Option<usize> {
    let name = column.name.to_lowercase();
    let is_of_other_state = OTHER_STATES.iter().any(|part| name.contains(part));
    let by_name = EVENTS.iter().position(|part| name.contains(part)).filter(|_| !is_of_other_state);
    let by_labels = column
        .labels()
        .into_iter()
        .flatten()
        .any(|label| has_word(label, &["dead", "died", "deceased", "censored"]));
    // As in age_at_diabetes beside diabetes, or OS.time beside OS.
    let is_shared = |word: &String| {
        !["age", "at", "to", "y"].contains(&word.as_str()) && has_word(&name, &[word])
    };
    by_name.or((by_labels || words(time).any(|word| is_shared(&word))).then_some(EVENTS.len()))
}

fn is_named_as_time(name: &str) -> bool {
    let has_part = words(name)
        .any(|word| TIME_PARTS.iter().any(|part| word.starts_with(part) || word.ends_with(part)));
    has_part || has_word(name, &TIMES) || (has_word(name, &["age"]) && has_word(name, &AGE_ENDS))
}

/// Whether many times are tied at the longest, as at the end of a study, and those are nearly all of one of the column's levels.
fn ends_follow_up(column: &Variable, times: &[f64]) -> bool {
    let longest = times.iter().copied().fold(0.0, f64::max);
    let at_end = Vec::from_iter(
        column
            .values
            .iter()
            .zip(times)
            .filter(|(_, time)| **time == longest)
            .map(|(level, _)| *level),
    );
    let of_that_level = column.values.iter().filter(|&level| Some(level) == at_end.first()).count();
    at_end.len() >= 10.max(times.len() / 10)
        && at_end.iter().all(|level| *level == at_end[0])
        && 2 * at_end.len() > of_that_level
}

fn are_alike(first: &Variable, second: &Variable) -> bool {
    let is_first_level = |column: &Variable, row: usize| column.values[row] == column.values[0];
    (0..first.values.len()).all(|row| is_first_level(first, row) == is_first_level(second, row))
}

/// One reading if the column's coding is plain, and otherwise one for each way round.
fn readings(column: &Variable) -> Vec<Reading> {
    let [low, high] =
        [f64::min, f64::max].map(|pick| column.values.iter().copied().fold(f64::NAN, pick));
    let [first, second] =
        column.labels().cloned().unwrap_or([low, high].map(|level| level.to_string()));
    let is_opposite = OPPOSITES.iter().any(|part| column.name.to_lowercase().contains(part));
    let leanings = if column.labels().is_none() && [low, high] == [0.0, 1.0] {
        [0, 1]
    } else {
        [&first, &second].map(|label| leaning(label))
    };
    let mut orders = vec![[&first, &second], [&second, &first]];
    if leanings[0] > leanings[1] {
        orders.reverse();
    }
    orders.truncate(if leanings[0] == leanings[1] || is_opposite { 2 } else { 1 });
    let reading = |[censored, event]: [&String; 2]| {
        let is_plain = (censored.as_str(), event.as_str()) == ("0", "1")
            && !is_opposite
            && !column.name.to_lowercase().contains("surv");
        let levels = (!is_plain).then(|| Choice::of("event_levels", [censored, event]));
        Reading::new(
            format!("{} = {event} marks the event", column.name),
            [Choice::of("event", [&column.name])].into_iter().chain(levels),
        )
    };
    orders.into_iter().map(reading).collect()
}
