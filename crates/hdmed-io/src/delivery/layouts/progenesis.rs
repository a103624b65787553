//! Progenesis QI's compound measurements: one row a feature, under three rows of headers. The first
//! names the blocks of samples, the second their groups, and the third the columns.

use hdmed_table::{Sheet, fold_header};

use crate::delivery::layout::{Layout, column, headed};
use crate::delivery::plan::Plan;
use crate::delivery::side::Side;

pub(super) struct Progenesis;

/// The blocks of samples, in order of preference.
const BLOCKS: [&str; 3] = ["normalised abundance", "normalized abundance", "raw abundance"];

/// The columns that may follow the last block, in an export with identifications.
const AFTER: [&str; 3] = ["accepted id", "accepted compound id", "accepted description"];

impl Layout for Progenesis {
    fn name(&self) -> &'static str {
        "a Progenesis QI export"
    }

    fn plan_assays(&self, sheet: &Sheet, _: &dyn Fn(&str) -> bool) -> Vec<(String, Plan)> {
        BLOCKS
            .into_iter()
            .filter_map(|block| Some((block.to_owned(), Self::plan_block(sheet, block)?)))
            .collect()
    }
}

impl Progenesis {
    fn plan_block(sheet: &Sheet, block: &str) -> Option<Plan> {
        let is_header = |&row: &usize| column(sheet, row, &["compound"]) == Some(0);
        let header = (1..sheet.height().min(3)).find(is_header)?;
        let folded = |row, column| fold_header(sheet.text(row, column));
        let start = headed(sheet, 0, 0).find(|&column| folded(0, column) == block)?;
        let after =
            headed(sheet, header, start).find(|&column| AFTER.contains(&&*folded(header, column)));
        let width = after.unwrap_or(sheet.row(header).len());
        // A program that saved the file again may have repeated a block's name over all its columns.
        let next = headed(sheet, 0, start).find(|&column| folded(0, column) != folded(0, start));
        let mut samples = Side::new(
            headed(sheet, header, start)
                .take_while(|&column| column < next.unwrap_or(width).min(width)),
        );
        samples.add("Sample", |column| sheet.text(header, column));
        if header > 1 {
            let group = |column| {
                (start..=column).rev().map(|own| sheet.text(1, own)).find(|name| !name.is_empty())
            };
            samples.add("Group", |column| group(column).unwrap_or(""));
        }

        let mut metabolites = Side::new(header + 1..sheet.height());
        metabolites.add("feature", |row| sheet.text(row, 0));
        if let Some(name) =
            headed(sheet, header, 0).find(|&column| folded(header, column) == AFTER[2])
        {
            metabolites.add("name", |row| sheet.text(row, name));
        }
        if let Some(id) =
            headed(sheet, header, 0).find(|&column| folded(header, column) == AFTER[1])
        {
            metabolites.add("database identifier", |row| sheet.text(row, id));
        }
        // A neutral mass rests on several adducts, and the m/z beside it may be that of any.
        if let [Some(neutral), Some(mz)] =
            ["neutral mass (da)", "m/z"].map(|name| column(sheet, header, &[name]))
        {
            metabolites.add("mz", |row| {
                if sheet.text(row, neutral).is_empty() { sheet.text(row, mz) } else { "" }
            });
        }
        metabolites.add_columns(sheet, header, 1..headed(sheet, 0, 0).next()?);
        Some(Plan::samples_in_columns(header, samples, metabolites))
    }
}
