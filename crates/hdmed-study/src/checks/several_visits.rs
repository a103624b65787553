//! Rows that are several visits of each person, of which a mediation analysis wants one.

use std::collections::{BTreeSet, HashSet};

use super::Check;
use super::wording::{has_word, words};
use crate::columns::UsedIn;
use crate::notes::{Choice, Proposal, Reading, WarningKind};
use crate::strata::Strata;
use crate::study::Study;

const VISIT_PARTS: [&str; 9] =
    ["visit", "time", "week", "month", "day", "wave", "occasion", "tp", "exam"];
/// A label with one of these is of a visit before the exposure could act.
const BASELINES: [&str; 6] = ["baseline", "pre", "before", "bl", "screening", "pretreatment"];
const MOST_VISITS: usize = 8;

pub(super) struct SeveralVisits;

impl Check for SeveralVisits {
    fn kind(&self) -> WarningKind {
        WarningKind::SeveralVisits
    }

    fn of_given(&self, study: &Study) -> Vec<Proposal> {
        Vec::from_iter(self.question(study))
    }
}

impl SeveralVisits {
    fn question(&self, study: &Study) -> Option<Proposal> {
        let subjects = study.subjects()?;
        let people = Strata::new(&subjects.values, UsedIn::Both);
        // Where the exposure changes from visit to visit, or the outcome is measured with each, the rows are repeated measures.
        (!people.vary(&study.exposure.values, |_| 1.0)).then_some(())?;
        let has_one_outcome = !people.vary(&study.outcome.values, |_| 1.0);
        let (column, visits) = study.groupings.iter().find_map(|(name, labels)| {
            let visits =
                BTreeSet::from_iter(labels.iter().filter(|label| !label.starts_with('\0')));
            let has_baseline = visits.iter().any(|label| is_baseline_visit(label));
            let is_named =
                words(name).any(|word| VISIT_PARTS.iter().any(|part| word.starts_with(part)));
            let is_worded = visits.iter().any(|label| has_word(label, &BASELINES));
            let are_different = |rows: &&Vec<usize>| {
                HashSet::<_>::from_iter(rows.iter().map(|&row| &labels[row])).len()
                    >= if is_worded { 2 } else { rows.len() }
            };
            let repeated = people.rows.iter().filter(|rows| rows.len() > 1);
            let are_visits = (2..=MOST_VISITS).contains(&visits.len())
                && 5 * repeated.clone().filter(are_different).count() > 4 * repeated.count();
            (are_visits && (is_worded || (is_named && (has_one_outcome || has_baseline))))
                .then_some((name, visits))
        })?;
        let text = format!(
            "The rows are {} visits ({column}) of each {}. Pooled, a visit before the exposure could act dilutes the indirect effect, and one \
             after the outcome can reverse it.",
            visits.len(),
            subjects.name
        );
        let subject = || Choice::of("subject", [&subjects.name]);
        let number = |label: &&String| {
            String::from_iter(label.chars().filter(char::is_ascii_digit)).parse::<u64>().ok()
        };
        let mut visits = Vec::from_iter(visits);
        visits.sort_by_key(|label| (!is_baseline_visit(label), number(label)));
        let baseline = visits.first().copied().filter(|label| is_baseline_visit(label));
        let at = |visit: &String| {
            let mut reading = Reading::new(
                format!("the metabolites of {column} {visit} are the mediators"),
                [subject(), Choice::of("visit", [column]), Choice::of("at", [visit])],
            );
            if let Some(baseline) = baseline.filter(|&own| own != visit) {
                reading.words += &format!(", given their values at {baseline}");
                reading.choices.push(Choice::of("baseline", [baseline]));
            }
            reading
        };
        let mut readings = Vec::from_iter(visits.iter().copied().map(at));
        // The other options are shown once, on the first visit that can have them.
        let first = usize::from(baseline.is_some());
        let mut offer = |words: String, choice: Choice| {
            let mut reading = at(visits[first]);
            reading.words += &words;
            reading.choices.push(choice);
            readings.push(reading);
        };
        if baseline.is_some() {
            offer(", as plain changes".to_owned(), Choice::on("change"));
        }
        if let Some(last) = visits[first + 1..].last().filter(|_| !has_one_outcome) {
            offer(
                format!(", and the outcome is that of {last}"),
                Choice::of("outcome_at", [*last]),
            );
        }
        readings.push(Reading::new(
            "all visits count alike",
            [subject(), Choice::of("accept", [self.kind().name()])],
        ));
        // To name the subjects says nothing of a baseline among their rows.
        let unless: &[&str] =
            if baseline.is_some() { &["visit", "by"] } else { &["subject", "visit", "by"] };
        Some(Proposal::ask(self.kind(), text, readings).unless(unless))
    }
}

/// Whether a label is of a visit before the exposure could act, such as `baseline`, `T0` or `0`.
pub fn is_baseline_visit(label: &str) -> bool {
    let digits = String::from_iter(label.chars().filter(char::is_ascii_digit));
    has_word(label, &BASELINES) || digits.parse() == Ok(0)
}
