//! Whether two tables may be paired row by row.

use std::collections::{HashMap, HashSet};

use hdmed_files::Error;
use hdmed_table::{View, fold, quote};

use super::candidate::Candidate;
use super::labels::{Labels, is_row_label};

/// Fails if anything contradicts it. One of the two has no IDs: the metabolites, if the samples have them.
pub(super) fn require_aligned(
    [samples, metabolites]: [View<'_>; 2],
    samples_have_ids: bool,
) -> Result<(), Error> {
    let (lacking, other) =
        if samples_have_ids { (metabolites, samples) } else { (samples, metabolites) };
    let Some(objection) = objection(lacking, other) else { return Ok(()) };
    let labels = if Labels::all(lacking).is_empty() {
        ""
    } else {
        " Its row names or index are whole numbers that may be only row numbers; if they are its IDs, put them in such a column."
    };
    let message = format!(
        "it has no sample IDs, and its rows cannot be paired in order with those of {}: {objection}. Give both tables a column of IDs, \
         headed id.{labels}",
        other.path().display()
    );
    Err(Error::in_file(lacking.path(), message))
}

fn objection(lacking: View<'_>, other: View<'_>) -> Option<String> {
    let [rows, needed] = [lacking, other].map(|view| view.records().count());
    if rows != needed {
        return Some(format!(
            "it needs a row for each of the {needed} samples there, and it has {rows}"
        ));
    }
    if are_reordered_ids(lacking, other) {
        return Some("its row labels are like the IDs of that table, but in other rows".to_owned());
    }
    if !labels_agree(&Labels::all(lacking), &Labels::all(other)) {
        return Some(
            "their row labels disagree, as when one table was sorted or filtered without the other"
                .to_owned(),
        );
    }
    let reordered = reordered_column(lacking, other)?;
    Some(format!("both have the column {}, with its values in different orders", quote(reordered)))
}

/// Whether labels that may be IDs would pair the rows otherwise than their order does.
fn are_reordered_ids(lacking: View<'_>, other: View<'_>) -> bool {
    let ids = Candidate::all(other, 0, &[])
        .into_iter()
        .filter(Candidate::holds_ids)
        .filter_map(|own| own.numbers);
    let labels =
        Vec::from_iter(Candidate::all(lacking, 0, &[]).into_iter().filter_map(|own| own.labels));
    let may_be = |ids: &Labels, labels: &Labels| {
        let known = HashSet::<_>::from_iter(&ids.0);
        let shared = labels.0.iter().filter(|label| known.contains(label)).count();
        // Labels that only count the rows share most numbers with any dense IDs.
        !labels.agree_with(ids)
            && if labels.are_left_over() { 2 * shared > known.len() } else { shared == known.len() }
    };
    ids.map(Labels).any(|ids| labels.iter().any(|labels| may_be(&ids, labels)))
}

fn is_reordering<T: Ord>(mut ours: Vec<T>, mut theirs: Vec<T>) -> bool {
    let differ = ours != theirs;
    ours.sort_unstable();
    theirs.sort_unstable();
    differ && ours == theirs
}

/// A table with no labels at all, such as a tibble, cannot show that it was filtered as the other was.
fn labels_agree(ours: &[Labels], theirs: &[Labels]) -> bool {
    let left_over =
        Vec::from_iter(ours.iter().chain(theirs).filter(|labels| labels.are_left_over()));
    if ours.is_empty() || theirs.is_empty() {
        return left_over.iter().all(|labels| labels.0.is_sorted());
    }
    left_over.is_empty()
        || ours
            .iter()
            .any(|ours| ours.are_left_over() && theirs.iter().any(|theirs| ours.agree_with(theirs)))
}

/// A column that both tables have, with the same values in different orders.
fn reordered_column<'a>(lacking: View<'a>, other: View<'_>) -> Option<&'a str> {
    let values = |view: View<'_>, field| {
        Vec::from_iter(view.records().map(|record| fold(view.text(record, field))))
    };
    let names =
        HashMap::<_, _>::from_iter(other.fields().map(|field| (fold(other.name(field)), field)));
    let is_reordered = |&field: &usize| {
        let Some(&same) =
            names.get(&fold(lacking.name(field))).filter(|_| !is_row_label(lacking, field))
        else {
            return false;
        };
        is_reordering(values(lacking, field), values(other, same))
    };
    lacking.fields().find(is_reordered).map(|field| lacking.name(field))
}
