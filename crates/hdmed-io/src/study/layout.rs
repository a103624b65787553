//! Which way up each table is.

use hdmed_table::{Table, View};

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
