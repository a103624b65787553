//! A table in memory as a sheet, so that it meets the same checks as a file.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use sha2::{Digest, Sha256};

use crate::columns::FrameCells;
use crate::frame::{Column, Frame, Value};
use crate::grid::Grid;
use crate::labels::{Labelled, ranks_of};
use crate::remark::{Remark, Remarks};
use crate::sheet::{Origin, Sheet};

/// Rows are numbered from one below the header, as they are in a data frame.
pub(crate) fn sheet(path: &Path, frame: &Arc<Frame>, remarks: Remarks<'_>) -> Sheet {
    remarks(Remark::Source { path: path.display().to_string(), sha256: checksum(frame) });
    let (mut ranks, mut labels, mut worded) = (HashMap::new(), HashMap::new(), Vec::new());
    for (place, (name, column)) in frame.columns().enumerate() {
        let name = name.trim();
        match column {
            Column::Categories { levels, .. } => {
                _ = ranks.insert(name.to_owned(), ranks_of(levels))
            }
            Column::Days(_) => remarks(Remark::of_duration(path, name)),
            Column::Labelled { codes, labels: known } => {
                let label = |code: f64| {
                    known
                        .iter()
                        .find(|own| own.0 == code && !own.1.is_empty())
                        .map(|own| own.1.as_str())
                };
                let Some(labelled) = Labelled::of_values(codes.iter().copied(), label) else {
                    continue;
                };
                if let Some(own) = labelled.ranks() {
                    ranks.insert(name.to_owned(), own);
                    worded.push((
                        place,
                        Column::Text(
                            codes.iter().map(|&code| label(code).map(str::to_owned)).collect(),
                        ),
                    ));
                }
                labels.insert(name.to_owned(), labelled);
            }
            _ => {}
        }
    }
    let mut frame = Arc::clone(frame);
    if !worded.is_empty() {
        remarks(Remark::of_labels(path, worded.iter().map(|(place, _)| frame.at(*place).0)));
        worded
            .into_iter()
            .for_each(|(place, column)| Arc::make_mut(&mut frame).replace(place, column));
    }
    Sheet {
        ranks,
        labels,
        ..Sheet::new(path, Grid::of_columns(FrameCells::new(frame)), Origin::Memory)
    }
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
