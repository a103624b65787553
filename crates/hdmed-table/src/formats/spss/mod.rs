//! SPSS's system files (sav and zsav), as the developers' guide of GNU PSPP describes them.

mod dictionary;

use std::io::Read;

use encoding_rs::{Encoding, WINDOWS_1252};
use flate2::bufread::ZlibDecoder;

use self::dictionary::{Column, Dictionary};
use super::{Binary, Format, Opened};
use crate::binary::{CUT_SHORT, Fault, Fields, text};
use crate::dataset::{Dataset, Value};
use crate::decoding::named_encoding;
use crate::error::Error;
use crate::remark::{Remark, Remarks};
use crate::source::unpacked_limit;
use crate::text::quote;

pub(super) struct Spss;

impl Format for Spss {
    fn recognises(&self, bytes: &[u8]) -> bool {
        bytes.starts_with(b"$FL2") || bytes.starts_with(b"$FL3")
    }

    fn open(&self, file: Binary<'_>, _: Remarks<'_>) -> Result<Opened, Error> {
        let dataset = read(&file, named_encoding(file.path, file.encoding)?).map_err(|fault| {
            Error::in_file(
                file.path,
                format!("this SPSS file cannot be read: {fault}. Save it as CSV (File, Export)"),
            )
        })?;
        Ok(Opened::Sheet(Box::new(dataset.into_sheet(file.path)?)))
    }
}

fn read(file: &Binary<'_>, named: Option<&'static Encoding>) -> Result<Dataset, Fault> {
    let mut fields = Fields { rest: &file.bytes, is_big_endian: false };
    fields.take(64)?;
    fields.is_big_endian = fields.take(8)?[0] == 0;
    let (compression, weight, rows) = (fields.signed(4)?, fields.length(4)?, fields.signed(4)?);
    let bias = fields.double()?;
    fields.take(84)?;
    let dictionary = Dictionary::read(&mut fields)?;
    let encoding = named.or(dictionary.encoding).unwrap_or(WINDOWS_1252);
    let (columns, variables) = dictionary.variables(encoding)?;

    let mut dataset = Dataset::new(variables, file.bytes.len());
    let inflated = (compression == 2).then(|| inflate(fields, file.bytes.len())).transpose()?;
    let fields = fields.over(inflated.as_deref().unwrap_or(fields.rest));
    let mut slots = Slots { fields, bias: (compression != 0).then_some(bias), codes: &[] };
    let (mut count, mut bytes) = (0, Vec::new());
    while count != rows && slots.has_more()? {
        for column in &columns {
            bytes.clear();
            for &width in &column.segments {
                let end = bytes.len() + width.max(8);
                dataset.spend(width)?;
                (0..width.div_ceil(8).max(1))
                    .try_for_each(|_| slots.next().map(|slot| bytes.extend(slot)))?;
                bytes.truncate(end);
            }
            dataset.push(value(column, fields.over(&bytes), encoding)?)?;
        }
        count += 1;
    }
    (count >= rows).then_some(()).ok_or(CUT_SHORT)?;
    if let Some(column) = columns.iter().position(|column| column.slot == weight) {
        dataset.remarks.push(Remark::Warning(format!(
            "SPSS weights the cases of {} by {}. No weights are used here unless you name them (`weights`).",
            file.path.display(),
            quote(&dataset.variables[column].name)
        )));
    }
    Ok(dataset)
}

fn value(
    column: &Column<'_>,
    mut stored: Fields<'_>,
    encoding: &'static Encoding,
) -> Result<Value, Fault> {
    if column.segments[0] > 0 {
        let is_missing =
            column.missing.iter().any(|code| code.trim_ascii_end() == stored.rest.trim_ascii_end());
        return Ok(if is_missing {
            Value::Missing
        } else {
            Value::Text(text(stored.rest, encoding).into())
        });
    }
    let number = stored.double()?;
    let code = |code: &[u8]| stored.over(code).double().unwrap_or(f64::NAN);
    let is_missing = number == f64::MIN
        || number.is_nan()
        || column.missing.iter().any(|&missing| code(missing) == number)
        || column
            .missing_range
            .is_some_and(|[low, high]| (code(low)..=code(high)).contains(&number));
    Ok(if is_missing { Value::Missing } else { Value::Number(number) })
}

/// The data in slots of eight bytes. If it is compressed, a code of one byte stands for each.
struct Slots<'a> {
    fields: Fields<'a>,
    bias: Option<f64>,
    codes: &'a [u8],
}

impl Slots<'_> {
    fn has_more(&mut self) -> Result<bool, Fault> {
        while self.bias.is_some() {
            match self.codes {
                [0, rest @ ..] => self.codes = rest,
                [code, ..] => return Ok(*code != 252),
                [] if self.fields.rest.is_empty() => break,
                [] => self.codes = self.fields.take(8)?,
            }
        }
        Ok(!self.fields.rest.is_empty())
    }

    fn next(&mut self) -> Result<[u8; 8], Fault> {
        self.has_more()?.then_some(()).ok_or(CUT_SHORT)?;
        let stored = if self.fields.is_big_endian { f64::to_be_bytes } else { f64::to_le_bytes };
        match self.bias.zip(self.codes.split_off_first()) {
            None | Some((_, 253)) => self.fields.take(8)?.try_into().map_err(|_| CUT_SHORT),
            Some((_, 254)) => Ok([b' '; 8]),
            Some((_, 255)) => Ok(stored(f64::MIN)),
            Some((bias, &code)) => Ok(stored(f64::from(code) - bias)),
        }
    }
}

/// A zsav file's data is a run of zlib streams, between a header and a trailer.
fn inflate(mut fields: Fields<'_>, file_size: usize) -> Result<Vec<u8>, Fault> {
    let (start, trailer, _) = (fields.length(8)?, fields.length(8)?, fields.take(8)?);
    let mut packed = fields.take(trailer.saturating_sub(start).saturating_sub(24))?;
    let (mut data, limit) = (Vec::new(), unpacked_limit(file_size));
    while !packed.is_empty() {
        let mut stream = ZlibDecoder::new(&mut packed).take(limit + 1 - data.len() as u64);
        let added = stream.read_to_end(&mut data).unwrap_or(0);
        if added == 0 || data.len() as u64 > limit {
            return Err(
                "its compressed data is damaged, or unpacks to more than the limit for its size",
            );
        }
    }
    Ok(data)
}
