//! Pairing the records of the samples table and the metabolite table by sample ID.

use std::collections::{BTreeMap, HashMap, HashSet};

use hdmed_files::Error;
use hdmed_identity::internal::describes_metabolites;
use hdmed_study::{DroppedKind, Notes, WarningKind};
use hdmed_table::{View, fold, quote, some_of};

use crate::delivery::is_control;

const SUMMARY_ROWS: [&str; 10] =
    ["total", "totals", "grand total", "sum", "mean", "average", "median", "sd", "min", "max"];

/// A table with one record a sample, and the field that holds the IDs.
#[derive(Clone, Copy)]
pub(super) struct Keyed<'a> {
    pub(super) view: View<'a>,
    pub(super) id_field: usize,
}

impl<'a> Keyed<'a> {
    pub(super) fn id(&self, record: usize) -> &'a str {
        self.view.text(record, self.id_field)
    }

    fn ids(&self) -> impl Iterator<Item = &'a str> {
        self.view.records().map(|record| self.id(record)).filter(|id| !id.is_empty())
    }

    pub(super) fn loose_ids(&self) -> HashSet<String> {
        self.ids().map(loose).collect()
    }

    /// Whether IDs that differ stay different when they are compared loosely.
    fn survives_loosening(&self) -> bool {
        self.loose_ids().len() == self.ids().collect::<HashSet<_>>().len()
    }

    /// The record of each ID. A repeated ID is an error if `wanted` says that it will be used.
    fn index(
        &self,
        key: fn(&str) -> String,
        wanted: impl Fn(&str) -> bool,
    ) -> Result<HashMap<String, usize>, Error> {
        let mut index = HashMap::new();
        for record in self.view.records().filter(|&record| !self.id(record).is_empty()) {
            let id = key(self.id(record));
            if wanted(&id) && index.contains_key(&id) {
                let message = format!(
                    "the sample ID {} is there twice; each sample needs its own",
                    quote(self.id(record))
                );
                return Err(self.view.error(record, self.id_field, message).into());
            }
            index.insert(id, record);
        }
        Ok(index)
    }
}

/// An ID without what spreadsheets and R change: case, spacing, dots for hyphens, and around a
/// number an X, leading zeros or ".0".
pub(super) fn loose(id: &str) -> String {
    let whole = id.strip_suffix(".0").unwrap_or(id);
    let whole = whole.strip_prefix('X').filter(|digits| !digits.is_empty()).unwrap_or(whole);
    if whole.bytes().all(|byte| byte.is_ascii_digit()) {
        format!("0{}", whole.trim_start_matches('0'))
    } else {
        fold(id).replace('-', ".")
    }
}

/// Pairs the records, in the order of the samples table, and lists those left over.
pub(super) fn pair(
    samples: Keyed<'_>,
    metabolites: Keyed<'_>,
    named_columns: &[&str],
    notes: &mut Notes,
) -> Result<Vec<(usize, usize)>, Error> {
    let key = if samples.survives_loosening() && metabolites.survives_loosening() {
        loose
    } else {
        str::to_owned
    };
    let known: HashSet<_> = samples.ids().map(key).collect();
    let measured = metabolites.index(key, |id| known.contains(id))?;
    samples.index(key, |id| measured.contains_key(id))?;

    let mut pairs = Vec::new();
    for record in samples.view.records() {
        if SUMMARY_ROWS.contains(&fold(samples.id(record)).as_str()) {
            notes.leave_out(
                DroppedKind::Sample,
                samples.id(record),
                "it is a spreadsheet's summary row",
            );
            continue;
        }
        match measured.get(&key(samples.id(record))).filter(|_| !samples.id(record).is_empty()) {
            Some(&other) => pairs.push((record, other)),
            None => leave_out(samples, record, metabolites, notes),
        }
    }
    if pairs.is_empty() {
        let (ours, theirs, other) =
            (some_of(metabolites.ids()), some_of(samples.ids()), samples.view.path().display());
        let message = format!(
            "no sample ID is shared with {other}: that table has {theirs}, and this one has {ours} one way and {} the other",
            some_of(metabolites.view.fields().skip(1).map(|field| metabolites.view.name(field)))
        );
        return Err(Error::in_file(metabolites.view.path(), message));
    }
    let shared_table = metabolites.view.path() == samples.view.path();
    let paired: HashSet<_> = pairs.iter().map(|pair| pair.1).collect();
    if !shared_table {
        let unpaired = metabolites.view.records().filter(|&record| {
            let id = metabolites.id(record);
            !paired.contains(&record)
                && !SUMMARY_ROWS.contains(&fold(id).as_str())
                && !describes_metabolites(id)
                && fold(id) != "id"
                && named_columns.iter().all(|column| fold(column) != fold(id))
        });
        let (controls, others): (Vec<_>, Vec<_>) =
            unpaired.partition(|&record| is_control(metabolites.id(record)));
        others.into_iter().for_each(|record| leave_out(metabolites, record, samples, notes));
        let controls: Vec<_> = controls.into_iter().map(|record| metabolites.id(record)).collect();
        controls.iter().for_each(|&id| {
            notes.leave_out(DroppedKind::Sample, id, "it is a blank or a QC sample, by its name")
        });
        notes.steps.extend(
            (!controls.is_empty())
                .then(|| format!("Blanks and QC samples are left out: {}.", some_of(controls))),
        );
    }
    if 10 * pairs.len() < 8 * known.len().min(measured.len()) {
        let message = format!(
            "Only {} samples are in both tables, which have {} and {}. Check that the IDs are written alike.",
            pairs.len(),
            known.len(),
            measured.len()
        );
        notes.warn(WarningKind::Input, message);
    }
    Ok(pairs)
}

/// One side of a join: a table, and its record of each sample.
pub(super) type Side<'a> = (Keyed<'a>, Vec<usize>);

/// Keeps the samples that every metabolite table has. Each table comes with its [`pair`]s, which have listed
/// the samples that it lacks.
pub(super) fn common<'a>(
    samples: Keyed<'a>,
    tables: Vec<(Keyed<'a>, Vec<(usize, usize)>)>,
    notes: &mut Notes,
) -> Result<(Side<'a>, Vec<Side<'a>>), Error> {
    let mut counts = BTreeMap::<_, usize>::new();
    tables
        .iter()
        .flat_map(|table| &table.1)
        .for_each(|pair| *counts.entry(pair.0).or_default() += 1);
    let most = counts.len();
    counts.retain(|_, count| *count == tables.len());
    if let [(first, _), .., (last, _)] = &tables[..] {
        if counts.is_empty() {
            let message = format!(
                "no sample is in every metabolite table, from {} to this one; they are joined side by side, so each must hold other metabolites of the same samples",
                first.view.path().display()
            );
            return Err(Error::in_file(last.view.path(), message));
        }
        let mut listed = HashSet::new();
        notes
            .dropped
            .retain(|item| item.kind != DroppedKind::Sample || listed.insert(item.id.clone()));
        let told =
            format!("Of {most} samples with metabolites, {} are in every table", counts.len());
        if 10 * counts.len() < 8 * most {
            notes.warn(
                WarningKind::Input,
                format!("{told}, and only those are used. Check that the IDs are written alike."),
            );
        }
        notes.steps.push(format!("{told}. The tables were joined by sample ID."));
    }
    let own = |(keyed, pairs): (_, Vec<(usize, usize)>)| {
        (
            keyed,
            pairs.iter().filter(|pair| counts.contains_key(&pair.0)).map(|pair| pair.1).collect(),
        )
    };
    let tables = tables.into_iter().map(own).collect();
    Ok(((samples, counts.into_keys().collect()), tables))
}

fn leave_out(table: Keyed<'_>, record: usize, other: Keyed<'_>, notes: &mut Notes) {
    match table.id(record) {
        "" => notes.leave_out(
            DroppedKind::Sample,
            format!("record {record} of {}", table.view.path().display()),
            "it has no ID",
        ),
        id => notes.leave_out(
            DroppedKind::Sample,
            id,
            format!("it is not in {}", other.view.path().display()),
        ),
    }
}
