//! Reading the columns of measurements.

use std::collections::HashMap;

use hdmed_sampler::{DroppedKind, Metabolite, Notes};

use super::variables::{is_text, numbers};
use crate::Error;
use crate::error::quote;
use crate::table::View;

/// Reads the given fields for the given records. Fields of text, or with no name, are listed and
/// left out. A repeated name gets a number, so that both columns are kept.
pub(super) fn read(
    view: View<'_>,
    fields: impl Iterator<Item = usize>,
    records: &[usize],
    notes: &mut Notes,
) -> Result<Vec<(usize, Metabolite)>, Error> {
    let (mut metabolites, mut seen) = (Vec::new(), HashMap::new());
    for field in fields {
        let name = view.name(field);
        if name.is_empty() {
            notes.leave_out(
                DroppedKind::Metabolite,
                format!("number {} in {}", field + 1, view.path().display()),
                "it has no name",
            );
            continue;
        }
        let values = match numbers(view, field, records, notes) {
            Err(_) if is_text(view, field, records) => {
                let example = records
                    .iter()
                    .map(|&record| view.text(record, field))
                    .find(|text| !text.is_empty());
                notes.leave_out(
                    DroppedKind::Metabolite,
                    name,
                    format!("it holds text, such as {}", quote(example.unwrap_or(""))),
                );
                continue;
            }
            values => values?,
        };
        let copies = seen.entry(name).and_modify(|copies| *copies += 1).or_insert(1);
        let mut metabolite = Metabolite::new(
            if *copies == 1 { name.to_owned() } else { format!("{name} #{copies}") },
            &values,
        );
        metabolite.set_compounds([name]);
        metabolites.push((field, metabolite));
    }
    Ok(metabolites)
}
