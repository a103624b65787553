//! An exposure that is below its limit of detection in some samples. Those are the least exposed, and not missing.

use std::collections::BTreeSet;
use std::f64::consts::SQRT_2;

use hdmed_files::Error;
use hdmed_study::{Notes, Text, WarningKind};
use hdmed_table::{Cell, View, some_of};

/// With fewer different numbers than this the column may be one of codes or of classes, and no measurement.
const FEWEST_VALUES: usize = 4;

/// The field's numbers, with the limit over the root of two where a cell is like `<0.1` or `<LOD`. `None` if there
/// is no such cell, or the field is not a concentration.
pub(super) fn fill(
    view: View<'_>,
    field: usize,
    records: &[usize],
    notes: &mut Notes,
) -> Result<Option<Vec<f64>>, Error> {
    let is = |record: usize, cell| view.cell(record, field) == cell;
    let low =
        Vec::from_iter(records.iter().copied().filter(|&record| is(record, Cell::BelowLimit)));
    if low.is_empty() || records.iter().any(|&record| is(record, Cell::Text)) {
        return Ok(None);
    }
    let mut values = view.numbers(field, records)?;
    let known = BTreeSet::from_iter(
        values.iter().filter(|value| **value > 0.0).map(|value| value.to_bits()),
    );
    let Some(least) = known
        .first()
        .filter(|_| known.len() >= FEWEST_VALUES && !values.iter().any(|&value| value < 0.0))
    else {
        return Ok(None);
    };
    let stated = |record| limit_in(view.text(record, field));
    // A cell that states no limit is below the least that was measured, or that another states.
    let unstated =
        low.iter().filter_map(|&record| stated(record)).fold(f64::from_bits(*least), f64::min);
    let mut limits = BTreeSet::new();
    for (value, &record) in
        values.iter_mut().zip(records).filter(|pair| is(*pair.1, Cell::BelowLimit))
    {
        let limit = stated(record).unwrap_or(unstated);
        *value = limit / SQRT_2;
        limits.insert(limit.to_string());
    }
    let whence = if low.iter().all(|&record| stated(record).is_some()) {
        ""
    } else {
        ", where none is stated the least value measured"
    };
    let told = format!(
        "{} is below its limit of detection in {} of the samples, as {}. They are kept, at the limit ({}{whence}) over the root of 2.",
        view.name(field),
        low.len(),
        some_of(BTreeSet::from_iter(low.iter().map(|&record| view.text(record, field)))),
        Vec::from_iter(limits.into_iter().take(5)).join(", "),
    );
    // A limit that no cell states is one person's exposure.
    let shared = format!(
        "{} is below its limit of detection in {} of the samples. They are kept, at the limit{whence}{} over the root of 2.",
        view.name(field),
        low.len(),
        if whence.is_empty() { "" } else { "," }
    );
    let told = Text::new(shared, told);
    if 2 * low.len() > records.len() {
        notes.warn(WarningKind::Input, told.map(|told| format!("{told} With so many, the effect owes much to that choice; consider a column that says whether it was detected.")));
    } else {
        notes.method(told);
    }
    Ok(Some(values))
}

/// The number in `<0.1`, `< 0,1` or `<LOD (0.1)`.
fn limit_in(text: &str) -> Option<f64> {
    let start =
        text.find(|letter: char| letter.is_ascii_digit() || letter == '.' || letter == ',')?;
    let number = text[start..].split([' ', ')']).next()?.replace(',', ".");
    number.parse().ok().filter(|limit: &f64| *limit > 0.0 && limit.is_finite())
}
