//! Stata's files, in formats 110 to 119 (Stata 7 onwards), as `help dta` describes them.
//!
//! The `dta` crate (0.6) allocates what a file's header claims, so that a file of 250 bytes can abort the process.

use std::collections::HashMap;
use std::rc::Rc;

use encoding_rs::{Encoding, WINDOWS_1252};

use super::{Binary, Format, Opened};
use crate::binary::{CUT_SHORT, Fault, Fields, text};
use crate::calendar::{Calendar, YEAR_1960};
use crate::dataset::{Dataset, Labels, Value, Variable};
use crate::decoding::named_encoding;
use crate::error::Error;
use crate::remark::Remarks;

const OTHER_RELEASE: Fault = "its format is not one of 110 to 119";

pub(super) struct Stata;

impl Format for Stata {
    fn recognises(&self, bytes: &[u8]) -> bool {
        bytes.starts_with(b"<stata_dta>") || matches!(bytes, [102..=115, 1 | 2, 1, ..])
    }

    fn open(&self, file: Binary<'_>, _: Remarks<'_>) -> Result<Opened, Error> {
        let encoding = named_encoding(file.path, file.encoding)?.unwrap_or(WINDOWS_1252);
        let parts = if file.bytes[0] == b'<' { tagged(&file.bytes) } else { plain(&file.bytes) };
        let dataset =
            parts.and_then(|parts| parts.read(file.bytes.len(), encoding)).map_err(|fault| {
                Error::in_file(
                    file.path,
                    format!(
                        "this Stata file cannot be read: {fault}. Save it as CSV (export delimited)"
                    ),
                )
            })?;
        Ok(Opened::Sheet(Box::new(dataset.into_sheet(file.path)?)))
    }
}

#[derive(Clone, Copy)]
enum Type {
    Text(usize),
    LongText,
    Integer(usize),
    Float,
    Double,
}

impl Type {
    fn size(self) -> usize {
        match self {
            Self::Text(size) | Self::Integer(size) => size,
            Self::Float => 4,
            Self::LongText | Self::Double => 8,
        }
    }
}

/// The sections of a file, in either kind of format.
struct Parts<'a> {
    release: u8,
    rows: usize,
    types: Vec<Type>,
    /// For each variable: its name, its display format, and the name of its labels.
    descriptors: [Vec<&'a [u8]>; 3],
    data: Fields<'a>,
    long_texts: Fields<'a>,
    labels: Fields<'a>,
}

fn name_size(release: u8) -> usize {
    if release >= 118 { 129 } else { 33 }
}

/// From format 117, sections stand between tags, and a map says where.
fn tagged(bytes: &[u8]) -> Result<Parts<'_>, Fault> {
    let mut head = Fields { rest: bytes, is_big_endian: false };
    head.expect("<stata_dta><header><release>")?;
    let release =
        (117..=119).find(|release: &u8| head.skip(&release.to_string())).ok_or(OTHER_RELEASE)?;
    head.expect("</release><byteorder>")?;
    head.is_big_endian = head.take(3)? == b"MSF";
    head.expect("</byteorder><K>")?;
    let count = head.length(if release == 119 { 4 } else { 2 })?;
    head.expect("</K><N>")?;
    let rows = head.length(if release == 117 { 4 } else { 8 })?;
    for (tag, size) in
        [("</N><label>", if release == 117 { 1 } else { 2 }), ("</label><timestamp>", 1)]
    {
        head.expect(tag)?;
        let length = head.length(size)?;
        head.take(length)?;
    }
    head.expect("</timestamp></header><map>")?;
    let map = head.items(14, 8)?;
    let section = |place: usize, tag| {
        let mut section =
            head.over(bytes.get(head.over(map[place]).length(8)?..).ok_or(CUT_SHORT)?);
        section.expect(tag).map(|()| section)
    };
    let types = section(2, "<variable_types>")?.items(count, 2)?.into_iter().map(|code| {
        Ok(match head.over(code).length(2)? {
            size @ 1..=2045 => Type::Text(size),
            32768 => Type::LongText,
            65526 => Type::Double,
            65527 => Type::Float,
            code @ 65528..=65530 => Type::Integer(1 << (65530 - code)),
            _ => return Err("a variable is of no known type"),
        })
    });
    Ok(Parts {
        release,
        rows,
        types: types.collect::<Result<_, _>>()?,
        descriptors: [
            section(3, "<varnames>")?.items(count, name_size(release))?,
            section(5, "<formats>")?.items(count, if release == 117 { 49 } else { 57 })?,
            section(6, "<value_label_names>")?.items(count, name_size(release))?,
        ],
        data: section(9, "<data>")?,
        long_texts: section(10, "<strls>")?,
        labels: section(11, "<value_labels>")?,
    })
}

/// Before that, they follow each other.
fn plain(bytes: &[u8]) -> Result<Parts<'_>, Fault> {
    let (release, mut fields) = (bytes[0], Fields { rest: bytes, is_big_endian: bytes[1] == 1 });
    (release >= 110).then_some(()).ok_or(OTHER_RELEASE)?;
    fields.take(4)?;
    let (count, rows) = (fields.length(2)?, fields.length(4)?);
    fields.take(81 + 18)?;
    let types = fields.take(count)?.iter().map(|&code| {
        Ok(match (release, code) {
            (110, b'b') | (111.., 251) => Type::Integer(1),
            (110, b'i') | (111.., 252) => Type::Integer(2),
            (110, b'l') | (111.., 253) => Type::Integer(4),
            (110, b'f') | (111.., 254) => Type::Float,
            (110, b'd') | (111.., 255) => Type::Double,
            (110, 128..) => Type::Text(usize::from(code - 127)),
            (111.., 1..=244) => Type::Text(code.into()),
            _ => return Err("a variable is of no known type"),
        })
    });
    let (types, names): (Vec<_>, _) = (types.collect::<Result<_, _>>()?, fields.items(count, 33)?);
    fields.take(2 * (count + 1))?;
    let descriptors = [
        names,
        fields.items(count, if release >= 114 { 49 } else { 12 })?,
        fields.items(count, 33)?,
    ];
    fields.take(81 * count)?;
    while let (1.., length) = (fields.length(1)?, fields.length(4)?) {
        fields.take(length)?;
    }
    let data = fields.take(rows.saturating_mul(types.iter().map(|kind| kind.size()).sum()))?;
    let (data, long_texts) = (fields.over(data), fields.over(&[]));
    Ok(Parts { release, rows, types, descriptors, data, long_texts, labels: fields })
}

impl Parts<'_> {
    fn read(mut self, file_size: usize, encoding: &'static Encoding) -> Result<Dataset, Fault> {
        let (labels, long_texts) = (self.labels(encoding)?, self.long_texts(encoding)?);
        let [names, formats, label_names] = &self.descriptors;
        let variables = (0..self.types.len()).map(|column| Variable {
            name: text(names[column], encoding),
            calendar: calendar(formats[column]),
            labels: labels.get(&text(label_names[column], encoding)).cloned().unwrap_or_default(),
        });
        let mut dataset = Dataset::new(variables.collect(), file_size);
        let data = &mut self.data;
        for kind in self.types.iter().cycle().take(self.rows.saturating_mul(self.types.len())) {
            // The highest values of each type are its codes for missing.
            let number = |value: f64, missing: f64| {
                if value < missing { Value::Number(value) } else { Value::Missing }
            };
            dataset.push(match *kind {
                Type::Text(size) => Value::Text(text(data.take(size)?, encoding).into()),
                Type::LongText => {
                    let size = [4, 2, 3][usize::from(self.release - 117)];
                    let key = (data.unsigned(size)?, data.unsigned(8 - size)?);
                    long_texts.get(&key).cloned().map_or(Value::Missing, Value::Text)
                }
                Type::Integer(size) => {
                    let codes = if self.release >= 113 { 27 } else { 1 };
                    number(data.signed(size)? as f64, ((1_i64 << (8 * size - 1)) - codes) as f64)
                }
                // By way of its shortest decimal, so that 5.1 stays 5.1.
                Type::Float => {
                    let decimal = f32::from_bits(data.unsigned(4)? as u32).to_string();
                    number(decimal.parse().unwrap_or(f64::NAN), 1.701_411_8e38)
                }
                Type::Double => number(data.double()?, 2_f64.powi(1023)),
            })?;
        }
        Ok(dataset)
    }

    fn long_texts(
        &self,
        encoding: &'static Encoding,
    ) -> Result<HashMap<(u64, u64), Rc<str>>, Fault> {
        let (mut fields, mut texts) = (self.long_texts, HashMap::new());
        while fields.skip("GSO") {
            let key =
                (fields.unsigned(4)?, fields.unsigned(if self.release == 117 { 4 } else { 8 })?);
            let (_, length) = (fields.take(1)?, fields.length(4)?);
            texts.insert(key, text(fields.take(length)?, encoding).into());
        }
        Ok(texts)
    }

    fn labels(&self, encoding: &'static Encoding) -> Result<HashMap<String, Labels>, Fault> {
        let (mut fields, mut sets, is_tagged) = (self.labels, HashMap::new(), self.release >= 117);
        while if is_tagged { fields.skip("<lbl>") } else { !fields.rest.is_empty() } {
            let (length, name) = (fields.length(4)?, fields.take(name_size(self.release) + 3)?);
            let table = fields.take(length)?;
            let mut table = fields.over(table);
            let (count, _) = (table.length(4)?, table.take(4)?);
            let mut entries = Vec::new();
            for (start, code) in table.items(count, 4)?.into_iter().zip(table.items(count, 4)?) {
                entries.push((table.over(start).length(4)?, table.over(code).signed(4)? as f64));
            }
            // Each label ends before the next begins, so none can be read many times over.
            entries.sort_by_key(|entry| entry.0);
            let ends = entries.iter().skip(1).map(|entry| entry.0).chain([table.rest.len()]);
            let labels = entries.iter().zip(ends).map(|(&(start, code), end)| {
                Ok((code, text(table.rest.get(start..end).ok_or(CUT_SHORT)?, encoding)))
            });
            sets.insert(text(name, encoding), labels.collect::<Result<_, Fault>>()?);
            fields.expect(if is_tagged { "</lbl>" } else { "" })?;
        }
        fields.expect(if is_tagged { "</value_labels>" } else { "" })?;
        Ok(sets)
    }
}

/// A year's format and the generic one show the stored number itself.
fn calendar(format: &[u8]) -> Option<Calendar> {
    let units_in_year = match format.strip_prefix(b"%-").or(format.strip_prefix(b"%"))? {
        [b't', b'y' | b'g', ..] => return None,
        [b't', b'c' | b'C', ..] => DAYS_IN_YEAR * 86_400e3,
        [b't', b'w', ..] => 52.0,
        [b't', b'm', ..] => 12.0,
        [b't', b'q', ..] => 4.0,
        [b't', b'h', ..] => 2.0,
        [b't' | b'd', ..] => DAYS_IN_YEAR,
        _ => return None,
    };
    Some(Calendar { origin: YEAR_1960, units_in_day: units_in_year / DAYS_IN_YEAR })
}

const DAYS_IN_YEAR: f64 = 365.25;
