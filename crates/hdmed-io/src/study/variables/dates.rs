//! Dates and lengths of time among the variables.

use std::collections::BTreeSet;

use hdmed_files::Error;
use hdmed_study::Notes;
use hdmed_table::{View, quote};

use super::is_text;

/// With no more dates than this, each of several samples, they are batches.
const MOST_BATCHES: usize = 10;
const FEWEST_IN_BATCH: usize = 4;

/// A field's days, if it holds dates or lengths of time. Only an exposure or a covariate may be a date, as its origin does not matter.
pub(in crate::study) fn days(
    view: View<'_>,
    field: usize,
    records: &[usize],
    is_predictor: bool,
    notes: &mut Notes,
) -> Result<Option<Vec<f64>>, Error> {
    if view.holds_categories(field) || !is_text(view, field, records) {
        return Ok(None);
    }
    let (name, texts) = (
        quote(view.name(field)),
        BTreeSet::from_iter(records.iter().filter_map(|&record| view.given(record, field))),
    );
    if texts.len() <= MOST_BATCHES.min(records.len() / FEWEST_IN_BATCH) {
        return Ok(None);
    } else if let Some(days) = view.durations(field, records)? {
        notes.record(format!("The durations in {name} were read as days."));
        return Ok(Some(days));
    }
    let dates = view.dates(field, records)?;
    if dates.is_some() && !is_predictor {
        let message = format!(
            "{name} holds dates, and a length of time is needed; subtract the date of entry or of birth from it"
        );
        return Err(Error::in_file(view.path(), message));
    } else if dates.is_some() {
        notes.method(format!("The dates in {name} were fitted as numbers of days."));
    }
    Ok(dates)
}
