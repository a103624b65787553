//! The records that describe an SPSS file's variables.

use std::collections::HashMap;

use encoding_rs::Encoding;

use crate::binary::{CUT_SHORT, Fault, Fields, text};
use crate::calendar::{Calendar, YEAR_1582};
use crate::dataset::{Labels, Variable};

/// The print formats of dates.
const DATES: [u64; 10] = [20, 22, 23, 24, 28, 29, 30, 38, 39, 41];

/// How a variable is stored.
#[derive(Clone)]
pub(super) struct Column<'a> {
    short_name: &'a [u8],
    /// Its first slot in a row, counted from one.
    pub(super) slot: usize,
    /// The width of each piece of a text; a number has one piece of width zero.
    pub(super) segments: Vec<usize>,
    is_date: bool,
    /// The codes that the file's author declared to be missing.
    pub(super) missing: Vec<&'a [u8]>,
    pub(super) missing_range: Option<[&'a [u8]; 2]>,
}

#[derive(Default)]
pub(super) struct Dictionary<'a> {
    columns: Vec<Column<'a>>,
    slots: usize,
    label_sets: Vec<Vec<(f64, &'a [u8])>>,
    label_set_of_slot: HashMap<usize, usize>,
    long_names: HashMap<&'a [u8], &'a [u8]>,
    long_widths: HashMap<&'a [u8], &'a [u8]>,
    /// The missing values of texts wider than eight bytes, by their long names.
    long_missing: HashMap<&'a [u8], Vec<&'a [u8]>>,
    pub(super) encoding: Option<&'static Encoding>,
}

impl<'a> Dictionary<'a> {
    /// Leaves `fields` at the data.
    pub(super) fn read(fields: &mut Fields<'a>) -> Result<Self, Fault> {
        let mut dictionary = Self::default();
        loop {
            match (fields.signed(4)?, fields.signed(4)?) {
                (2, width) => dictionary.add_variable(width, fields)?,
                (3, count) => dictionary.add_labels(count, fields)?,
                (6, lines) => {
                    _ = fields.items(usize::try_from(lines).map_err(|_| CUT_SHORT)?, 80)?
                }
                (7, kind) => {
                    let length = fields.length(4)?.saturating_mul(fields.length(4)?);
                    let data = fields.take(length)?;
                    dictionary.add_extension(kind, fields.over(data))?;
                }
                (999, _) if !dictionary.columns.is_empty() => return Ok(dictionary),
                _ => return Err("a record is of no known kind"),
            }
        }
    }

    fn add_variable(&mut self, width: i64, fields: &mut Fields<'a>) -> Result<(), Fault> {
        let (has_label, missing, print) =
            (fields.signed(4)? != 0, fields.signed(4)?, fields.unsigned(4)?);
        let short_name = fields.take(12)?[4..].trim_ascii_end();
        if has_label {
            let length = fields.length(4)?;
            fields.take(length.saturating_add(3) & !3)?;
        }
        if !(-1..=255).contains(&width) || ![-3, -2, 0, 1, 2, 3].contains(&missing) {
            return Err("a variable is of no known type");
        }
        let missing_range =
            if missing < 0 { Some([fields.take(8)?, fields.take(8)?]) } else { None };
        let missing =
            fields.items((if missing < 0 { -missing - 2 } else { missing }) as usize, 8)?;
        self.slots += 1;
        // A width of -1 only continues a text.
        if let Ok(width) = usize::try_from(width) {
            let (slot, is_date) = (self.slots, DATES.contains(&(print >> 16 & 0xff)));
            self.columns.push(Column {
                short_name,
                slot,
                segments: vec![width],
                is_date,
                missing,
                missing_range,
            });
        }
        Ok(())
    }

    fn add_labels(&mut self, count: i64, fields: &mut Fields<'a>) -> Result<(), Fault> {
        let mut labels = Vec::new();
        for _ in 0..count {
            let (code, length) = (fields.double()?, fields.length(1)?);
            labels.push((code, &fields.take((length + 1).next_multiple_of(8) - 1)?[..length]));
        }
        let (_, count) = (fields.take(4)?, fields.length(4)?);
        for _ in 0..count {
            self.label_set_of_slot.insert(fields.length(4)?, self.label_sets.len());
        }
        self.label_sets.push(labels);
        Ok(())
    }

    fn add_extension(&mut self, kind: i64, mut fields: Fields<'a>) -> Result<(), Fault> {
        let data = fields.rest;
        let pairs = data.split(|&byte| byte == b'\t').filter_map(|pair| {
            let middle = pair.iter().position(|&byte| byte == b'=')?;
            Some((&pair[..middle], &pair[middle + 1..]))
        });
        match kind {
            13 => self.long_names.extend(pairs),
            14 => self.long_widths.extend(pairs),
            3 if fields.take(28).is_ok() => {
                self.encoding = self.encoding.or(of_code_page(fields.signed(4)?))
            }
            20 => self.encoding = Encoding::for_label(data).or(self.encoding),
            22 => {
                while !fields.rest.is_empty() {
                    let length = fields.length(4)?;
                    let (name, count, width) =
                        (fields.take(length)?, fields.length(1)?, fields.take(4)?);
                    for _ in 0..count {
                        // Older writers give the width again before each value.
                        fields.rest = fields.rest.strip_prefix(width).unwrap_or(fields.rest);
                        let value = fields.take(fields.over(width).length(4)?)?;
                        self.long_missing.entry(name).or_default().push(value);
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// A text of over 255 bytes is stored as several variables, which become one here.
    pub(super) fn variables(
        &self,
        encoding: &'static Encoding,
    ) -> Result<(Vec<Column<'a>>, Vec<Variable>), Fault> {
        let decode = |labels: &Vec<(f64, &[u8])>| {
            labels.iter().map(|&(code, label)| (code, text(label, encoding))).collect()
        };
        let label_sets: Vec<Labels> = self.label_sets.iter().map(decode).collect();
        let (mut stored, mut columns, mut variables) =
            (self.columns.iter(), Vec::new(), Vec::new());
        while let Some(mut column) = stored.next().cloned() {
            let width = self
                .long_widths
                .get(column.short_name)
                .and_then(|width| text(width, encoding).parse().ok());
            for _ in 1..width.map_or(1, |width: usize| width.div_ceil(252)) {
                column.segments.extend(&stored.next().ok_or(CUT_SHORT)?.segments);
            }
            let name = self.long_names.get(column.short_name).filter(|name| name.len() <= 256);
            column.missing.extend(
                self.long_missing.get(name.unwrap_or(&column.short_name)).into_iter().flatten(),
            );
            let labels =
                self.label_set_of_slot.get(&column.slot).map(|&set| label_sets[set].clone());
            variables.push(Variable {
                name: text(name.unwrap_or(&column.short_name), encoding),
                calendar: column
                    .is_date
                    .then_some(Calendar { origin: YEAR_1582, units_in_day: 86_400.0 }),
                labels: labels.unwrap_or_default(),
            });
            columns.push(column);
        }
        Ok((columns, variables))
    }
}

/// Windows' numbers for encodings.
fn of_code_page(number: i64) -> Option<&'static Encoding> {
    let label = match number {
        874 | 1250..=1258 => &format!("windows-{number}"),
        28591..=28606 => &format!("iso-8859-{}", number - 28590),
        866 => "ibm866",
        932 => "shift_jis",
        936 | 54936 => "gb18030",
        949 | 51949 => "euc-kr",
        950 => "big5",
        10000 => "macintosh",
        20866 => "koi8-r",
        21866 => "koi8-u",
        20932 | 51932 => "euc-jp",
        65001 => "utf-8",
        _ => return None,
    };
    Encoding::for_label(label.as_bytes())
}
