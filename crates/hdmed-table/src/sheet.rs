//! Rows of cells as they stand in a file, before any is taken for a header.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::cells::Cells;
use crate::error::Error;
use crate::grid::Grid;
use crate::labels::Labelled;
use crate::remark::Remark;
use crate::text::fold;

/// A sheet with one of these in its name is about the data, and does not hold it.
const NOTES: [&str; 9] = [
    "notes",
    "readme",
    "read me",
    "explanation",
    "legend",
    "contents",
    "instructions",
    "dictionary",
    "codebook",
];

/// The rows of a text file, or of one sheet of a workbook. Blank rows are not counted.
#[derive(Debug)]
pub struct Sheet {
    pub(crate) path: PathBuf,
    pub(crate) name: Option<String>,
    pub(crate) grid: Grid,
    pub(crate) origin: Origin,
    /// What to say if the sheet is used.
    pub(crate) remarks: Vec<Remark>,
    /// For each column of labelled codes, the folded labels and their places in the codes' order.
    pub(crate) ranks: HashMap<String, HashMap<String, usize>>,
    pub(crate) labels: HashMap<String, Labelled>,
}

/// What the cells were before they became text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Text {
        separator: u8,
    },
    /// Stored numbers are written with a point, whatever the file's locale.
    Stored {
        has_fractions: bool,
    },
    /// Typed columns, whose header is known and whose categories are declared.
    Memory,
}

impl Sheet {
    pub(crate) fn new(path: &Path, grid: Grid, origin: Origin) -> Self {
        let (remarks, ranks, labels) = Default::default();
        Self { path: path.to_owned(), name: None, grid, origin, remarks, ranks, labels }
    }

    /// Cuts numbered lines at their tabs, as for one section of a text file.
    ///
    /// # Errors
    /// If there are too many cells.
    pub fn of_lines<'a>(
        path: &Path,
        lines: impl IntoIterator<Item = (usize, &'a str)>,
    ) -> Result<Self, Error> {
        let rows = lines.into_iter().map(|(number, line)| (number, line.split('\t')));
        Ok(Self::new(path, collect(path, rows)?, Origin::Text { separator: b'\t' }))
    }

    /// A sheet of other numbered rows, whose numbers are written as this one's are.
    ///
    /// # Errors
    /// If there are too many cells.
    pub fn rearranged<'a>(
        &self,
        rows: impl IntoIterator<Item = (usize, impl Iterator<Item = &'a str>)>,
    ) -> Result<Self, Error> {
        let sheet = Self::new(&self.path, collect(&self.path, rows)?, self.origin);
        Ok(Self { name: self.name.clone(), ..sheet })
    }

    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The sheet's name, if it is in a workbook.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Whether the cells were cut from text, where a lost separator shifts the rest of a row.
    pub fn is_text(&self) -> bool {
        matches!(self.origin, Origin::Text { .. })
    }

    /// What a user should be told if the sheet is used.
    pub fn remarks(&self) -> &[Remark] {
        &self.remarks
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.grid.height()
    }

    /// A row's cells; none if there is no such row.
    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.grid.length(row)).map(move |column| self.text(row, column))
    }

    /// A cell's text, trimmed; empty if there is no such cell.
    pub fn text(&self, row: usize, column: usize) -> &str {
        self.grid.written(row, column)
    }

    /// A row's number in the file, counted from one.
    ///
    /// # Panics
    /// If there is no such row.
    pub fn row_number(&self, row: usize) -> usize {
        self.grid.row_number(row)
    }

    /// Whether it has the shape of a table, and is not named as notes are.
    pub fn is_tabular(&self) -> bool {
        let name = fold(self.name().unwrap_or(""));
        let is_wide = |&row: &usize| self.row(row).filter(|cell| !cell.is_empty()).nth(1).is_some();
        !NOTES.iter().any(|word| name.contains(word))
            && (0..self.height()).filter(is_wide).nth(1).is_some()
    }
}

pub(crate) fn collect<'a>(
    path: &Path,
    rows: impl IntoIterator<Item = (usize, impl Iterator<Item = &'a str>)>,
) -> Result<Grid, Error> {
    let mut cells = Cells::default();
    rows.into_iter().try_for_each(|(number, row)| cells.push_row(path, number, row))?;
    Ok(cells.into_grid())
}
