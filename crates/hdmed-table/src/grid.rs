//! Rows of cells, and finding the table among them.

use std::borrow::Cow;
use std::path::Path;

use crate::cells::{Cells, Decimal, PackedCells};
use crate::columns::FrameCells;
use crate::digits::Digits;
use crate::error::Error;
use crate::remark::{Remark, Remarks};
use crate::rows::{Row, Rows};
use crate::text::quote;

/// Whether a row may stop before the header does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShortRows {
    /// In a table of measurements, a lost cell would shift values into the wrong columns.
    Refuse,
    /// The missing cells are empty.
    Allow,
}

#[derive(Debug)]
enum Store {
    /// A file's cells.
    Packed { cells: PackedCells, digits: Digits },
    /// A row is found by its number, and a cell by its position.
    Typed(FrameCells),
}

/// Trimmed cells. Blank rows are not kept.
#[derive(Debug)]
pub(crate) struct Grid {
    store: Store,
    rows: Rows,
    /// The positions of the columns that hold anything.
    columns: Vec<usize>,
}

impl Cells {
    pub(crate) fn into_grid(self) -> Grid {
        let (packed, rows) = self.into_parts();
        Grid::new(packed, rows)
    }
}

impl Grid {
    pub(crate) fn new(cells: PackedCells, rows: Rows) -> Self {
        let store = Store::Packed { cells, digits: Digits::new(rows.len()) };
        Self { store, rows, columns: Vec::new() }
    }

    pub(crate) fn of_columns(columns: FrameCells) -> Self {
        let width = columns.width();
        let mut rows = Rows::default();
        (0..columns.height())
            .filter(|&number| (0..width).any(|position| !columns.is_empty(number, position)))
            .for_each(|number| rows.push(number, width));
        Self { store: Store::Typed(columns), rows, columns: Vec::new() }
    }

    #[inline]
    pub(crate) fn typed(&self) -> Option<&FrameCells> {
        if let Store::Typed(columns) = &self.store { Some(columns) } else { None }
    }

    #[inline]
    fn raw(&self, row: &Row, position: usize) -> &str {
        row.cell(position).map_or("", |cell| match &self.store {
            Store::Packed { cells, digits } => cells.word(cell).unwrap_or_else(|| {
                let (position, width) =
                    (cell - row.cells.start, |place: usize| self.rows.stored(place).cells.len());
                let write = |row: usize, text: &mut String| {
                    if position < width(row)
                        && let Some(decimal) =
                            cells.decimal(self.rows.stored(row).cells.start + position)
                    {
                        decimal.write(text);
                    }
                };
                digits.get((row.place, position), width, write)
            }),
            Store::Typed(columns) => columns.text(row.number, cell - row.cells.start),
        })
    }

    fn is_filled(&self, row: &Row, position: usize) -> bool {
        row.cell(position).is_some_and(|cell| match &self.store {
            Store::Packed { cells, .. } => cells.word(cell) != Some(""),
            Store::Typed(columns) => !columns.is_empty(row.number, cell - row.cells.start),
        })
    }

    fn filled<'a>(&'a self, row: &'a Row) -> impl DoubleEndedIterator<Item = usize> + 'a {
        (0..row.indent + row.cells.len()).filter(|&position| self.is_filled(row, position))
    }

    /// Removes titles, footnotes and empty columns, and checks that what remains is a rectangle.
    pub(crate) fn trim_to_table(
        &mut self,
        path: &Path,
        short_rows: ShortRows,
        remarks: Remarks<'_>,
    ) -> Result<(), Error> {
        let header = self.find_header().ok_or_else(|| {
            Error::in_file(path, "there is no table with a header and rows under it")
        })?;
        let is_remark = |row: &Row| {
            short_rows == ShortRows::Refuse
                && row.cells.len() == 1
                && self.rows.at(header).cells.len() > 2
        };
        let end = self.rows.iter().rposition(|row| !is_remark(&row)).map_or(0, |last| last + 1);
        for row in (0..header).chain(end..self.rows.len()) {
            let row = &self.rows.at(row);
            let text = self.filled(row).next().map_or("", |position| self.raw(row, position));
            remarks(Remark::RowPassedOver {
                path: path.display().to_string(),
                row: row.number,
                cell: quote(text),
            });
        }
        self.rows.keep(header..end);
        let Some(header) = self.rows.get(0) else { return Ok(()) };
        if self.rows.len() == 1 {
            return Err(Error::in_file(path, "the table has a header but no rows"));
        }
        let named = header.cells.len();
        let body = || self.rows.iter().skip(1);
        if body().all(|row| row.cells.len() == named + 1)
            && body().any(|row| self.is_filled(&row, named))
        {
            self.rows.indent_first();
        }
        let header = self.rows.at(0);
        let width = self.filled(&header).next_back().map_or(0, |last| last + 1);
        let full_width = named + header.indent;
        for row in self.rows.iter().skip(1) {
            let too_long = self.filled(&row).next_back().is_some_and(|last| last >= full_width);
            if too_long || (short_rows == ShortRows::Refuse && row.cells.len() < width) {
                let message = format!(
                    "the row has {} cells, but the header has {full_width}; look for a lost or stray separator",
                    row.cells.len()
                );
                return Err(Error::in_row(path, row.number, message));
            }
        }
        self.columns = (0..full_width)
            .filter(|&position| self.rows.iter().any(|row| self.is_filled(&row, position)))
            .collect();
        Ok(())
    }

    /// Takes the first row for the header, and keeps all its columns.
    pub(crate) fn keep_whole(&mut self) {
        self.columns = (0..self.length(0)).collect();
    }

    /// How many cells a row was written with.
    pub(crate) fn length(&self, row: usize) -> usize {
        self.rows.get(row).map_or(0, |row| row.cells.len())
    }

    /// A cell by its place in the file's row, whichever columns are kept.
    pub(crate) fn written(&self, row: usize, position: usize) -> &str {
        self.rows.get(row).map_or("", |row| self.raw(&row, position))
    }

    /// The first row that is about as full as the fullest near the top. Titles are much emptier.
    fn find_header(&self) -> Option<usize> {
        if self.typed().is_some() {
            return self.rows.get(0).map(|_| 0);
        }
        let filled: Vec<_> =
            self.rows.iter().take(50).map(|row| self.filled(&row).count()).collect();
        let mut ranked = filled.clone();
        ranked.sort_unstable();
        let usual = *ranked.get(ranked.len() * 3 / 4)?;
        let is_comment =
            |row: usize| self.raw(&self.rows.at(row), 0).starts_with('#') && filled[row] < usual;
        (0..filled.len()).find(|&row| {
            filled[row] >= usual.min(2) && 4 * (filled[row] + 1) > 3 * usual && !is_comment(row)
        })
    }

    /// The number of rows, the header included.
    pub(crate) fn height(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn width(&self) -> usize {
        self.columns.len()
    }

    /// Row zero is the header.
    pub(crate) fn cell(&self, row: usize, column: usize) -> &str {
        self.columns.get(column).map_or("", |&position| self.raw(&self.rows.at(row), position))
    }

    /// The same text, for a cell that is read only once. A number's is not kept.
    pub(crate) fn uncached_cell(&self, row: usize, column: usize) -> Cow<'_, str> {
        if let Store::Packed { cells, .. } = &self.store
            && let Some(decimal) =
                self.rows.at(row).cell(self.columns[column]).and_then(|cell| cells.decimal(cell))
        {
            let mut text = String::new();
            decimal.write(&mut text);
            return text.into();
        }
        self.cell(row, column).into()
    }

    /// A cell's number, if it is held as one and need not be parsed. A file's `1.234` is one only if points are `decimal`.
    #[inline(always)]
    pub(crate) fn number(
        &self,
        row: usize,
        column: usize,
        are_points_decimal: bool,
    ) -> Option<f64> {
        let row = &self.rows.at(row);
        let cell = row.cell(*self.columns.get(column)?)?;
        match &self.store {
            Store::Packed { cells, .. } => cells
                .decimal(cell)
                .filter(|own| are_points_decimal || own.is_whole())
                .map(Decimal::value),
            Store::Typed(columns) => columns.number(row.number, cell - row.cells.start),
        }
    }

    pub(crate) fn skip_rows(&mut self, count: usize) {
        self.rows.keep(count..self.rows.len());
    }

    pub(crate) fn row_number(&self, row: usize) -> usize {
        self.rows.at(row).number
    }

    /// Whether a cell below the header was written with a comma.
    pub(crate) fn has_comma(&self) -> bool {
        let Store::Packed { cells, .. } = &self.store else { return false };
        cells.has_comma_from(self.rows.get(1).map_or(0, |row| row.cells.start))
    }
}
