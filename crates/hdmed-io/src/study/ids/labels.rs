//! The numbers with which R, pandas and their kin label a table's rows.
//!
//! They are the rows' numbers in whichever table was read first, and sorting and filtering carry them along. But a column
//! of real IDs that was made the index, or the row names, is saved under the same headers.

use hdmed_table::View;

/// The header under which a data frame's automatic row numbers arrive. They are never IDs.
pub(super) const POSITIONS: &str = ".position";
/// What the libraries call a column of row labels, wherever it stands.
const HEADERS: [&str; 11] = [
    POSITIONS,
    ".row",
    ".id",
    "index",
    "level_0",
    "rowname",
    "rownames",
    "row.names",
    "rowid",
    "row",
    "_n",
];
/// How they begin such a header, and the empty header of one that was read again.
const BEGINNINGS: [&str; 4] = ["__index_level_", "Unnamed: ", "...", "X."];
/// These are labels only in the first columns.
const LEADING_HEADERS: [&str; 6] = ["", "X", "V1", "rn", "_", "Obs"];

/// Whole numbers under such a header, in the table's order.
pub(super) struct Labels(pub(super) Vec<i64>);

/// Whether a field holds whole numbers that a library wrote as its labels of the rows.
pub(in crate::study) fn is_row_label(view: View<'_>, field: usize) -> bool {
    let name = view.name(field);
    let is_numbered = |beginning| {
        name.strip_prefix(beginning)
            .is_some_and(|rest: &str| rest.trim_end_matches('_').parse::<f64>().is_ok())
    };
    let is_leading =
        || field < 2 && LEADING_HEADERS.contains(&name) && (field == 0 || is_row_label(view, 0));
    let is_headed_so =
        HEADERS.contains(&name) || BEGINNINGS.into_iter().any(is_numbered) || is_leading();
    // A metabolite or a variable may have such a name too.
    is_headed_so
        && whole_numbers(view, field).is_some_and(|mut numbers| {
            let rows = numbers.len();
            numbers.sort_unstable();
            numbers.dedup();
            numbers.len() > MOST_CODES || numbers.len() == rows
        })
}

/// A column of so few different numbers holds codes or counts.
const MOST_CODES: usize = 12;

/// The field's values, if each is a whole number.
pub(super) fn whole_numbers(view: View<'_>, field: usize) -> Option<Vec<i64>> {
    view.records()
        .map(|record| view.text(record, field).trim_end_matches(".0").parse().ok())
        .collect()
}

/// Whether they count the rows, from 0 or from 1.
pub(super) fn count_rows(numbers: &[i64]) -> bool {
    [0, 1].into_iter().any(|first| numbers.iter().copied().eq(first..first + numbers.len() as i64))
}

impl Labels {
    /// Each field of labels in a table.
    pub(super) fn all(view: View<'_>) -> Vec<Self> {
        let fields = view.fields().filter(|&field| is_row_label(view, field));
        fields.filter_map(|field| whole_numbers(view, field)).map(Self).collect()
    }

    /// Whether they show that the table was sorted or filtered.
    pub(super) fn are_left_over(&self) -> bool {
        !count_rows(&self.0)
    }

    /// Whether they are the same in each row, but that R counts from 1 and pandas from 0.
    pub(super) fn agree_with(&self, other: &Self) -> bool {
        [-1, 0, 1].into_iter().any(|shift| {
            self.0.iter().map(|label| label.saturating_add(shift)).eq(other.0.iter().copied())
        })
    }
}
