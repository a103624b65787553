//! From a file of any format to a table.

use std::path::{Path, PathBuf};

use hdmed_sampler::Notes;

use super::{DecimalMark, Grid, ShortRows, TableOptions, delimited, fold, number, workbook};
use crate::{Error, source};

/// A file's content, before anything is assumed of its layout.
pub(crate) enum Content {
    Text(String),
    Workbook { bytes: Vec<u8>, sheet: Option<String> },
}

impl Content {
    pub(crate) fn read(
        path: &Path,
        options: &TableOptions,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        let (file, sheet) = workbook::split_sheet(path);
        let bytes = source::read_bytes(&file, notes)?;
        if workbook::is_workbook(&bytes) {
            Ok(Self::Workbook { bytes, sheet: sheet.map(str::to_owned) })
        } else if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            Err(Error::in_file(
                path,
                "this is an old or password-protected Excel file; save it as xlsx or CSV",
            ))
        } else if sheet.is_some() {
            Err(Error::in_file(path, "only an xlsx workbook has sheets"))
        } else {
            source::decode(path, bytes, options.encoding.as_deref(), notes).map(Self::Text)
        }
    }
}

pub(crate) struct Table {
    pub(super) path: PathBuf,
    pub(super) grid: Grid,
    pub(super) mark: Option<DecimalMark>,
    pub(super) options: TableOptions,
}

impl Table {
    pub(crate) fn read(
        path: &Path,
        options: &TableOptions,
        short_rows: ShortRows,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        let content = Content::read(path, options, notes)?;
        Self::parse(path, content, options, short_rows, notes)
    }

    pub(crate) fn parse(
        path: &Path,
        content: Content,
        options: &TableOptions,
        short_rows: ShortRows,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        let (mut grid, separator, short_rows, mark) = match content {
            Content::Text(text) => {
                let (grid, separator) = delimited::split(path, text)?;
                (grid, separator, short_rows, None)
            }
            Content::Workbook { bytes, sheet } => {
                let (grid, has_fractions) = workbook::read(path, &bytes, sheet.as_deref(), notes)?;
                (grid, b'\t', ShortRows::Allow, has_fractions.then_some(DecimalMark::Point))
            }
        };
        grid.trim_to_table(path, short_rows, notes)?;
        let mark = mark.or_else(|| number::detect_mark(&grid, separator, options.decimal_mark));
        Ok(Self { path: path.to_owned(), grid, mark, options: options.clone() })
    }

    /// Makes the header the first of the top rows to hold all these names, as when a row of group
    /// headings stands above it.
    pub(crate) fn skip_to_header(&mut self, names: [&str; 2], notes: &mut Notes) {
        let holds = |row, name| {
            (0..self.grid.width()).any(|column| fold(self.grid.cell(row, column)) == fold(name))
        };
        if let Some(header @ 1..) = (0..(self.grid.height() - 1).min(10))
            .find(|&row| names.iter().all(|name| holds(row, name)))
        {
            notes.steps.push(format!(
                "{}: the header is row {}.",
                self.path.display(),
                self.grid.row_number(header)
            ));
            self.grid.skip_rows(header);
        }
    }
}
