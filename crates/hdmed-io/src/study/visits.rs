//! A person's other visits: the baseline, and that of the outcome.

use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap};

use hdmed_files::Error;
use hdmed_options::Options;
use hdmed_study::{Choice, Proposal, Reading, WarningKind, is_baseline_visit};
use hdmed_table::{View, fold, fold_header, quote, some_of};

/// For each joined sample, its subject's rows at the other visits. Its own row stands in for one that there is not.
pub(super) struct Visits {
    /// Each baseline's position among the joined samples, and its row of the samples table; empty with no `baseline`.
    pub(super) baseline_samples: Vec<usize>,
    pub(super) baseline_rows: Vec<usize>,
    pub(super) outcome_rows: Vec<usize>,
    /// Why a sample cannot be used, if it lacks one.
    pub(super) lacks: Vec<Option<String>>,
}

impl Visits {
    /// `joined` are the rows that have metabolites. The outcome's visit needs none. `None` unless another visit is asked for.
    pub(super) fn new(
        options: &Options,
        view: View<'_>,
        joined: &[usize],
    ) -> Result<Option<Self>, Error> {
        let names = options.subject.as_ref().zip(options.visit.as_ref());
        let Some((subject, visit)) =
            names.filter(|_| options.baseline.is_some() || options.outcome_at.is_some())
        else {
            return Ok(None);
        };
        let [subject, visit] = view.required([subject, visit])?;
        let mut lacks = vec![None; joined.len()];
        let mut find = |level: &String, rows: &[usize], what: &str| {
            let of_subjects = by_subject(view, [subject, visit], level, rows)?;
            let found =
                joined.iter().map(|&row| of_subjects.get(&fold(view.text(row, subject))).copied());
            let found = Vec::from_iter(found);
            for (lack, _) in lacks.iter_mut().zip(&found).filter(|own| own.1.is_none()) {
                lack.get_or_insert_with(|| {
                    format!("its subject has no {what} at {} {level}", view.name(visit))
                });
            }
            Ok::<_, Error>(found)
        };
        let baselines =
            options.baseline.as_ref().map(|level| find(level, joined, "sample")).transpose()?;
        let baseline_samples = Vec::from_iter(
            baselines.into_iter().flatten().enumerate().map(|(own, found)| found.unwrap_or(own)),
        );
        let (all, mut outcome_rows) = (Vec::from_iter(view.records()), joined.to_vec());
        let outcomes =
            options.outcome_at.as_ref().map(|level| find(level, &all, "row")).transpose()?;
        for (row, found) in outcome_rows.iter_mut().zip(outcomes.into_iter().flatten()) {
            *row = found.map_or(*row, |place| all[place]);
        }
        let baseline_rows = baseline_samples.iter().map(|&sample| joined[sample]).collect();
        Ok(Some(Self { baseline_samples, baseline_rows, outcome_rows, lacks }))
    }

    /// The rows from which a covariate is read: the baseline's, which the exposure cannot have changed, unless it is blank in them all.
    pub(super) fn of_covariate<'a>(
        &'a self,
        view: View<'_>,
        field: usize,
        own: &'a [usize],
    ) -> &'a [usize] {
        let at_baseline = self.baseline_rows.iter().zip(&self.lacks).filter(|own| own.1.is_none());
        if at_baseline.into_iter().any(|(&row, _)| view.given(row, field).is_some()) {
            &self.baseline_rows
        } else {
            own
        }
    }
}

/// Each subject's position among `rows`, at one visit.
fn by_subject(
    view: View<'_>,
    [subject, visit]: [usize; 2],
    level: &str,
    rows: &[usize],
) -> Result<HashMap<String, usize>, Error> {
    let (mut places, folded) = (HashMap::new(), fold(level));
    for (place, &row) in
        rows.iter().enumerate().filter(|own| fold(view.text(*own.1, visit)) == folded)
    {
        if let Some(name) = view.given(row, subject)
            && places.insert(fold(name), place).is_some()
        {
            let message =
                format!("{} has two rows at {} {level}; keep one", quote(name), view.name(visit));
            return Err(view.error(row, subject, message).into());
        }
    }
    if places.is_empty() {
        let known = some_of(levels(view, visit, rows.iter().copied()));
        return Err(Error::in_file(
            view.path(),
            format!("no sample is of {} {}; they are of {known}", view.name(visit), quote(level)),
        ));
    }
    Ok(places)
}

fn levels(view: View<'_>, visit: usize, rows: impl Iterator<Item = usize>) -> Vec<&str> {
    let labels = rows.filter_map(|row| view.given(row, visit));
    BTreeMap::from_iter(labels.map(|label| (fold(label), label))).into_values().collect()
}

/// The order of two visits, if their labels tell it: a baseline is first, and otherwise they differ only in a number.
fn order(first: &str, second: &str) -> Option<Ordering> {
    let parts = |label: &str| {
        let (digits, words): (String, String) =
            fold(label).chars().partition(|letter| letter.is_ascii_digit() || *letter == '.');
        Some((words.trim_end_matches('s').to_owned(), digits.parse::<f64>().ok()?))
    };
    match [first, second].map(is_baseline_visit) {
        [true, false] => Some(Ordering::Less),
        [false, true] => Some(Ordering::Greater),
        _ => parts(first)
            .zip(parts(second))
            .filter(|(a, b)| a.0 == b.0)
            .map(|(a, b)| a.1.total_cmp(&b.1)),
    }
}

/// Asks about an outcome that is not of the metabolites' visit or a later one, or about a baseline that comes after them.
pub(super) fn question(options: &Options, view: View<'_>) -> Option<Proposal> {
    let (kind, at) = (WarningKind::OrderOfVisits, options.at.as_ref()?);
    let [visit, outcome] =
        view.required([options.visit.as_ref()?, options.outcome.as_ref()?]).ok()?;
    let is_before = |level: &str| order(level, at) == Some(Ordering::Less);
    let measured =
        levels(view, visit, view.records().filter(|&row| view.given(row, outcome).is_some()));
    let (name, column) = (view.name(outcome), view.name(visit));
    let later = measured.iter().filter(|level| !is_before(level) && options.subject.is_some());
    let later = later.map(|&level| {
        Reading::new(
            format!("the outcome of {column} {level} is wanted"),
            [Choice::of("outcome_at", [level])],
        )
    });

    if let Some(baseline) =
        options.baseline.as_ref().filter(|level| order(level, at) == Some(Ordering::Greater))
    {
        let text = format!(
            "The baseline, {column} {baseline}, seems to come after the mediators, of {column} {at}. Adjusting for it would take away the effect."
        );
        let swapped = Reading::new(
            "the two are the wrong way round",
            [Choice::of("at", [baseline]), Choice::of("baseline", [at])],
        );
        return Some(Proposal::ask(
            kind,
            text,
            [swapped, Reading::as_given("the baseline does come first", kind)],
        ));
    }
    let chosen = options.outcome_at.as_ref().unwrap_or(at);
    let is_measured = |level: &String| measured.iter().any(|own| fold(own) == fold(level));
    if !is_measured(chosen) && options.outcome_at.is_none() && later.clone().next().is_some() {
        return Some(Proposal::ask(
            kind,
            format!("The outcome {name} has no value at {column} {at}."),
            later,
        ));
    }
    // A column that repeats one visit's value in every row may be named for that visit.
    let words = Vec::from_iter(fold_header(name).split(' ').map(str::to_owned));
    let is_named_for = |level: &&str| {
        let level = fold_header(level);
        let starts = |word: &String| {
            word.strip_prefix(&level)
                .is_some_and(|rest| !rest.starts_with(|own: char| own.is_ascii_digit()))
        };
        level.len() > 1 && level.contains(char::is_alphabetic) && words.iter().any(starts)
    };
    let is_named_before = levels(view, visit, view.records())
        .iter()
        .filter(|level| is_before(level))
        .any(is_named_for)
        || (words.iter().any(|word| word == "baseline") && !is_baseline_visit(at));
    let is_change = words
        .iter()
        .any(|word| ["change", "delta", "diff", "from", "since"].contains(&word.as_str()));
    let text = format!(
        "The outcome {name} seems to have been measured before the metabolites, of {column} {at}, which then cannot have affected it."
    );
    let readings = later
        .filter(|_| is_before(chosen))
        .chain([Reading::as_given("the outcome does not come before them", kind)]);
    (is_before(chosen) || (is_named_before && !is_change))
        .then(|| Proposal::ask(kind, text, readings))
}
