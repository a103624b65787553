//! Tables of measurements, as laboratories and their programs deliver them.

mod controls;
mod layout;
mod layouts;
mod plan;
mod side;

use crate::assay::AssayChoice;
use std::path::Path;

use hdmed_files::Error;
use hdmed_files::noting;
use hdmed_study::Notes;
use hdmed_table::{Content, Sheet, ShortRows, Table, TableOptions, View};
use layouts::LAYOUTS;

pub(crate) use controls::is_control;

/// A file of samples or of measurements: a plain table, or a delivery made into one.
pub(crate) struct DataFile {
    pub(crate) table: Table,
    pub(crate) delivery: Option<Delivery>,
}

/// What a delivery says beyond its table.
pub(crate) struct Delivery {
    samples_in_columns: bool,
    /// So many fields describe the samples, the first by its ID. The metabolites follow.
    pub(crate) facts: usize,
    /// One row a metabolite, with its header in the first column.
    annotations: Table,
}

impl DataFile {
    /// In a workbook, takes the first sheet that is a delivery or `suits`. A sample that `is_of_study` is never taken for a blank.
    pub(crate) fn read(
        path: &Path,
        options: &TableOptions,
        suits: impl Fn(&Sheet) -> bool,
        (is_of_study, assay): (&dyn Fn(&str) -> bool, &AssayChoice<'_>),
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        let is_document = |start: &str| LAYOUTS.iter().any(|layout| layout.is_document(start));
        let mut content =
            Content::read_keeping_text(path, options, &is_document, &mut noting(notes))?;
        let is_sheet = assay.asked.is_some_and(|name| content.ask_for(name));
        assay.is_found.set(assay.is_found.get() || is_sheet);
        if let Some(frame) = options.frame(path).filter(|frame| !frame.assays().is_empty()) {
            assay.choose(
                path,
                &Vec::from_iter(frame.assays().iter().map(String::as_str)),
                notes,
            )?;
        }
        for layout in LAYOUTS {
            if let Some((sheet, plan)) = layout.plan_file(&mut content)? {
                content.tell_choice(&sheet, &mut noting(notes));
                return plan.carry_out(&sheet, layout.name(), options, is_of_study, notes);
            }
        }
        let plan = |sheet: &Sheet| {
            LAYOUTS
                .iter()
                .map(|layout| (layout.name(), layout.plan_assays(sheet, is_of_study)))
                .find(|own| !own.1.is_empty())
        };
        let sheet = content
            .into_sheet(|sheet| plan(sheet).is_some() || suits(sheet), &mut noting(notes))?;
        match plan(&sheet) {
            Some((name, mut plans)) => {
                let names = Vec::from_iter(plans.iter().map(|own| own.0.as_str()));
                let chosen = if is_sheet || names[0].is_empty() {
                    0
                } else {
                    assay.choose(path, &names, notes)?
                };
                plans.swap_remove(chosen).1.carry_out(&sheet, name, options, is_of_study, notes)
            }
            None => {
                let table = Table::find(sheet, options, ShortRows::Refuse, &mut noting(notes))?;
                Ok(Self { table, delivery: None })
            }
        }
    }

    /// A delivery with one record a sample. A plain table does not say which way up it is.
    pub(crate) fn by_sample(&self) -> Option<View<'_>> {
        let is_turned = self.delivery.as_ref()?.samples_in_columns;
        Some(if is_turned { self.table.by_columns(0) } else { self.table.by_rows() })
    }

    /// A delivery's own table of what its metabolites are.
    pub(crate) fn annotations(&self) -> Option<View<'_>> {
        Some(self.delivery.as_ref()?.annotations.by_rows())
    }

    /// How many of the first fields are known not to be metabolites.
    pub(crate) fn facts(&self) -> usize {
        self.delivery.as_ref().map_or(0, |delivery| delivery.facts)
    }
}

/// Whether a fifth of the cells near the top are numbers, as in no sheet of notes.
pub(crate) fn holds_measurements(sheet: &Sheet) -> bool {
    let cells =
        (0..sheet.height().min(100)).flat_map(|row| sheet.row(row)).filter(|cell| !cell.is_empty());
    let numbers = cells.clone().filter(|cell| cell.replace(',', ".").parse::<f64>().is_ok());
    sheet.is_tabular() && 5 * numbers.count() >= cells.count()
}
