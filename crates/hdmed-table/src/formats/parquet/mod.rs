//! Parquet files of plain columns, as biobanks deliver them.

mod metadata;

use std::collections::HashMap;
use std::fmt::Write;
use std::path::Path;

use bytes::Bytes;
use parquet::basic::{ConvertedType, LogicalType};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::ColumnDescriptor;

use self::metadata::{Meaning, Metadata};
use super::{Binary, Format, Opened};
use crate::cells::{Cells, MAX_CELLS};
use crate::error::Error;
use crate::labels::ranks_of;
use crate::remark::{Remark, Remarks};
use crate::sheet::{Origin, Sheet};
use crate::source::unpacked_limit;
use crate::text::quote;

/// So many rows are turned from columns into rows at a time.
const ROWS: usize = 512;

pub(super) struct Parquet;

impl Format for Parquet {
    fn recognises(&self, bytes: &[u8]) -> bool {
        bytes.starts_with(b"PAR1\x15")
    }

    fn open(
        &self,
        Binary { path, bytes, .. }: Binary<'_>,
        _: Remarks<'_>,
    ) -> Result<Opened, Error> {
        // The crate takes some damage for a bug of its own.
        let read = std::panic::catch_unwind(|| read(path, bytes))
            .unwrap_or_else(|_| Err(fault("it is damaged")));
        let refuse = |error: ParquetError| {
            let cause = match error {
                ParquetError::General(clause) => clause,
                other => other.to_string(),
            };
            Error::in_file(
                path,
                format!(
                    "this Parquet file cannot be read: {cause}. Convert it with pandas.read_parquet(FILE).to_csv(\"table.csv\")"
                ),
            )
        };
        Ok(Opened::Sheet(Box::new(read.map_err(refuse)??)))
    }
}

fn fault(clause: impl Into<String>) -> ParquetError {
    ParquetError::General(clause.into())
}

fn read(path: &Path, bytes: Vec<u8>) -> Result<Result<Sheet, Error>, ParquetError> {
    let mut room = unpacked_limit(bytes.len());
    let file = SerializedFileReader::new(Bytes::from(bytes))?;
    let (metadata, too_large) =
        (file.metadata(), || fault("it unpacks to more than the limit for its size"));
    let columns = metadata.file_metadata().schema_descr().columns();
    if let Some(nested) = columns.iter().find(|own| own.max_rep_level() > 0) {
        return Err(fault(format!("the column {} holds lists", quote(&nested.path().parts()[0]))));
    }
    let total = |of: fn(&parquet::file::metadata::RowGroupMetaData) -> i64| {
        metadata
            .row_groups()
            .iter()
            .fold(0_u64, |sum, own| sum.saturating_add(of(own).unsigned_abs()))
    };
    if total(|own| own.total_byte_size()) > room
        || total(|own| own.num_rows()).saturating_mul(columns.len() as u64)
            > (MAX_CELLS as u64).min(room)
    {
        return Err(too_large());
    }
    let Metadata { index, range, meanings } = Metadata::read(metadata.file_metadata());
    let meaning = |place: usize| meanings.get(columns[place].name());
    // pandas writes its index, which may hold the IDs, last.
    let mut order = Vec::from_iter(0..columns.len());
    order.sort_by_key(|&place| !index.iter().any(|name| name == columns[place].name()));

    let (mut cells, mut number) = (Cells::default(), 0);
    let names = order.iter().map(|&place| columns[place].path().parts().join("."));
    let mut pushed =
        cells.push_row(path, 0, range.iter().map(|range| range.name.clone()).chain(names));
    let mut blocks = Vec::from_iter(order.iter().map(|_| Block::default()));
    for group in 0..metadata.num_row_groups() {
        let group = file.get_row_group(group)?;
        let mut readers = order
            .iter()
            .map(|&place| group.get_column_reader(place))
            .collect::<Result<Vec<_>, _>>()?;
        let mut left = usize::try_from(group.metadata().num_rows()).map_err(|_| too_large())?;
        while left > 0 && pushed.is_ok() {
            let rows = left.min(ROWS);
            for ((block, reader), &place) in blocks.iter_mut().zip(&mut readers).zip(&order) {
                block.fill(reader, (&columns[place], meaning(place)), rows, room)?;
                room = room.checked_sub(block.words as u64).ok_or_else(too_large)?;
            }
            pushed = (0..rows).try_for_each(|row| {
                let label = range.as_ref().map(|range| range.label(number + row));
                let texts = blocks.iter().map(|own| &own.text[own.ends[row]..own.ends[row + 1]]);
                cells.push_row(path, number + row + 1, label.as_deref().into_iter().chain(texts))
            });
            (left, number) = (left - rows, number + rows);
        }
    }
    let (mut ranks, mut remarks) = (HashMap::new(), Vec::new());
    for (place, column) in columns.iter().enumerate() {
        let levels = match meaning(place) {
            Some(Meaning::Duration { .. }) => {
                remarks.push(Remark::of_duration(path, column.name()));
                None
            }
            Some(Meaning::Levels(levels)) => Some(levels.clone()),
            Some(Meaning::Dictionary) => metadata::dictionary(&file, place),
            None => None,
        };
        ranks.extend(levels.map(|levels| (column.name().to_owned(), ranks_of(&levels))));
    }
    let origin = Origin::Stored { has_fractions: true };
    Ok(pushed.map(|()| Sheet { ranks, remarks, ..Sheet::new(path, cells.into_grid(), origin) }))
}

/// Some rows of one column, as text.
#[derive(Default)]
struct Block {
    text: String,
    ends: Vec<usize>,
    /// How many of the bytes are texts, which a dictionary can repeat without end.
    words: usize,
}

impl Block {
    fn fill(
        &mut self,
        reader: &mut ColumnReader,
        (column, meaning): (&ColumnDescriptor, Option<&Meaning>),
        rows: usize,
        room: u64,
    ) -> Result<(), ParquetError> {
        use ConvertedType::{DATE, DECIMAL, TIMESTAMP_MICROS, TIMESTAMP_MILLIS, UINT_32, UINT_64};
        let kind = column.converted_type();
        let is_date = [DATE, TIMESTAMP_MICROS, TIMESTAMP_MILLIS].contains(&kind)
            || matches!(column.logical_type_ref(), Some(LogicalType::Timestamp { .. }));
        // Dates are stored as counts, which must not pass for measurements.
        let whole = |text: &mut String, value: i128| match kind {
            DECIMAL => write!(
                text,
                "{}",
                format!("{value}e-{}", column.type_scale()).parse().unwrap_or(f64::NAN)
            ),
            _ => match meaning {
                Some(Meaning::Duration { units_in_day }) => {
                    write!(text, "{}", value as f64 / units_in_day)
                }
                _ => write!(text, "{}{value}", if is_date { "date " } else { "" }),
            },
        };
        let mut words = 0;
        let mut bytes = |text: &mut String, bytes: &[u8]| match bytes {
            [first, ..] if kind == DECIMAL && bytes.len() <= 16 => whole(
                text,
                bytes
                    .iter()
                    .fold(-i128::from(first >> 7), |sum, &byte| sum << 8 | i128::from(byte)),
            ),
            _ => {
                words += bytes.len();
                if words as u64 > room {
                    Ok(())
                } else {
                    text.write_str(&String::from_utf8_lossy(bytes))
                }
            }
        };
        let level = column.max_def_level();
        match reader {
            ColumnReader::BoolColumnReader(own) => {
                self.write(own, (rows, level), |text, value| write!(text, "{value}"))
            }
            ColumnReader::Int32ColumnReader(own) => {
                self.write(own, (rows, level), |text, &value| {
                    whole(
                        text,
                        if kind == UINT_32 { value.cast_unsigned().into() } else { value.into() },
                    )
                })
            }
            ColumnReader::Int64ColumnReader(own) => {
                self.write(own, (rows, level), |text, &value| {
                    whole(
                        text,
                        if kind == UINT_64 { value.cast_unsigned().into() } else { value.into() },
                    )
                })
            }
            ColumnReader::Int96ColumnReader(own) => {
                self.write(own, (rows, level), |text, value| write!(text, "date {value}"))
            }
            ColumnReader::FloatColumnReader(own) => {
                self.write(own, (rows, level), |text, &value| {
                    text.write_str(zmij::Buffer::new().format(value).trim_end_matches(".0"))
                })
            }
            ColumnReader::DoubleColumnReader(own) => {
                self.write(own, (rows, level), |text, &value| {
                    text.write_str(zmij::Buffer::new().format(value).trim_end_matches(".0"))
                })
            }
            ColumnReader::ByteArrayColumnReader(own) => {
                self.write(own, (rows, level), |text, value| bytes(text, value.data()))
            }
            ColumnReader::FixedLenByteArrayColumnReader(own) if kind == DECIMAL => {
                self.write(own, (rows, level), |text, value| bytes(text, value.data()))
            }
            ColumnReader::FixedLenByteArrayColumnReader(_) => Err(fault(format!(
                "the column {} is of a type that is not read",
                quote(column.name())
            ))),
        }?;
        self.words = words;
        Ok(())
    }

    /// `level` is that of a value that is there.
    fn write<T: DataType>(
        &mut self,
        reader: &mut ColumnReaderImpl<T>,
        (rows, level): (usize, i16),
        mut write: impl FnMut(&mut String, &T::T) -> std::fmt::Result,
    ) -> Result<(), ParquetError> {
        let (mut levels, mut values) = (Vec::new(), Vec::new());
        if reader.read_records(rows, Some(&mut levels), None, &mut values)?.0 < rows {
            return Err(fault("it has fewer rows than it says"));
        }
        self.text.clear();
        self.ends = vec![0];
        let mut values = values.iter();
        for row in 0..rows {
            if levels.get(row).is_none_or(|&own| own == level)
                && let Some(value) = values.next()
            {
                _ = write(&mut self.text, value);
            }
            self.ends.push(self.text.len());
        }
        Ok(())
    }
}
