//! A column that may hold a table's sample IDs.

use std::collections::HashSet;

use hdmed_table::{Cell, View, fold_header};

use super::labels::{self, Labels, POSITIONS};
use crate::study::join::Keyed;

/// Sample IDs are looked for among this many leading columns.
const LEADING: usize = 12;
const ID_WORDS: [&str; 5] = ["sample", "subject", "patient", "participant", "identifier"];
/// A column of such a name may stand anywhere.
const ID_NAMES: [&str; 4] = ["id", "sample", "sample name", "sample id"];

pub(super) struct Candidate<'a> {
    pub(super) keyed: Keyed<'a>,
    pub(super) field: usize,
    /// In loose form.
    pub(super) ids: HashSet<String>,
    /// Its values, if all are whole numbers.
    pub(super) numbers: Option<Vec<i64>>,
    /// The same, if they are a library's labels of the rows.
    pub(super) labels: Option<Labels>,
    /// Whether any record lacks an ID of its own.
    pub(super) repeats: bool,
    /// Whether the user named it.
    pub(super) is_chosen: bool,
    /// Whether only row labels and the study's variables stand before it.
    is_first: bool,
}

impl<'a> Candidate<'a> {
    pub(super) fn new(view: View<'a>, field: usize) -> Self {
        let keyed = Keyed::by(view, field);
        let (ids, numbers) = (keyed.loose_ids(), labels::whole_numbers(view, field));
        // A table that pandas has turned has its row numbers for a header.
        let counts_from_zero = numbers
            .as_ref()
            .is_some_and(|numbers| numbers.iter().copied().eq(0..numbers.len() as i64));
        let is_labels = labels::is_row_label(view, field)
            || (counts_from_zero && !is_named_as_id(view.name(field)));
        Self {
            labels: numbers.clone().filter(|_| is_labels).map(Labels),
            repeats: ids.len() < view.records().count(),
            is_chosen: false,
            is_first: field == 0,
            keyed,
            field,
            ids,
            numbers,
        }
    }

    pub(super) fn chosen(view: View<'a>, field: usize) -> Self {
        Self { labels: None, is_chosen: true, ..Self::new(view, field) }
    }

    /// The first field, any labels of the rows, and any other leading field whose values mostly differ, as they do when
    /// only QC samples repeat. Measurements can agree with IDs by chance, so a field of numbers must also be named like one
    /// of IDs. In a delivery, the leading fields are its `facts`. One of the `variables` holds IDs only if it is text.
    pub(super) fn all(view: View<'a>, facts: usize, variables: &[usize]) -> Vec<Self> {
        let is_text = |field| view.records().all(|record| view.cell(record, field) == Cell::Text);
        let first = view
            .fields()
            .find(|field| !labels::is_row_label(view, *field) && !variables.contains(field));
        let is_plausible = |&field: &usize| {
            let name = view.name(field);
            let is_leading = match facts {
                0 => field < LEADING || ID_NAMES.contains(&&*fold_header(name)),
                _ => field < facts,
            };
            if labels::is_row_label(view, field) {
                name != POSITIONS && !variables.contains(&field)
            } else if variables.contains(&field) {
                is_leading && is_text(field)
            } else {
                Some(field) == first || (is_leading && (is_named_as_id(name) || is_text(field)))
            }
        };
        let all = view.fields().filter(is_plausible).map(|field| Self {
            is_first: field == 0 || Some(field) == first,
            ..Self::new(view, field)
        });
        all.filter(|own| Some(own.field) == first || 2 * own.ids.len() > view.records().count())
            .collect()
    }

    pub(super) fn name(&self) -> &'a str {
        self.keyed.view.name(self.field)
    }

    /// Those of its IDs that are whole numbers. A blank's or a total's is not.
    pub(super) fn numeric_ids(&self) -> HashSet<i64> {
        self.ids.iter().filter_map(|id| id.parse().ok()).collect()
    }

    /// Whether its header, or its place as a first column of text, says that it holds IDs.
    pub(super) fn is_named(&self) -> bool {
        self.is_chosen || is_named_as_id(self.name()) || (self.is_first && self.holds_text())
    }

    fn holds_text(&self) -> bool {
        let view = self.keyed.view;
        2 * view.records().filter(|&record| view.cell(record, self.field) == Cell::Text).count()
            > view.records().count()
    }

    /// Whether it is text or whole numbers, nearly all different. A few repeats are mistakes, to be told of.
    pub(super) fn may_name_rows(&self) -> bool {
        (self.numbers.is_some() || self.holds_text() || is_named_as_id(self.name()))
            && 5 * self.ids.len() > 4 * self.keyed.view.records().count()
    }

    /// Whether it holds IDs, whatever the other table has. Pairing by position is wrong in silence if it does, so any doubt
    /// counts; but whole numbers in a table of whole peak areas are a metabolite.
    pub(super) fn holds_ids(&self) -> bool {
        let view = self.keyed.view;
        let last = view.fields().rfind(|&field| !labels::is_row_label(view, field));
        let is_among_areas = || {
            let areas = last
                .filter(|&last| last != self.field)
                .and_then(|last| labels::whole_numbers(view, last));
            areas.is_some_and(|areas| 2 * HashSet::<_>::from_iter(&areas).len() > areas.len())
        };
        let looks_so = || self.may_name_rows() && (self.holds_text() || !is_among_areas());
        self.is_chosen || (self.labels.is_none() && (is_named_as_id(self.name()) || looks_so()))
    }
}

/// Whether a field is named as one of IDs and holds whole numbers, which would otherwise pass for a metabolite.
pub(in crate::study) fn holds_other_ids(view: View<'_>, field: usize) -> bool {
    let header = fold_header(view.name(field));
    let is_named = header == "id"
        || header.ends_with(" id")
        || ID_WORDS.iter().any(|word| header.contains(word));
    is_named && labels::whole_numbers(view, field).is_some()
}

/// Whether a column of this name may hold sample IDs.
pub fn is_named_as_id(name: &str) -> bool {
    let name = fold_header(name);
    let is_chemical = ["acid", "lipid", "oid"].iter().any(|ending| name.ends_with(ending));
    (name.ends_with("id") && !is_chemical) || ID_WORDS.iter().any(|word| name.contains(word))
}
