//! Which way up each table is, and where its sample IDs are.

use std::collections::HashSet;

use hdmed_files::Error;
use hdmed_identity::internal::{describes_features, describes_metabolites};
use hdmed_study::Notes;
use hdmed_table::{Cell, Table, View, fold_header, quote};

use super::join::{Keyed, loose, without_ending};
use super::replicates::sample_of;
use crate::delivery::DataFile;

/// Sample IDs are looked for among this many leading columns.
const LEADING: usize = 12;
const ID_WORDS: [&str; 5] = ["sample", "subject", "patient", "participant", "identifier"];
/// A column of such a name may stand anywhere.
const ID_NAMES: [&str; 3] = ["sample", "sample name", "sample id"];

/// How a metabolite table is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Orientation {
    /// One row a sample, and one column a metabolite.
    SamplesInRows,
    /// One column a sample, and one row a metabolite.
    SamplesInColumns,
}

/// The samples table, turned so that the exposure is one of its fields.
pub(super) fn orient_samples<'a>(table: &'a Table, exposure: &str, outcome: &str) -> View<'a> {
    let has_either =
        |view: View<'_>| [exposure, outcome].iter().any(|name| !view.named(name).is_empty());
    if !has_either(table.by_rows()) && has_either(table.by_columns(0)) {
        table.by_columns(0)
    } else {
        table.by_rows()
    }
}

/// A way to read sample IDs from a table.
struct Candidate<'a> {
    keyed: Keyed<'a>,
    ids: HashSet<String>,
    counts_rows: bool,
    repeats: bool,
}

impl<'a> Candidate<'a> {
    fn new(view: View<'a>, id_field: usize) -> Self {
        let keyed = Keyed { view, id_field };
        let ids = keyed.loose_ids();
        Self {
            keyed,
            repeats: ids.len() < view.records().count(),
            ids,
            counts_rows: counts_rows(view, id_field),
        }
    }

    /// The first field, and any other leading one whose values mostly differ, as they do when only
    /// QC samples repeat. Measurements can agree with IDs by chance, so a field of numbers must also
    /// be named like one of IDs. In a delivery, the leading fields are its `facts`.
    fn all(view: View<'a>, facts: usize) -> impl Iterator<Item = Self> {
        let plausible = move |&field: &usize| {
            let name = fold_header(view.name(field));
            let named_so = name.ends_with(" id")
                || ["id", ".id"].contains(&name.as_str())
                || ID_WORDS.iter().any(|word| name.contains(word));
            field == 0
                || named_so
                || view.records().all(|record| view.cell(record, field) == Cell::Text)
        };
        let is_leading = move |&field: &usize| match facts {
            0 => field < LEADING || ID_NAMES.contains(&&*fold_header(view.name(field))),
            _ => field < facts,
        };
        let candidates = view
            .fields()
            .filter(is_leading)
            .filter(plausible)
            .map(move |field| Self::new(view, field));
        candidates.filter(move |candidate| {
            candidate.keyed.id_field == 0 || 2 * candidate.ids.len() > view.records().count()
        })
    }

    /// Row numbers that R or pandas added agree in any two tables, so they count for half.
    /// A tie goes to first fields and to those that repeat no ID.
    fn agreement(&self, other: &Self) -> (usize, bool) {
        let weight = if self.counts_rows && other.counts_rows { 1 } else { 2 };
        let is_sound = [self, other].iter().all(|one| one.keyed.id_field == 0 || !one.repeats);
        // IDs that number each sample's injections count for half too.
        let shared = match self.ids.intersection(&other.ids).count() {
            0 => {
                let ids = other.keyed.view.records().map(|record| other.keyed.id(record));
                let samples = ids.filter_map(|id| sample_of(without_ending(id))).map(loose);
                HashSet::from_iter(samples).intersection(&self.ids).count()
            }
            count => 2 * count,
        };
        (shared * weight, is_sound)
    }
}

fn counts_rows(view: View<'_>, field: usize) -> bool {
    [0, 1].into_iter().any(|first| {
        view.records()
            .zip(first..)
            .all(|(record, number)| view.text(record, field).parse() == Ok::<usize, _>(number))
    })
}

/// Whatever may be a sample ID in the samples table, in loose form.
pub(super) fn possible_ids(samples: View<'_>, facts: usize) -> HashSet<String> {
    Candidate::all(samples, facts).flat_map(|candidate| candidate.ids).collect()
}

/// Those of the samples that have a value in each of these columns.
pub(super) fn ids_with(samples: View<'_>, facts: usize, columns: &[&str]) -> HashSet<String> {
    let has_all = |&record: &usize| {
        columns.iter().all(|name| {
            samples.field(name).is_ok_and(|field| samples.given(record, field).is_some())
        })
    };
    let (records, candidates) =
        (Vec::from_iter(samples.records().filter(has_all)), Candidate::all(samples, facts));
    candidates
        .flat_map(|own| records.iter().map(move |&record| loose(own.keyed.id(record))))
        .collect()
}

/// Finds the reading of the two tables under which the most sample IDs agree. First columns and
/// samples in rows win a tie.
pub(super) fn find_ids<'a>(
    (samples, facts): (View<'a>, usize),
    id_field: Option<usize>,
    (metabolites, rows): (&'a DataFile, View<'a>),
    orientation: Option<Orientation>,
    notes: &mut Notes,
) -> Result<(Keyed<'a>, Keyed<'a>), Error> {
    let ours = || match id_field {
        Some(field) => vec![Candidate::new(samples, field)],
        None => Candidate::all(samples, facts).collect(),
    };
    let may_be_rows =
        metabolites.delivery.is_some() || orientation != Some(Orientation::SamplesInColumns);
    let by_rows = may_be_rows.then(|| Candidate::all(rows, metabolites.facts()));
    let (ours, mut theirs) = rayon::join(ours, || Vec::from_iter(by_rows.into_iter().flatten()));
    if metabolites.delivery.is_none() && orientation != Some(Orientation::SamplesInRows) {
        let is_sample = |field| ours.iter().any(|ours| ours.ids.contains(&loose(rows.name(field))));
        let names = if is_sample(0) {
            rows.fields().find(|&field| {
                describes_metabolites(rows.name(field)) && !describes_features(rows.name(field))
            })
        } else {
            (counts_rows(rows, 0) && !is_sample(1)).then_some(1)
        };
        theirs.push(Candidate::new(metabolites.table.by_columns(names.unwrap_or(0)), 0));
    }
    let mut pairs: Vec<_> = ours
        .iter()
        .flat_map(|ours| {
            theirs.iter().map(move |theirs| (ours.agreement(theirs), ours.keyed, theirs.keyed))
        })
        .collect();
    pairs.sort_by_key(|pair| std::cmp::Reverse(pair.0));
    let &(best, ours, theirs) =
        pairs.first().ok_or_else(|| Error::in_file(rows.path(), "the table is empty"))?;
    if best.0 > 2
        && pairs.iter().any(|pair| {
            pair.0 == best && pair.2.view.is_transposed() != theirs.view.is_transposed()
        })
    {
        let message = "both the header and the first column hold the sample IDs; say where the samples are (`samples_in`)";
        return Err(Error::in_file(rows.path(), message));
    }
    for keyed in [ours, theirs].into_iter().filter(|keyed| keyed.id_field > 0) {
        notes.steps.push(format!(
            "{}: the sample IDs are those of {}.",
            keyed.view.path().display(),
            quote(keyed.view.name(keyed.id_field))
        ));
    }
    Ok((ours, theirs))
}
