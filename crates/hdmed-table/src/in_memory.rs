//! A table in memory as a sheet, so that it meets the same checks as a file.

use std::path::Path;
use std::sync::Arc;

use sha2::{Digest, Sha256};

use crate::columns::Columns;
use crate::frame::{Column, Frame, Value};
use crate::grid::Grid;
use crate::remark::{Remark, Remarks};
use crate::sheet::{Origin, Sheet};
use crate::text::fold;

/// Rows are numbered from one below the header, as they are in a data frame.
pub(crate) fn sheet(path: &Path, frame: &Arc<Frame>, remarks: Remarks<'_>) -> Sheet {
    remarks(Remark::Source { path: path.display().to_string(), sha256: checksum(frame) });
    let mut sheet =
        Sheet::new(path, Grid::of_columns(Columns::of_frame(Arc::clone(frame))), Origin::Memory);
    for (name, column) in frame.columns() {
        if let Column::Categories { levels, .. } = column {
            let ranks = levels.iter().enumerate().rev().map(|(rank, level)| (fold(level), rank));
            sheet.ranks.insert(name.trim().to_owned(), ranks.collect());
        }
    }
    sheet
}

/// That of the names and the cells, column by column.
fn checksum(frame: &Frame) -> String {
    let (mut hasher, mut bytes) = (Sha256::new(), Vec::new());
    for (name, column) in frame.columns() {
        bytes.clear();
        bytes.extend_from_slice(name.as_bytes());
        for row in 0..column.len() {
            // No text holds this byte.
            bytes.push(0xff);
            match column.value(row) {
                Value::Missing => {}
                Value::Number(number) => bytes.extend_from_slice(&number.to_le_bytes()),
                Value::Integer(number) => bytes.extend_from_slice(&(number as f64).to_le_bytes()),
                Value::Text(text) => bytes.extend_from_slice(text.as_bytes()),
            }
        }
        hasher.update(&bytes);
    }
    hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}
