//! Reading the columns of measurements.

use std::collections::HashMap;

use hdmed_files::Error;
use hdmed_identity::internal::is_matched;
use hdmed_study::{DroppedKind, Metabolite, Notes, WarningKind};
use hdmed_table::{Cell, View, fold, quote};

use super::codes::warn_of_negative;
use super::variables::is_text;

/// The columns that hold both numbers and text, by their places among the metabolites. Whether that
/// is an error depends on whether they turn out to be compounds.
pub(super) struct Faults(Vec<Fault>);

struct Fault {
    place: usize,
    error: Error,
    /// Whether nearly all its cells are numbers, as a metabolite's are.
    is_stray: bool,
}

impl Faults {
    /// Removes those columns, or fails at the first that is matched.
    pub(super) fn settle(
        self,
        metabolites: &mut Vec<Metabolite>,
        notes: &mut Notes,
    ) -> Result<(), Error> {
        let (mut reasons, mut strays) = (HashMap::new(), Vec::new());
        for Fault { place, error, is_stray } in self.0 {
            if is_matched(&metabolites[place]) {
                return Err(error);
            }
            strays.extend(is_stray.then(|| error.to_string()));
            reasons.insert(
                metabolites[place].id().to_owned(),
                format!("it matches no compound, and holds text ({error})"),
            );
        }
        metabolites.retain(|metabolite| !reasons.contains_key(metabolite.id()));
        for dropped in
            notes.dropped.iter_mut().filter(|dropped| dropped.kind == DroppedKind::Metabolite)
        {
            reasons.remove(&dropped.id).into_iter().for_each(|reason| dropped.reason = reason);
        }
        if let Some(first) = strays.first() {
            let message = format!(
                "Columns that match no compound were left out for text among their numbers ({} in all), so they cannot mediate. The first: {first}.",
                strays.len()
            );
            notes.warn(WarningKind::Input, message);
        }
        Ok(())
    }
}

/// Reads the given fields for the given records. Fields of text, or with no name, are listed and
/// left out.
pub(super) fn read(
    view: View<'_>,
    fields: impl Iterator<Item = usize>,
    records: &[usize],
    notes: &mut Notes,
) -> Result<(Vec<Metabolite>, Faults), Error> {
    let (mut columns, mut read, mut faults) = (Vec::new(), Vec::new(), Vec::new());
    let texts =
        |field| records.iter().filter(|&&record| view.cell(record, field) == Cell::Text).count();
    let fields: Vec<_> = fields.collect();
    for (&field, values) in fields.iter().zip(view.numbers_of_each(&fields, records)) {
        let name = view.name(field);
        if name.is_empty() {
            notes.leave_out(
                DroppedKind::Metabolite,
                format!("number {} in {}", field + 1, view.path().display()),
                "it has no name",
            );
            continue;
        }
        if view.is_transposed() && ["total", "totals", "grand total", "sum"].contains(&&*fold(name))
        {
            notes.leave_out(DroppedKind::Metabolite, name, "it is a spreadsheet's summary row");
            continue;
        }
        match values.map_err(Error::from) {
            Err(_) if is_text(view, field, records) => {
                let example =
                    records.iter().find_map(|&record| view.given(record, field)).unwrap_or("");
                notes.leave_out(
                    DroppedKind::Metabolite,
                    name,
                    format!("it holds text, such as {}", quote(example)),
                );
            }
            Err(error) if texts(field) > 0 => {
                faults.push(Fault {
                    place: columns.len(),
                    error,
                    is_stray: 5 * texts(field) <= records.len(),
                });
                columns.push((name, vec![0.0; records.len()]));
                read.push(field);
            }
            values => {
                let values = values?;
                warn_of_negative(view, field, &values, notes);
                columns.push((name, values));
                read.push(field);
            }
        }
    }
    if columns.is_empty() {
        return Err(Error::in_file(
            view.path(),
            "the table has no metabolites: no other column holds numbers",
        ));
    }
    let mut metabolites = named_metabolites(columns);
    for (metabolite, field) in metabolites.iter_mut().zip(read) {
        for (row, &record) in records.iter().enumerate() {
            if metabolite.as_slice()[row].is_nan() && view.cell(record, field) == Cell::BelowLimit {
                metabolite.mark_below_limit(row);
            }
        }
    }
    Ok((metabolites, Faults(faults)))
}

/// Metabolites whose one compound is their header. A repeated header gets a number in its ID, so
/// that both columns are kept.
pub(crate) fn named_metabolites<'a>(
    columns: impl IntoIterator<Item = (&'a str, Vec<f64>)>,
) -> Vec<Metabolite> {
    let mut seen = HashMap::new();
    let named = columns.into_iter().map(|(name, values)| {
        let copies = *seen.entry(name).and_modify(|copies| *copies += 1).or_insert(1);
        let mut metabolite = Metabolite::new(
            if copies == 1 { name.to_owned() } else { format!("{name} #{copies}") },
            &values,
        );
        metabolite.set_compounds([name]);
        metabolite
    });
    named.collect()
}
