//! What a layout of deliveries provides.

use hdmed_files::Error;
use hdmed_table::{Content, Sheet, fold_header};

use super::plan::Plan;

/// A layout knows itself either by one sheet or by the whole file. `None` means some other layout.
pub(super) trait Layout: Sync {
    /// What the file is, as in "it was read as ...".
    fn name(&self) -> &'static str;

    fn plan_sheet(&self, _: &Sheet) -> Option<Plan> {
        None
    }

    /// For a sheet that may hold several sets of values, each one's name and plan, the default first. `is_of_study` knows the samples' IDs.
    fn plan_assays(
        &self,
        sheet: &Sheet,
        _is_of_study: &dyn Fn(&str) -> bool,
    ) -> Vec<(String, Plan)> {
        Vec::from_iter(self.plan_sheet(sheet).map(|plan| (String::new(), plan)))
    }

    /// Whether text that starts so is this layout's, and is to be kept whole for [`plan_file`](Self::plan_file).
    fn is_document(&self, _: &str) -> bool {
        false
    }

    /// Returns the sheet of measurements too, for a file of several sheets or sections.
    fn plan_file(&self, _: &mut Content) -> Result<Option<(Sheet, Plan)>, Error> {
        Ok(None)
    }
}

/// Titles and facts about the samples take at most so many rows above a header.
pub(super) const TOP_ROWS: usize = 100;
/// Facts take at most so many columns before the measurements.
pub(super) const FIRST_COLUMNS: usize = 200;

/// The first of a row's first columns to be headed by one of these names, which are in folded form.
pub(super) fn column(sheet: &Sheet, row: usize, names: &[&str]) -> Option<usize> {
    let is_word = |cell: &str| cell.starts_with(char::is_alphabetic);
    sheet
        .row(row)
        .take(FIRST_COLUMNS)
        .position(|cell| is_word(cell) && names.contains(&&*fold_header(cell)))
}

/// The first such cell near the top, as its row and its column.
pub(super) fn find(sheet: &Sheet, names: &[&str]) -> Option<(usize, usize)> {
    (0..sheet.height().min(TOP_ROWS)).find_map(|row| Some((row, column(sheet, row, names)?)))
}

/// The columns from `first` on that have a header in this row.
pub(super) fn headed(sheet: &Sheet, row: usize, first: usize) -> impl Iterator<Item = usize> {
    sheet
        .row(row)
        .enumerate()
        .skip(first)
        .filter(|(_, cell)| !cell.is_empty())
        .map(|(column, _)| column)
}

/// A text's lines with their numbers, for any line ending.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines().flat_map(|line| line.split('\r')))
}

/// The name of a file of spectra, without its folders and its ending.
pub(super) fn stem(file: &str) -> &str {
    let name = file.rsplit(['/', '\\']).next().unwrap_or(file);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

/// The sign that ends an adduct such as `[M+H]+`, which tells the ion mode.
pub(super) fn charge_sign(adduct: &str) -> &str {
    adduct.strip_suffix(['+', '-']).map_or("", |start| &adduct[start.len()..])
}
