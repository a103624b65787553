//! MZmine's feature lists: one row a feature, and several columns for each file of spectra. They are
//! named `FILE Peak area` in the older export, and `datafile:FILE:area` in the newer.

use hdmed_table::Sheet;

use crate::delivery::layout::{Layout, find, headed, stem};
use crate::delivery::plan::Plan;
use crate::delivery::side::Side;

/// What stands before and after a file's name, in order of preference.
const MEASURES: [(&str, &str); 4] =
    [("", " Peak area"), ("datafile:", ":area"), ("", " Peak height"), ("datafile:", ":height")];
const NAMES: [&str; 3] = [
    "row identity (main ID)",
    "spectral_db_matches:compound_name",
    "compound_db_identity:compound_name",
];

pub(super) struct Mzmine;

impl Layout for Mzmine {
    fn name(&self) -> &'static str {
        "an MZmine feature list"
    }

    fn plan_assays(&self, sheet: &Sheet, _: &dyn Fn(&str) -> bool) -> Vec<(String, Plan)> {
        let name = |end: &str| end.rsplit([' ', ':']).next().unwrap_or(end).to_owned();
        MEASURES
            .into_iter()
            .filter_map(|measure| Some((name(measure.1), Self::plan_measure(sheet, measure)?)))
            .collect()
    }
}

impl Mzmine {
    fn plan_measure(sheet: &Sheet, measure: (&str, &str)) -> Option<Plan> {
        let (header, _) = find(sheet, &["row m/z", "row id", "mz"])?;
        let file = |column, (start, end): (&str, &str)| {
            let name = sheet.text(header, column).strip_prefix(start)?;
            let (file, rest) = name.split_at_checked(name.len().checked_sub(end.len())?)?;
            rest.eq_ignore_ascii_case(end).then_some(file)
        };
        let columns = |measure| {
            headed(sheet, header, 0).filter(move |&column| file(column, measure).is_some())
        };
        columns(measure).next()?;
        let mut samples = Side::new(columns(measure));
        samples.add("file", |column| file(column, measure).unwrap_or(""));
        samples.add("sample", |column| stem(file(column, measure).unwrap_or("")));
        samples.add("column", |column| sheet.text(header, column));

        let names: Vec<_> = NAMES
            .iter()
            .filter_map(|name| sheet.row(header).position(|cell| cell == *name))
            .collect();
        let is_of_row = |&column: &usize| {
            let name = sheet.text(header, column);
            !name.starts_with("datafile:")
                && !name.contains(" Peak ")
                && !name.contains(" Feature ")
        };
        let mut metabolites = Side::new(header + 1..sheet.height());
        metabolites.add("name", |row| {
            names
                .iter()
                .map(|&column| sheet.text(row, column))
                .find(|name| !name.is_empty())
                .unwrap_or("")
        });
        metabolites.add_columns(sheet, header, headed(sheet, header, 0).filter(is_of_row));
        metabolites.label_by(&["row id", "id", "row m/z", "mz"]);
        Some(Plan::samples_in_columns(header, samples, metabolites))
    }
}
