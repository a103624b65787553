//! A table in memory as cells, so that it meets the same checks as a file.

use std::io::Write;
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::cells::Cells;
use crate::error::Error;
use crate::frame::{Column, Frame, Value, push_number};
use crate::remark::{Remark, Remarks};
use crate::sheet::{Origin, Sheet};
use crate::text::fold;

/// Rows are numbered from one below the header, as they are in a data frame. The checksum is that of the
/// names and the cells.
pub(crate) fn sheet(path: &Path, frame: &Frame, remarks: Remarks<'_>) -> Result<Sheet, Error> {
    let (mut cells, mut hasher) = (Cells::new(String::new()), Sha256::new());
    cells.push_row(path, 0, frame.columns().map(|column| column.0))?;
    frame.columns().for_each(|(name, _)| hasher.update([name.as_bytes(), b"\0"].concat()));
    let (mut text, mut ends) = (Vec::new(), Vec::new());
    for row in 0..frame.row_count() {
        text.clear();
        ends.clear();
        for (_, column) in frame.columns() {
            let start = text.len();
            match column.value(row) {
                Value::Missing => {}
                Value::Number(number) => push_number(&mut text, number),
                Value::Integer(number) => _ = write!(text, "{number}"),
                Value::Text(words) => text.extend_from_slice(words.as_bytes()),
            }
            ends.push(start..text.len());
            text.push(0);
        }
        hasher.update(&text);
        cells.push_row(
            path,
            row + 1,
            ends.iter().map(|cell| String::from_utf8_lossy(&text[cell.clone()])),
        )?;
    }
    let sha256 = hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
    remarks(Remark::Source { path: path.display().to_string(), sha256 });

    let mut sheet = Sheet::new(path, cells.into_grid(), Origin::Memory);
    for (name, column) in frame.columns() {
        if let Column::Categories { levels, .. } = column {
            let ranks = levels.iter().enumerate().rev().map(|(rank, level)| (fold(level), rank));
            sheet.ranks.insert(name.trim().to_owned(), ranks.collect());
        }
    }
    Ok(sheet)
}
