//! One row a metabolite, with rows of facts about the samples above the header. Each is labelled in the last column before the samples.

use hdmed_identity::NAME_COLUMNS;
use hdmed_table::Sheet;
use std::collections::HashSet;

use crate::delivery::layout::{FIRST_COLUMNS, Layout, TOP_ROWS, headed};
use crate::delivery::plan::Plan;
use crate::delivery::side::Side;

pub(super) struct FactsAbove;

impl Layout for FactsAbove {
    fn name(&self) -> &'static str {
        "a table with facts about the samples above its header"
    }

    fn plan_assays(
        &self,
        sheet: &Sheet,
        is_of_study: &dyn Fn(&str) -> bool,
    ) -> Vec<(String, Plan)> {
        Vec::from_iter(plan(sheet, is_of_study).map(|plan| (String::new(), plan)))
    }
}

fn plan(sheet: &Sheet, is_of_study: &dyn Fn(&str) -> bool) -> Option<Plan> {
    let first_filled = |row| headed(sheet, row, 0).next();
    // Any title has fewer cells.
    let top =
        (0..sheet.height().min(TOP_ROWS)).find(|&row| headed(sheet, row, 0).nth(2).is_some())?;
    let corner = first_filled(top).filter(|corner| (1..FIRST_COLUMNS).contains(corner))?;
    let header =
        (top..sheet.height().min(TOP_ROWS)).find(|&row| first_filled(row) != Some(corner))?;
    // A header whose first cell is blank has numbers right under it, be they values or row numbers, and is no fact.
    let is_word = |column| sheet.text(header, column).contains(char::is_alphabetic);
    (is_word(corner) && (0..corner).any(is_word)).then_some(())?;
    let mut samples = Side::new(headed(sheet, header, corner + 1));
    samples.add("Sample", |column| sheet.text(header, column));
    samples.add_rows(sheet, corner, top..header);
    // Headings of groups of metabolites can have the same shape, but hold no sample IDs.
    let holds_ids = |fact: &(String, Vec<String>)| {
        let known = HashSet::<_>::from_iter(fact.1.iter().filter(|id| is_of_study(id))).len();
        known >= 20 || 2 * known > fact.1.len()
    };
    let is_of_values = |column: &usize| {
        sheet.text(header, *column).contains('.')
            && sheet.text(header, *column).parse::<f64>().is_ok()
    };
    (samples.facts.iter().any(holds_ids)
        && !samples.places.iter().any(is_of_values)
        && (header > top + 1 || corner > 1 || holds_ids(&samples.facts[0])))
    .then_some(())?;
    let mut metabolites = Side::new(header + 1..sheet.height());
    metabolites.add_columns(sheet, header, 0..=corner);
    metabolites.label_by_name(sheet, &NAME_COLUMNS);
    Some(Plan::samples_in_columns(header, samples, metabolites))
}
