//! The values of a Parquet column, of any type, as the text of cells.

use super::fault;
use super::metadata::Meaning;
use crate::calendar::Calendar;
use parquet::basic::Type as PhysicalType;
use parquet::basic::{ConvertedType, LogicalType};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::schema::types::ColumnDescriptor;
use std::fmt::Write;

const LIST: &str = "<list>";

/// Some rows of one column, as text.
#[derive(Default)]
pub(super) struct Block {
    pub(super) text: String,
    pub(super) ends: Vec<usize>,
    /// How many of the bytes are texts, which a dictionary can repeat without end.
    pub(super) words: usize,
}

impl Block {
    pub(super) fn fill(
        &mut self,
        reader: &mut ColumnReader,
        (column, meaning): (&ColumnDescriptor, Option<&Meaning>),
        rows: usize,
        room: u64,
    ) -> Result<(), ParquetError> {
        use ConvertedType::{DATE, DECIMAL, TIMESTAMP_MICROS, TIMESTAMP_MILLIS, UINT_32, UINT_64};
        if column.max_rep_level() > 0 {
            // It is refused as any other text would be, if the fit needs it.
            (self.text, self.ends, self.words) =
                (LIST.repeat(rows), (0..=rows).map(|row| row * LIST.len()).collect(), 0);
            return Ok(());
        }
        let (kind, logical) = (column.converted_type(), column.logical_type_ref());
        let units_in_day = match (kind, logical) {
            (DATE, _) => Some(1.0),
            (TIMESTAMP_MILLIS, _) => Some(86_400e3),
            (TIMESTAMP_MICROS, _) => Some(86_400e6),
            (_, Some(LogicalType::Timestamp { .. })) => Some(86_400e9),
            _ => None,
        };
        let calendar = units_in_day.map(|units_in_day| Calendar { origin: 0.0, units_in_day });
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
                _ if let Some(calendar) = calendar => text.write_str(&calendar.write(value as f64)),
                _ => write!(text, "{value}"),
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
            [first, ..] if kind == DECIMAL => {
                let flip = if first >> 7 == 1 { u8::MAX } else { 0 };
                let size =
                    bytes.iter().fold(0.0, |sum, &byte| 256.0 * sum + f64::from(byte ^ flip));
                write!(
                    text,
                    "{}",
                    if flip == 0 { size } else { -size - 1.0 } / 10_f64.powi(column.type_scale())
                )
            }
            &[low, high] if logical == Some(&LogicalType::Float16) => {
                write!(text, "{}", half::f16::from_le_bytes([low, high]))
            }
            // Such as a UUID, whose usual form this is.
            _ if column.physical_type() == PhysicalType::FIXED_LEN_BYTE_ARRAY => {
                bytes.iter().enumerate().try_for_each(|(place, byte)| {
                    words += 2;
                    write!(
                        text,
                        "{}{byte:02x}",
                        if matches!(place, 4 | 6 | 8 | 10) { "-" } else { "" }
                    )
                })
            }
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
                self.write(own, (rows, level), |text, value| {
                    text.write_str(
                        &Calendar { origin: 0.0, units_in_day: 86_400.0 }
                            .write(value.to_seconds() as f64),
                    )
                })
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
            ColumnReader::FixedLenByteArrayColumnReader(own) => {
                self.write(own, (rows, level), |text, value| bytes(text, value.data()))
            }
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
