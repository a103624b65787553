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
            let has_baseline = visits.iter().any(|label| is_baseline(label));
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
        let at = |visit: &String| {
            let choices = [subject(), Choice::of("visit", [column]), Choice::of("at", [visit])];
            Reading::new(format!("the metabolites of {column} {visit} are the mediators"), choices)
        };
        let readings =
            visits.into_iter().map(at).chain([Reading::new("all visits count alike", [subject()])]);
        Some(Proposal::ask(self.kind(), text, readings).unless(&["subject", "visit", "by"]))
    }
}

/// Such as `baseline`, `T0` or `0`.
fn is_baseline(label: &str) -> bool {
    let digits = String::from_iter(label.chars().filter(char::is_ascii_digit));
    has_word(label, &BASELINES) || digits.parse() == Ok(0)
}
