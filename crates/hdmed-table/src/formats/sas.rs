//! SAS data sets (sas7bdat), with the labels of a catalogue of formats that lies beside them.

use std::collections::HashMap;
use std::fmt::Display;
use std::io::Cursor;
use std::ops::ControlFlow;
use std::path::Path;

use encoding_rs::WINDOWS_1252;
use sas7bdat::catalog::{normalize_format_name, parse_catalog};
use sas7bdat::{CellValue, ValueKey};

use super::{Binary, Format, Opened};
use crate::binary::text;
use crate::calendar::{Calendar, YEAR_1960};
use crate::dataset::{Dataset, Labels, Value, Variable};
use crate::decoding::named_encoding;
use crate::error::Error;
use crate::remark::Remarks;
use crate::source::read_bytes;

/// After twelve zero bytes.
const MAGIC: &[u8] = b"\xc2\xea\x81\x60\xb3\x14\x11\xcf\xbd\x92\x08\x00\x09\xc7\x31\x8c";
/// Where the header names its encoding. If the user names another, the file is read as the one of this code, in which
/// each byte is a letter, and decoded again.
const ENCODING: usize = 70;
const WLATIN1: u8 = 62;

pub(super) struct Sas;

impl Format for Sas {
    fn recognises(&self, bytes: &[u8]) -> bool {
        bytes.get(12..).is_some_and(|rest| rest.starts_with(MAGIC))
    }

    fn open(
        &self,
        Binary { path, mut bytes, encoding }: Binary<'_>,
        remarks: Remarks<'_>,
    ) -> Result<Opened, Error> {
        let named = named_encoding(path, encoding)?;
        let decode = |own: &str| {
            named.map_or_else(|| own.to_owned(), |named| text(&WINDOWS_1252.encode(own).0, named))
        };
        let unlabel = |bytes: &mut Vec<u8>| {
            bytes
                .get_mut(ENCODING)
                .filter(|_| named.is_some())
                .into_iter()
                .for_each(|code| *code = WLATIN1)
        };
        unlabel(&mut bytes);
        let (size, labels) = (bytes.len(), catalogue(path, (&unlabel, &decode), remarks)?);
        let stored = sas7bdat::Dataset::from_bytes(bytes).map_err(|error| damaged(path, error))?;
        let variables = stored.columns().iter().map(|column| {
            let labels =
                column.format.as_ref().and_then(|name| labels.get(&normalize_format_name(name)));
            Variable {
                name: decode(&column.name),
                calendar: None,
                labels: labels.cloned().unwrap_or_default(),
            }
        });
        let (mut dataset, mut pushed, mut rows) =
            (Dataset::new(variables.collect(), size), Ok(()), 0);
        let scan = stored.visit_rows(|row| {
            (pushed, rows) =
                (row.iter().try_for_each(|cell| dataset.push(value(cell, &decode))), rows + 1);
            let goes_on = pushed.is_ok() && !dataset.variables.is_empty();
            Ok(if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        });
        scan.map_err(|error| damaged(path, error))?;
        pushed.map_err(|fault| damaged(path, fault))?;
        if rows < stored.metadata().row_count.saturating_sub(stored.metadata().deleted_row_count) {
            return Err(damaged(path, "it has fewer rows than it says"));
        }
        Ok(Opened::Sheet(Box::new(dataset.into_sheet(path)?)))
    }
}

fn damaged(path: &Path, fault: impl Display) -> Error {
    Error::in_file(
        path,
        format!("this SAS file cannot be read: {fault}. Save the data as CSV (PROC EXPORT)"),
    )
}

fn value(cell: &CellValue<'_>, decode: &impl Fn(&str) -> String) -> Value {
    match *cell {
        CellValue::Null => Value::Missing,
        CellValue::Float64(number) if number.is_nan() => Value::Missing,
        CellValue::Float64(number) => Value::Number(number),
        CellValue::Int32(number) => Value::Number(number.into()),
        CellValue::Int64(number) => Value::Number(number as f64),
        CellValue::Time(time) => Value::Number(time.seconds_since_midnight.into()),
        CellValue::Str(text) => Value::Text(decode(text).into()),
        CellValue::Bytes(bytes) => Value::Text(String::from_utf8_lossy(bytes).into()),
        CellValue::Date(date) => Value::Text(
            Calendar { origin: YEAR_1960, units_in_day: 1.0 }
                .write(date.days_since_sas_epoch as f64)
                .into(),
        ),
        CellValue::DateTime(time) => Value::Text(
            Calendar { origin: YEAR_1960, units_in_day: 86_400.0 }
                .write(time.seconds_since_sas_epoch as f64)
                .into(),
        ),
    }
}

/// The labels of each format, from a catalogue of the data set's name or else `formats.sas7bcat`.
fn catalogue(
    path: &Path,
    (unlabel, decode): (&impl Fn(&mut Vec<u8>), &impl Fn(&str) -> String),
    remarks: Remarks<'_>,
) -> Result<HashMap<String, Labels>, Error> {
    let beside = [path.with_extension("sas7bcat"), path.with_file_name("formats.sas7bcat")];
    let Some(path) = beside.iter().find(|path| path.is_file()) else { return Ok(HashMap::new()) };
    let mut bytes = read_bytes(path, remarks)?;
    unlabel(&mut bytes);
    let catalogue = parse_catalog(&mut Cursor::new(bytes));
    let sets = catalogue.map_err(|error| damaged(path, error))?.label_sets.into_iter().map(|set| {
        let labels = set.labels.into_iter().filter_map(|entry| match entry.key {
            ValueKey::Numeric(code) => Some((code, decode(&entry.label))),
            ValueKey::Integer(code) => Some((code.into(), decode(&entry.label))),
            ValueKey::Tagged(_) | ValueKey::String(_) => None,
        });
        (normalize_format_name(&set.name), labels.collect())
    });
    Ok(sets.collect())
}
