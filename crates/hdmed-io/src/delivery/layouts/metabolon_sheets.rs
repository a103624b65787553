//! Metabolon's newer workbooks: a sheet about the metabolites, one about the samples, and one of
//! measurements for each stage of processing.

use std::collections::HashMap;

use hdmed_files::Error;
use hdmed_table::{Content, Sheet};

use crate::delivery::layout::{Layout, column, headed};
use crate::delivery::plan::Plan;
use crate::delivery::side::Side;

/// First the values that are corrected for batches and keep their gaps.
const PREFERRED: [&str; 3] = ["batchnormalizeddata", "peakareadata", "batchnormimputeddata"];
const SAMPLES: &str = "samplemeta";
const SAMPLE_KEY: &str = "parent sample name";

pub(super) struct MetabolonSheets;

impl Layout for MetabolonSheets {
    fn name(&self) -> &'static str {
        "a Metabolon workbook"
    }

    fn plan_file(&self, content: &mut Content) -> Result<Option<(Sheet, Plan)>, Error> {
        let names = content.sheet_names();
        let named = |wanted: &str| names.iter().find(|name| letters(name).starts_with(wanted));
        let chosen =
            content.asked_sheet().or(PREFERRED.into_iter().find_map(named).map(String::as_str));
        let chosen = chosen.filter(|name| !letters(name).starts_with(SAMPLES)).map(str::to_owned);
        let (Some(chosen), Some(annotation)) = (chosen, named("chemicalannotation")) else {
            return Ok(None);
        };
        let sheet = content.sheet(&chosen)?;
        let Some(id) = column(&sheet, 0, &[SAMPLE_KEY]) else { return Ok(None) };

        let mut samples = Side::new(1..sheet.height());
        samples.add_columns(&sheet, 0, [id]);
        if let Some(name) = named(SAMPLES) {
            look_up(&mut samples, |row| sheet.text(row, id), &content.sheet(name)?, SAMPLE_KEY);
        }
        let mut metabolites = Side::new(headed(&sheet, 0, id + 1));
        metabolites.add("CHEM_ID", |column| sheet.text(0, column));
        look_up(
            &mut metabolites,
            |column| sheet.text(0, column),
            &content.sheet(annotation)?,
            "chem id",
        );
        Ok(Some((sheet, Plan::samples_in_rows(0, samples, metabolites))))
    }
}

fn letters(name: &str) -> String {
    name.to_lowercase().chars().filter(char::is_ascii_alphabetic).collect()
}

/// Adds the other columns of `facts`, from the row that holds each place's ID under the header `key`.
fn look_up<'a>(side: &mut Side, id: impl Fn(usize) -> &'a str, facts: &Sheet, key: &str) {
    let Some(key) = column(facts, 0, &[key]) else { return };
    let rows: HashMap<_, _> = (1..facts.height()).map(|row| (facts.text(row, key), row)).collect();
    for column in headed(facts, 0, 0).filter(|&column| column != key) {
        side.add(facts.text(0, column), |place| {
            rows.get(id(place)).map_or("", |&row| facts.text(row, column))
        });
    }
}
