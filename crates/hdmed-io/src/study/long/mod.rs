//! Tables with one row for each sample and metabolite.

mod labels;
mod roles;

use std::collections::HashSet;

use hdmed_files::Error;
use hdmed_identity::describes_metabolites;
use hdmed_study::{Notes, Text};
use hdmed_table::{Cell, Table, View, quote};

use self::labels::Labels;
use self::roles::{Roles, SampleColumn};
use crate::assay::AssayChoice;

/// A table that would be mostly gaps is not a long one.
const MOST_CELLS_PER_ROW: usize = 20;
/// Olink has some proteins on several panels, under one name and these IDs.
const ASSAY_IDS: &[&str] = &["olinkid", "olink id"];

/// A long table with its records in a grid.
struct Pivot<'a> {
    view: View<'a>,
    roles: Roles,
    samples: Labels<'a>,
    metabolites: Labels<'a>,
    /// Each column's sample, and its record for each metabolite, or zero. A pair that is there twice gives its sample a second
    /// column, as another injection.
    columns: Vec<(usize, Vec<u32>)>,
}

/// The table with one row a metabolite, if it is a long one. `ids` are the samples', in loose form.
pub(super) fn widen(
    table: &Table,
    ids: &HashSet<String>,
    assay: &AssayChoice<'_>,
    notes: &mut Notes,
) -> Result<Option<Table>, Error> {
    Pivot::new(table.by_rows(), &SampleColumn::Holds(ids))
        .map(|pivot| pivot.wide(table, assay, notes))
        .transpose()
}

/// The table of samples and that of metabolites, if this is a long one that repeats the study's `variables` beside each value.
pub(super) fn split(
    table: &Table,
    (id_column, variables): (Option<&str>, &[usize]),
    assay: &AssayChoice<'_>,
    notes: &mut Notes,
) -> Result<Option<[Table; 2]>, Error> {
    let view = table.by_rows();
    let id_field = id_column.and_then(|name| view.field(name).ok());
    let Some(mut pivot) = Pivot::new(view, &SampleColumn::Beside(id_field, variables))
        .filter(|_| !variables.is_empty())
    else {
        return Ok(None);
    };
    if let Some((record, &field)) =
        variables.iter().find_map(|field| Some((pivot.samples.varies(view, *field)?, field)))
    {
        let message = format!(
            "this is a long table, and the sample {} has another value here than in its first row. If these are different visits, name a column that tells each sample apart (`sample_id`)",
            quote(view.text(record, pivot.roles.sample))
        );
        return Err(view.error(record, field, message).into());
    }
    let is_of_sample = |field: &usize| {
        *field != pivot.roles.sample && pivot.samples.varies(view, *field).is_none()
    };
    let fields =
        Vec::from_iter([pivot.roles.sample].into_iter().chain(view.fields().filter(is_of_sample)));
    // A person's height is no set of the metabolites' values.
    pivot.roles.values.retain(|field| !fields.contains(field));
    if pivot.roles.values.is_empty() {
        return Ok(None);
    }
    let records = [0].into_iter().chain(pivot.samples.firsts.iter().map(|own| own.1));
    let mut samples = table.builder();
    for record in records {
        samples.add_cells(record, fields.iter().map(|&field| Some((record, field))))?;
    }
    Ok(Some([samples.finish(), pivot.wide(table, assay, notes)?]))
}

impl<'a> Pivot<'a> {
    fn new(view: View<'a>, sample_column: &SampleColumn<'_>) -> Option<Self> {
        let roles = roles::find(view, sample_column)?;
        let (mut samples, mut metabolites) = rayon::join(
            || Labels::new(view, roles.sample, None),
            || Labels::new(view, roles.name, view.any_of(ASSAY_IDS)),
        );
        samples.merge_spellings(&metabolites.codes);
        metabolites.merge_spellings(&samples.codes);
        let (height, most) = (metabolites.firsts.len(), MOST_CELLS_PER_ROW * samples.codes.len());
        let (mut columns, mut of_samples) =
            (Vec::<(usize, Vec<u32>)>::new(), vec![Vec::<usize>::new(); samples.firsts.len()]);
        for (record, (&sample, &row)) in
            view.records().zip(samples.codes.iter().zip(&metabolites.codes))
        {
            let (own, row) = (&mut of_samples[sample as usize], row as usize);
            let copy = own.partition_point(|&column| columns[column].1[row] != 0);
            if copy == own.len() {
                (height * (columns.len() + 1) <= most).then_some(())?;
                own.push(columns.len());
                columns.push((sample as usize, vec![0; height]));
            }
            columns[own[copy]].1[row] = record as u32;
        }
        (height >= 2).then_some(Self { view, roles, samples, metabolites, columns })
    }

    fn wide(
        self,
        table: &Table,
        assay: &AssayChoice<'_>,
        notes: &mut Notes,
    ) -> Result<Table, Error> {
        let Self { view, roles: Roles { sample, name, values }, samples, metabolites, columns } =
            self;
        drop(samples.codes);
        let value = match assay
            .asked
            .and_then(|asked| view.field(asked).ok())
            .filter(|field| ![sample, name].contains(field) && !values.contains(field))
        {
            Some(field) => {
                assay.is_found.set(true);
                field
            }
            None => {
                values[assay.choose(
                    view.path(),
                    &Vec::from_iter(values.iter().map(|&field| view.name(field))),
                    notes,
                )?]
            }
        };
        // Text where a number should be is told of in the file's own row.
        if let Some(record) = view.records().find(|&record| view.cell(record, value) == Cell::Text)
        {
            view.number(record, value)?;
        }
        let is_fact = |&field: &usize| {
            ![sample, name, value].contains(&field)
                && (describes_metabolites(view.name(field))
                    || view.cell(metabolites.firsts[0].1, field) == Cell::Text)
                && metabolites.varies(view, field).is_none()
        };
        let facts = Vec::from_iter([name].into_iter().chain(view.fields().filter(is_fact)));
        let [of, by_sample, by_name] = [value, sample, name].map(|field| quote(view.name(field)));
        notes.record(format!(
            "{} is a long table, of {of} for each {by_sample} and {by_name}.",
            view.path().display()
        ));
        if let Some([first, other]) = samples.respelt.or(metabolites.respelt) {
            notes.record(Text::quoting(|audience| {
                format!(
                    "There, names that differ only in case or spacing were taken for one{}.",
                    audience.aside(format_args!(", such as {} and {}", quote(first), quote(other)))
                )
            }));
        }
        drop(metabolites.codes);
        let header = facts
            .iter()
            .map(|&field| view.name(field))
            .chain(columns.iter().map(|own| samples.firsts[own.0].0));
        let mut wide = table.builder();
        wide.add_texts(header)?;
        for (row, &(_, first)) in metabolites.firsts.iter().enumerate() {
            let values = columns
                .iter()
                .map(|own| Some((own.1[row] as usize, value)).filter(|cell| cell.0 != 0));
            wide.add_cells(first, facts.iter().map(|&field| Some((first, field))).chain(values))?;
        }
        Ok(wide.finish())
    }
}
