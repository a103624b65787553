//! From a file of any format to a table.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::content::Content;
use crate::error::Error;
use crate::grid::{Grid, ShortRows};
use crate::labels::Labelled;
use crate::number;
use crate::options::{DecimalMark, TableOptions};
use crate::remark::{Remark, Remarks};
use crate::sheet::{Origin, Sheet};
use crate::text::fold;

/// A rectangle of cells with a header, found among whatever else its file held.
#[derive(Debug)]
pub struct Table {
    pub(crate) path: PathBuf,
    pub(crate) grid: Grid,
    pub(crate) mark: Option<DecimalMark>,
    pub(crate) options: TableOptions,
    pub(crate) ranks: HashMap<String, HashMap<String, usize>>,
    /// The columns that were declared to hold categories.
    pub(crate) categorical: Vec<usize>,
    /// By their positions.
    pub(crate) labels: HashMap<usize, Labelled>,
    /// The spellings of a missing value that are for one field: its folded name, and the spelling.
    pub(crate) missing_in: Vec<(String, String)>,
}

impl Table {
    /// Reads a file as [`Content::read`] does, and finds its table.
    ///
    /// # Errors
    /// If the file cannot be read, or holds no sound table.
    pub fn read(
        path: &Path,
        options: &TableOptions,
        short_rows: ShortRows,
        remarks: Remarks<'_>,
    ) -> Result<Self, Error> {
        let sheet =
            Content::read(path, options, remarks)?.into_sheet(Sheet::is_tabular, remarks)?;
        Self::find(sheet, options, short_rows, remarks)
    }

    /// Finds the table among a sheet's titles and footnotes.
    ///
    /// # Errors
    /// If there is none, or its rows do not fit its header.
    pub fn find(
        mut sheet: Sheet,
        options: &TableOptions,
        short_rows: ShortRows,
        remarks: Remarks<'_>,
    ) -> Result<Self, Error> {
        sheet.remarks.drain(..).for_each(&mut *remarks);
        let short_rows = if sheet.is_text() { short_rows } else { ShortRows::Allow };
        sheet.grid.trim_to_table(&sheet.path, short_rows, remarks)?;
        Ok(Self::new(sheet, options))
    }

    /// The table whose header is a sheet's first row.
    pub fn whole(mut sheet: Sheet, options: &TableOptions) -> Self {
        sheet.grid.keep_whole();
        Self::new(sheet, options)
    }

    fn new(
        Sheet { path, grid, origin, ranks, mut labels, .. }: Sheet,
        options: &TableOptions,
    ) -> Self {
        let mark = match origin {
            Origin::Stored { has_fractions: true } | Origin::Memory => Some(DecimalMark::Point),
            Origin::Stored { .. } => number::detect_mark(&grid, b'\t', options.decimal_mark),
            Origin::Text { separator } => {
                number::detect_mark(&grid, separator, options.decimal_mark)
            }
        };
        let is_declared = |&column: &usize| {
            // Labelled codes say for themselves whether they are categories.
            let name = grid.cell(0, column);
            ranks.contains_key(name) && !labels.contains_key(name)
        };
        let categorical = (0..grid.width()).filter(is_declared).collect();
        let labels = (0..grid.width())
            .filter_map(|column| Some((column, labels.remove(grid.cell(0, column))?)))
            .collect();
        let missing_in =
            options.missing_by_column().map(|(name, word)| (fold(name), word.to_owned())).collect();
        Self { path, grid, mark, options: options.clone(), ranks, categorical, labels, missing_in }
    }

    /// Makes the header the first of the top rows to hold all these names, as when a row of group
    /// headings stands above it.
    pub fn skip_to_header(&mut self, names: &[&str], remarks: Remarks<'_>) {
        let holds = |row, name| {
            (0..self.grid.width()).any(|column| fold(self.grid.cell(row, column)) == fold(name))
        };
        if let Some(header @ 1..) = (0..(self.grid.height() - 1).min(10))
            .find(|&row| names.iter().all(|name| holds(row, name)))
        {
            remarks(Remark::Step(format!(
                "{}: the header is row {}.",
                self.path.display(),
                self.grid.row_number(header)
            )));
            self.grid.skip_rows(header);
        }
    }
}
