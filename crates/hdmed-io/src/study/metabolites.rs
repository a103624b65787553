//! Reading the columns of measurements.

use std::collections::HashMap;
use std::ops::Range;

use hdmed_files::Error;
use hdmed_identity::is_matched;
use hdmed_study::{DroppedKind, Metabolite, Notes, Text, WarningKind};
use hdmed_table::{Cell, View, fold, quote};

use super::replicates::Injections;
use super::variables::is_text;
use super::{codes, no_answers};
use crate::headers::Headers;

const HOLDS_TEXT: &str = "it holds text";

/// The metabolites of one table after another.
#[derive(Default)]
pub(super) struct MetaboliteColumns<'a> {
    pub(super) metabolites: Vec<Metabolite>,
    headers: Headers<'a>,
    faults: Vec<Fault>,
}

/// A column that holds both numbers and text. Whether that is an error depends on whether it turns out to
/// be a compound.
struct Fault {
    place: usize,
    error: Error,
    /// Whether nearly all its cells are numbers, as a metabolite's are.
    is_stray: bool,
}

impl<'a> MetaboliteColumns<'a> {
    /// Once they are matched: the metabolites without the faulty columns, or the fault of the first that is matched.
    pub(super) fn settle(self, notes: &mut Notes) -> Result<Vec<Metabolite>, Error> {
        let Self { mut metabolites, faults, .. } = self;
        let (mut reasons, mut strays) = (HashMap::new(), Vec::new());
        for Fault { place, error, is_stray } in faults {
            if is_matched(&metabolites[place]) {
                return Err(error);
            }
            strays.extend(is_stray.then(|| error.to_string()));
            reasons.insert(
                metabolites[place].id().to_owned(),
                Text::new(HOLDS_TEXT, format!("it matches no compound, and holds text ({error})")),
            );
        }
        metabolites.retain(|metabolite| !reasons.contains_key(metabolite.id()));
        for dropped in
            notes.dropped.iter_mut().filter(|dropped| dropped.kind == DroppedKind::Metabolite)
        {
            reasons.remove(&dropped.id).into_iter().for_each(|reason| dropped.reason = reason);
        }
        if let Some(first) = strays.first() {
            let message = Text::quoting(|audience| {
                format!(
                    "Columns that match no compound were left out for text among their numbers ({} in all), so they cannot mediate.{}",
                    strays.len(),
                    audience.aside(format_args!(" The first: {first}."))
                )
            });
            notes.warn(WarningKind::Input, message);
        }
        Ok(metabolites)
    }

    /// Adds the given fields for the given samples. Fields of text, or with no name, are listed and
    /// left out. Returns the places of the rest.
    pub(super) fn read(
        &mut self,
        view: View<'a>,
        fields: impl Iterator<Item = usize>,
        injections: &Injections,
        notes: &mut Notes,
    ) -> Result<Range<usize>, Error> {
        let (records, mut hidden) = (&injections.records[..], Vec::new());
        let (mut columns, mut read, first) = (Vec::new(), Vec::new(), self.metabolites.len());
        let texts = |field| {
            records.iter().filter(|&&record| view.cell(record, field) == Cell::Text).count()
        };
        let (fields, mut nameless) = (Vec::from_iter(fields), 0);
        for (&field, values) in fields.iter().zip(view.numbers_of_each(&fields, records)) {
            let name = view.name(field);
            if name.is_empty() {
                notes.leave_out(
                    DroppedKind::Metabolite,
                    format!("number {} in {}", field + 1, view.path().display()),
                    "it has no name",
                );
                nameless += usize::from(values.is_ok());
                continue;
            }
            if view.is_transposed()
                && ["total", "totals", "grand total", "sum"].contains(&&*fold(name))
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
                        Text::new(HOLDS_TEXT, format!("it holds text, such as {}", quote(example))),
                    );
                }
                Err(error) if texts(field) > 0 => {
                    self.faults.push(Fault {
                        place: first + columns.len(),
                        error,
                        is_stray: 5 * texts(field) <= records.len(),
                    });
                    columns.push((name, vec![0.0; records.len()]));
                    read.push(field);
                }
                values => {
                    let values = values?;
                    if !codes::warn_of_labelled(view, field, notes)
                        && let Some(code) = codes::warn_of_negative(view, field, &values, notes)
                    {
                        notes.proposals.push(no_answers::question(
                            &format!("{code} among the metabolites"),
                            [code.to_string()],
                        ));
                    }
                    hidden.extend(
                        codes::code_in_range(view, field, records, &values)
                            .map(|code| (name, code)),
                    );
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
        if nameless > 0 {
            let message = format!(
                "In {}, {nameless} of the metabolites have values but no name, and were left out. Name them, or they cannot mediate.",
                view.path().display()
            );
            notes.warn(WarningKind::Input, message);
        }
        if let Some(&(_, code)) = hidden.first() {
            codes::warn_of_code_in_range(hidden.iter().map(|own| own.0), code, notes);
        }
        for ((name, values), field) in columns.into_iter().zip(read) {
            let mut metabolite =
                self.headers.metabolite(name).with_values(injections.average(values));
            for (row, own) in injections.of_samples().enumerate() {
                if metabolite.as_slice()[row].is_nan()
                    && own.iter().any(|&record| view.cell(record, field) == Cell::BelowLimit)
                {
                    metabolite.mark_below_limit(row);
                }
            }
            self.metabolites.push(metabolite);
        }
        Ok(first..self.metabolites.len())
    }
}
