//! A table with one column for each sample.

use std::collections::HashSet;

use hdmed_identity::{describes_features, describes_metabolites, names_metabolites};
use hdmed_table::{Cell, View};

use super::labels::is_row_label;

/// The names of the metabolites are looked for among so many columns that are not samples.
const MOST_FACTS: usize = 60;

/// The column that names the metabolites, if the samples are in columns. It is the first, unless that is a sample, holds
/// row numbers, or is a fact that not every metabolite has one of its own, such as a class or a KEGG ID.
pub(super) fn names_column(rows: View<'_>, is_sample: impl Fn(usize) -> bool) -> usize {
    let count = rows.records().count();
    let texts = |field: usize| rows.records().map(move |record| rows.text(record, field));
    let can_name_all = |&field: &usize| {
        texts(field).all(|text| !text.is_empty())
            && 5 * HashSet::<_>::from_iter(texts(field)).len() > 4 * count
    };
    let counts_rows =
        texts(0).zip(1..).all(|(text, number)| text.parse() == Ok::<usize, _>(number));
    let is_numbering = counts_rows || is_row_label(rows, 0);
    if !is_sample(0) && !is_numbering && can_name_all(&0) {
        return 0;
    }
    let facts = Vec::from_iter(rows.fields().filter(|&field| !is_sample(field)).take(MOST_FACTS));
    let holds_words = |field: usize| {
        2 * rows.records().filter(|&record| rows.cell(record, field) == Cell::Text).count() > count
    };
    let describes = |field: usize| {
        describes_metabolites(rows.name(field)) && !describes_features(rows.name(field))
    };
    let find = |suits: &dyn Fn(usize) -> bool| facts.iter().copied().find(|&field| suits(field));
    find(&|field| field == 1 && is_numbering && can_name_all(&field))
        .or_else(|| find(&|field| names_metabolites(rows.name(field)) && can_name_all(&field)))
        .or_else(|| find(&|field| holds_words(field) && can_name_all(&field)))
        .or_else(|| find(&|field| names_metabolites(rows.name(field))))
        .or_else(|| {
            find(&|field| (is_sample(0) && describes(field)) || (is_numbering && field == 1))
        })
        .unwrap_or(0)
}
