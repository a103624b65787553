//! Excel workbooks.

use std::collections::HashSet;
use std::fmt;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use calamine::{DataRef, Reader, SheetType, SheetVisible};

use super::{Binary, Book, Format, Opened};
use crate::cells::Cells;
use crate::error::Error;
use crate::remark::{Remark, Remarks};
use crate::sheet::{Origin, Sheet};
use crate::source::unpacked_limit;

const MAX_COLUMNS: usize = 16_384;

pub(super) struct Xlsx;

impl Format for Xlsx {
    fn recognises(&self, bytes: &[u8]) -> bool {
        bytes.starts_with(b"PK\x03\x04")
    }

    fn open(
        &self,
        Binary { path, bytes, .. }: Binary<'_>,
        _: Remarks<'_>,
    ) -> Result<Opened, Error> {
        let limit = unpacked_limit(bytes.len());
        if unpacked_size(&bytes, limit).map_err(|error| damaged(path, error))? > limit {
            return Err(too_large(path, limit));
        }
        let is_stale = asks_to_be_computed(&bytes);
        let reader =
            calamine::Xlsx::new(Cursor::new(bytes)).map_err(|error| damaged(path, error))?;
        Ok(Opened::Book(Box::new(Workbook { path: path.to_owned(), reader, limit, is_stale })))
    }
}

struct Workbook {
    path: PathBuf,
    reader: calamine::Xlsx<Cursor<Vec<u8>>>,
    limit: u64,
    /// Whether it asks to be computed on opening, as one that a script has written does.
    is_stale: bool,
}

impl fmt::Debug for Workbook {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.visible()).finish()
    }
}

impl Book for Workbook {
    fn visible(&self) -> Vec<String> {
        let sheets = self.reader.sheets_metadata().iter();
        sheets
            .filter(|sheet| {
                sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet
            })
            .map(|sheet| sheet.name.clone())
            .collect()
    }

    fn read(&mut self, name: &str) -> Result<Option<Sheet>, Error> {
        let mut names = self.reader.sheet_names().into_iter();
        names.find(|own| own.eq_ignore_ascii_case(name)).map(|name| self.cells(name)).transpose()
    }
}

impl Workbook {
    /// The columns in which some formula has a value other than zero, which is what a script stores for one.
    fn computed_columns(&mut self, name: &str) -> Result<HashSet<u32>, calamine::XlsxError> {
        let (mut reader, mut columns) = (self.reader.worksheet_cells_reader(name)?, HashSet::new());
        while let Some(cell) = reader.next_cell_with_formula_metadata()? {
            columns.extend(
                (cell.formula.is_some() && !["", "0"].contains(&&*text_of(&cell.value)))
                    .then_some(cell.pos.1),
            );
        }
        Ok(columns)
    }

    fn cells(&mut self, name: String) -> Result<Sheet, Error> {
        let computed = self
            .is_stale
            .then(|| self.computed_columns(&name))
            .transpose()
            .map_err(|error| damaged(&self.path, error))?;
        let path = &*self.path;
        let mut reader =
            self.reader.worksheet_cells_reader(&name).map_err(|error| damaged(path, error))?;

        let (mut cells, mut row, mut number) = (Cells::default(), Vec::new(), 0);
        let (mut has_fractions, mut size, mut uncomputed) = (false, 0, Vec::new());
        while let Some(cell) =
            reader.next_cell_with_formula_metadata().map_err(|error| damaged(path, error))?
        {
            let (line, column) = (cell.pos.0 as usize + 1, cell.pos.1 as usize);
            if line != number {
                cells.push_row(path, std::mem::replace(&mut number, line), row.drain(..))?;
            }
            if column < row.len() || column >= MAX_COLUMNS {
                return Err(Error::in_row(
                    path,
                    line,
                    "the cells are out of order or beyond Excel's last column",
                ));
            }
            has_fractions |= matches!(&cell.value, DataRef::Float(value) if value.fract() != 0.0);
            let mut text = text_of(&cell.value);
            let is_placeholder = ["", "0"].contains(&&*text)
                && computed.as_ref().is_some_and(|columns| !columns.contains(&cell.pos.1));
            if cell.formula.is_some() && (is_placeholder || matches!(cell.value, DataRef::Empty)) {
                text.clear();
                uncomputed.push((line, column + 1));
            }
            // Shared strings and far-off cells can stand for much more than the file holds.
            size += (text.len() + column - row.len()) as u64;
            if size > self.limit {
                return Err(too_large(path, self.limit));
            }
            row.resize(column, String::new());
            row.push(text);
        }
        cells.push_row(path, number, row.drain(..))?;

        let mut sheet = Sheet::new(path, cells.into_grid(), Origin::Stored { has_fractions });
        sheet.name = Some(name);
        if let Some((line, column)) = uncomputed.first() {
            sheet.remarks.push(Remark::Warning(format!(
                "{} has formulas with no stored value, or only a script's 0 ({} in all, the first in row {line}, column {column}). They were read as missing, so \
                 they are imputed or their samples left out. Open the workbook in a spreadsheet program and save it, which computes them.",
                path.display(),
                uncomputed.len()
            )));
        }
        Ok(sheet)
    }
}

fn damaged(path: &Path, error: impl fmt::Display) -> Error {
    Error::in_file(path, format!("this is not a readable xlsx workbook ({error})"))
}

fn too_large(path: &Path, limit: u64) -> Error {
    let megabytes = limit >> 20;
    Error::in_file(
        path,
        format!("the workbook unpacks to more than the limit of {megabytes} MB for its size"),
    )
}

fn asks_to_be_computed(bytes: &[u8]) -> bool {
    let read = || {
        io::read_to_string(zip::ZipArchive::new(Cursor::new(bytes))?.by_name("xl/workbook.xml")?)
    };
    read().is_ok_and(|text| {
        ["\"1", "'1", "\"true"]
            .iter()
            .any(|value| text.contains(&format!("fullCalcOnLoad={value}")))
    })
}

/// Counts by unpacking, since an archive's stated sizes may lie. Stops just past `limit`.
fn unpacked_size(bytes: &[u8], limit: u64) -> io::Result<u64> {
    let (mut archive, mut size) = (zip::ZipArchive::new(Cursor::new(bytes))?, 0);
    for position in 0..archive.len() {
        size += io::copy(
            &mut archive.by_index(position)?.take((limit + 1).saturating_sub(size)),
            &mut io::sink(),
        )?;
    }
    Ok(size)
}

fn text_of(value: &DataRef<'_>) -> String {
    match value {
        DataRef::Int(value) => value.to_string(),
        DataRef::Float(value) => value.to_string(),
        DataRef::Bool(value) => value.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::DateTime(time) if time.is_duration() => format!("{} days", time.as_f64()),
        DataRef::DateTime(date) => {
            let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
            let clock = if (hour, minute, second) == (0, 0, 0) {
                String::new()
            } else {
                format!(" {hour:02}:{minute:02}:{second:02}")
            };
            format!("{year}-{month:02}-{day:02}{clock}")
        }
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}
