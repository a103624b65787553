//! Tables that hold several completed data sets, one under another, as mice writes them.

use std::collections::HashSet;

use hdmed_files::Error;
use hdmed_study::Notes;
use hdmed_table::{View, quote};

/// The label of each completed data set, in the table's order. Number 0 is the original, with its gaps.
pub(super) fn labels<'a>(
    view: View<'a>,
    column: &str,
    notes: &mut Notes,
) -> Result<Vec<&'a str>, Error> {
    let (field, mut seen) = (view.field(column)?, HashSet::new());
    if let Some(record) = view.records().find(|&record| view.given(record, field).is_none()) {
        return Err(view
            .error(record, field, "each row must say which completed data set it is in".to_owned())
            .into());
    }
    let mut labels: Vec<_> = view
        .records()
        .map(|record| view.text(record, field))
        .filter(|&label| seen.insert(label))
        .collect();
    if labels.contains(&"0") {
        labels.retain(|&label| label != "0");
        notes.method(format!(
            "The rows with {column} = 0 were taken as the original data, and not fitted."
        ));
    }
    let rows = view.records().count();
    if labels.len() < 2 || 4 * labels.len() > rows {
        let message = format!(
            "{} must number two or more completed data sets, but it makes {} of the {rows} rows",
            quote(column),
            labels.len()
        );
        return Err(Error::in_file(view.path(), message));
    }
    Ok(labels)
}

/// The rows of one data set. A table without the column serves them all.
pub(super) fn select<'a>(view: View<'a>, chosen: Option<(&str, &'a str)>) -> View<'a> {
    let field = chosen.and_then(|(column, label)| Some((view.field(column).ok()?, label)));
    field.map_or(view, |(field, label)| view.only(field, label))
}
