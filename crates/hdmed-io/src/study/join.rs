//! Pairing the records of the samples table and the metabolite table by sample ID.

use std::collections::{BTreeMap, HashMap, HashSet};

use hdmed_files::Error;
use hdmed_identity::describes_metabolites;
use hdmed_study::{DroppedKind, Notes, Text, WarningKind};
use hdmed_table::{View, fold, quote, some_of};
use rayon::prelude::*;

use super::replicates::sample_of;
use crate::delivery::is_control;

const SUMMARY_ROWS: [&str; 10] =
    ["total", "totals", "grand total", "sum", "mean", "average", "median", "sd", "min", "max"];
const FILE_ENDINGS: [&str; 11] =
    ["mzml", "mzxml", "mzdata", "raw", "d", "wiff", "wiff2", "cdf", "mgf", "abf", "lcd"];

/// Fewer records than this are not worth another thread.
const RECORDS_AT_A_TIME: usize = 4096;

/// The records of each sample.
type Index = HashMap<String, Vec<usize>>;

/// A table with one record a sample, and the field that holds the IDs.
#[derive(Clone, Copy)]
pub(super) struct Keyed<'a> {
    pub(super) view: View<'a>,
    /// `None` if the records are known only by their numbers.
    pub(super) id_field: Option<usize>,
    first_record: usize,
}

impl<'a> Keyed<'a> {
    pub(super) fn by(view: View<'a>, id_field: usize) -> Self {
        Self { view, id_field: Some(id_field), first_record: 0 }
    }

    pub(super) fn numbered(view: View<'a>) -> Self {
        Self { view, id_field: None, first_record: view.records().next().unwrap_or(0) }
    }

    /// Empty if it has none.
    pub(super) fn id(&self, record: usize) -> &'a str {
        self.id_field.map_or("", |field| self.view.text(record, field))
    }

    /// What the study calls a record's sample: its ID, or else its number from one.
    pub(super) fn label(&self, record: usize) -> String {
        match self.id_field {
            Some(_) => self.id(record).to_owned(),
            None => (record + 1 - self.first_record).to_string(),
        }
    }

    fn ids(&self) -> impl Iterator<Item = &'a str> {
        self.view.records().map(|record| self.id(record)).filter(|id| !id.is_empty())
    }

    pub(super) fn loose_ids(&self) -> HashSet<String> {
        self.ids().map(loose).collect()
    }

    /// The records of each loose ID, unless IDs that differ would then be one.
    fn loose_index(&self) -> Option<Index> {
        let index = self.index(loose);
        let is_one = |records: &Vec<usize>| {
            records[1..].iter().all(|&own| self.id(own) == self.id(records[0]))
        };
        index.values().all(is_one).then_some(index)
    }

    /// The records of each ID, whose `key` says whose each is.
    fn index(&self, key: impl Fn(&str) -> String) -> Index {
        let mut index = Index::with_capacity(self.view.records().count());
        for record in self.view.records().filter(|&record| !self.id(record).is_empty()) {
            index.entry(key(self.id(record))).or_default().push(record);
        }
        index
    }

    /// Fails for the first ID that is repeated, of those that `other` has too.
    fn require_single(&self, [own, other]: [&Index; 2], advice: &str) -> Result<(), Error> {
        let repeats = own
            .iter()
            .filter_map(|(id, records)| records.get(1).filter(|_| other.contains_key(id)));
        repeats.min().map_or(Ok(()), |&record| {
            let message = format!(
                "the sample ID {} is there twice; each sample needs its own{advice}",
                quote(self.id(record))
            );
            Err(self.view.error(record, self.id_field.unwrap_or(0), message).into())
        })
    }
}

/// The name of a file of spectra without its folders and its ending; any other ID as it is.
pub(super) fn without_ending(id: &str) -> &str {
    let stem = id
        .strip_suffix(".gz")
        .unwrap_or(id)
        .rsplit_once('.')
        .filter(|(_, end)| FILE_ENDINGS.iter().any(|own| own.eq_ignore_ascii_case(end)));
    stem.and_then(|(stem, _)| stem.rsplit(['/', '\\']).next())
        .filter(|stem| !stem.is_empty())
        .unwrap_or(id)
}

/// The records that two tables have of each sample.
pub(super) struct Pairs {
    /// In the samples table, and the first in the metabolite table.
    pub(super) records: Vec<(usize, usize)>,
    /// Under such a first record, the sample's others.
    pub(super) later: HashMap<usize, Vec<usize>>,
}

impl Pairs {
    /// Each record with the one in the same place.
    pub(super) fn by_position(samples: View<'_>, metabolites: View<'_>) -> Self {
        Self {
            records: samples.records().zip(metabolites.records()).collect(),
            later: HashMap::new(),
        }
    }
}

/// An ID without what spreadsheets and the name cleaners of R and Python change: case, which marks stand between its parts, an X
/// before a first digit, and a number's leading zeros or ".0". Nor has it the ending of a file of spectra.
pub(crate) fn loose(id: &str) -> String {
    let id = without_ending(id);
    let id = id
        .strip_prefix(['X', 'x'])
        .filter(|rest| rest.starts_with(|first: char| first.is_ascii_digit()))
        .unwrap_or(id);
    let whole = id.strip_suffix(".0").unwrap_or(id);
    if whole.bytes().all(|byte| byte.is_ascii_digit()) {
        return format!("0{}", whole.trim_start_matches('0'));
    }
    let (mut plain, mut has_gap) = (String::with_capacity(id.len()), false);
    for letter in fold(id).chars() {
        if !letter.is_alphanumeric() && letter != '+' {
            has_gap = true;
            continue;
        }
        // janitor parts the words of `SiteA`, so a gap between two letters says nothing.
        if std::mem::take(&mut has_gap)
            && !(letter.is_alphabetic() && plain.ends_with(char::is_alphabetic))
        {
            plain.push('.');
        }
        plain.push(letter);
    }
    plain
}

/// Pairs the records, in the order of the samples table, and lists those left over.
pub(super) fn pair(
    samples: Keyed<'_>,
    metabolites: Keyed<'_>,
    (named_columns, averages): (&[&str], bool),
    notes: &mut Notes,
) -> Result<Pairs, Error> {
    let (key, (known, measured)): (fn(&str) -> String, _) =
        match rayon::join(|| samples.loose_index(), || metabolites.loose_index()) {
            (Some(known), Some(measured)) => (loose, (known, measured)),
            _ => (str::to_owned, (samples.index(str::to_owned), metabolites.index(str::to_owned))),
        };
    const REPLICATES: &str =
        ". If these are injections of one sample, average them (`average_replicates`)";
    let injected = |id: &str| {
        sample_of(without_ending(id))
            .map(key)
            .filter(|own| !known.contains_key(&key(id)) && known.contains_key(own))
    };
    let measured = if averages {
        metabolites.index(|id| injected(id).unwrap_or_else(|| key(id)))
    } else {
        measured
    };
    let shared_table = metabolites.view.path() == samples.view.path();
    if !averages {
        metabolites
            .require_single([&measured, &known], if shared_table { "" } else { REPLICATES })?;
    }
    samples.require_single([&known, &measured], "")?;

    let (mut pairs, mut later, is_summary) =
        (Vec::new(), HashMap::new(), |id: &str| SUMMARY_ROWS.contains(&fold(id).as_str()));
    // Above the last sample, "Max" is someone's name.
    let records = Vec::from_iter(samples.view.records());
    let last = records.iter().copied().rfind(|&record| !is_summary(samples.id(record)));
    let find = |record| {
        let id = samples.id(record);
        (record, measured.get(&key(id)).filter(|_| !id.is_empty()))
    };
    let found: Vec<_> = records.into_par_iter().with_min_len(RECORDS_AT_A_TIME).map(find).collect();
    for (record, own) in found {
        match own.and_then(|records| records.split_first()) {
            _ if (own.is_none() || Some(record) > last) && is_summary(samples.id(record)) => {
                notes.leave_out(
                    DroppedKind::Sample,
                    samples.id(record),
                    "it is a spreadsheet's summary row",
                );
            }
            Some((&first, others)) => {
                pairs.push((record, first));
                later.extend((!others.is_empty()).then(|| (first, others.to_vec())));
            }
            None => leave_out(samples, record, metabolites, notes),
        }
    }
    let are_numbered =
        || !averages && metabolites.ids().filter(|id| injected(id).is_some()).count() > pairs.len();
    if pairs.is_empty() {
        let (ours, theirs, other) =
            (some_of(metabolites.ids()), some_of(samples.ids()), samples.view.path().display());
        let message = format!(
            "no sample ID is shared with {other}: that table has {theirs}, and this one has {ours} one way and {} the other{}",
            some_of(metabolites.view.fields().skip(1).map(|field| metabolites.view.name(field))),
            if are_numbered() { REPLICATES } else { "" }
        );
        return Err(Error::in_file(metabolites.view.path(), message));
    }
    let paired: HashSet<_> =
        pairs.iter().map(|pair| pair.1).chain(later.values().flatten().copied()).collect();
    let (path, has_ending) =
        (metabolites.view.path().display(), |id: &str| without_ending(id) != id);
    if pairs
        .iter()
        .any(|&(own, other)| has_ending(metabolites.id(other)) != has_ending(samples.id(own)))
    {
        notes.record(format!(
            "{path}: the samples were joined without the endings of their files' names."
        ));
    }
    if averages {
        notes.method(format!(
            "{path}: {} injections were averaged into {} samples.",
            paired.len(),
            pairs.len()
        ));
    }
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
        if !controls.is_empty() {
            let ids = some_of(controls);
            notes.record(Text::quoting(|audience| {
                format!("Blanks and QC samples are left out: {}.", audience.personal(&ids))
            }));
        }
    }
    if 10 * pairs.len() < 8 * known.len().min(measured.len()) {
        let message = format!(
            "Only {} samples are in both tables, which have {} and {}. Check that the IDs are written alike{}.",
            pairs.len(),
            known.len(),
            measured.len(),
            if are_numbered() { REPLICATES } else { "" }
        );
        notes.warn(WarningKind::Input, message);
    }
    // A delivery may have left one out already.
    let mut listed = HashSet::new();
    notes.dropped.retain(|item| item.kind != DroppedKind::Sample || listed.insert(item.id.clone()));
    rayon::join(|| drop(known), || drop(measured));
    Ok(Pairs { records: pairs, later })
}

/// One side of a join: a table, and its record of each sample.
pub(super) type Side<'a> = (Keyed<'a>, Vec<usize>);

/// The samples table's side, and each metabolite table's with its [later](Pairs::later) records.
pub(super) type Joined<'a> = (Side<'a>, Vec<(Side<'a>, HashMap<usize, Vec<usize>>)>);

/// Keeps the samples that every metabolite table has. Each table comes with its [`pair`]s, which have listed
/// the samples that it lacks.
pub(super) fn common<'a>(
    samples: Keyed<'a>,
    tables: Vec<(Keyed<'a>, Pairs)>,
    notes: &mut Notes,
) -> Result<Joined<'a>, Error> {
    let mut counts = BTreeMap::<_, usize>::new();
    tables
        .iter()
        .flat_map(|table| &table.1.records)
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
        let told =
            format!("Of {most} samples with metabolites, {} are in every table", counts.len());
        if 10 * counts.len() < 8 * most {
            notes.warn(
                WarningKind::Input,
                format!("{told}, and only those are used. Check that the IDs are written alike."),
            );
        }
        notes.record(format!("{told}. The tables were joined by sample ID."));
    }
    let own = |(keyed, Pairs { records, later })| {
        (
            (
                keyed,
                records
                    .iter()
                    .filter(|pair| counts.contains_key(&pair.0))
                    .map(|pair| pair.1)
                    .collect(),
            ),
            later,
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
