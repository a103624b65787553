//! The columns of a table that say what a metabolite is, told by their headers.

use hdmed_table::{View, fold, fold_header};

use crate::identifier::{IdKind, parse};
use crate::mass::describes_features;

/// The folded headers of a column of the metabolites' names, in order of preference.
pub const NAME_COLUMNS: [&str; 11] = [
    "name",
    "biochemical",
    "biochemical name",
    "chemical name",
    "compound name",
    "metabolite name",
    "metabolite identification",
    "metabolite",
    "compound",
    "label",
    "description",
];
/// Its IDs are of any database, and say which.
const ANY_ID: &str = "database identifier";
const OTHER_COLUMNS: [&str; 14] = [
    ANY_ID,
    "network id",
    "comp id",
    "chem id",
    "chemical id",
    "cas",
    "pubchem",
    "chemspider",
    "formula",
    "chemical formula",
    "smiles",
    "inchi",
    "inchikey",
    "ri",
];
/// A header with one of these in it groups metabolites, the finest grouping first.
const GROUPINGS: [&str; 5] = ["sub pathway", "subpathway", "pathway", "class", "ontology"];

fn kind_of(header: &str) -> Option<IdKind> {
    let header = fold(header);
    // A metabolite's own header may hold an ID, as `lactate_HMDB0000190` does.
    let is_of_ids =
        !header.contains("path") && header.chars().filter(char::is_ascii_digit).count() < 3;
    IdKind::ALL.into_iter().find(|kind| is_of_ids && header.contains(kind.name()))
}

/// Whether a column of this name holds the metabolites' names.
pub fn names_metabolites(header: &str) -> bool {
    NAME_COLUMNS.contains(&&*fold_header(header))
}

/// Whether a column of this name says which compound each metabolite is.
pub fn identifies_metabolites(header: &str) -> bool {
    let folded = fold_header(header);
    kind_of(header).is_some() || folded == "network id" || NAME_COLUMNS.contains(&&*folded)
}

/// Whether a column of this name says something of the metabolites, instead of being a sample.
pub fn describes_metabolites(header: &str) -> bool {
    let folded = fold_header(header);
    kind_of(header).is_some()
        || describes_features(header)
        || folded.contains("pathway")
        || NAME_COLUMNS.iter().chain(&OTHER_COLUMNS).any(|known| *known == folded)
}

/// A field that looks as if it names each metabolite's pathway or class.
pub(crate) fn grouping(view: View<'_>) -> Option<usize> {
    let is = |field: usize, word: &str| {
        let header = fold_header(view.name(field));
        header.contains(word)
            && !header.contains("order")
            && view.records().any(|record| view.given(record, field).is_some())
    };
    GROUPINGS.iter().find_map(|word| view.fields().find(|&field| is(field, word)))
}

/// The fields of a table that hold database IDs.
#[derive(Debug)]
pub struct IdFields<'a> {
    view: View<'a>,
    fields: Vec<(IdKind, usize)>,
    any: Option<usize>,
}

impl<'a> IdFields<'a> {
    /// Finds them by their headers.
    pub fn new(view: View<'a>) -> Self {
        let fields = view.fields().filter_map(|field| Some((kind_of(view.name(field))?, field)));
        Self { view, fields: fields.collect(), any: view.any_of(&[ANY_ID]) }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.fields.is_empty() && self.any.is_none()
    }

    /// The kinds that have a column of their own.
    pub(crate) fn kinds(&self) -> Vec<IdKind> {
        self.fields.iter().map(|&(kind, _)| kind).collect()
    }

    /// A record's IDs. A cell may list several, and in their own column ChEBI's may be bare numbers.
    pub fn ids(&self, record: usize) -> impl Iterator<Item = (IdKind, String)> {
        let words = move |field| self.view.text(record, field).split([',', ';', '|', '/', ' ']);
        let own = self.fields.iter().flat_map(move |&(kind, field)| {
            words(field).filter_map(move |word| {
                let prefixed = || kind.parse(&format!("CHEBI:{}", word.trim_end_matches(".0")));
                Some((kind, kind.parse(word).or_else(prefixed)?))
            })
        });
        own.chain(self.any.into_iter().flat_map(words).filter_map(parse))
    }
}
