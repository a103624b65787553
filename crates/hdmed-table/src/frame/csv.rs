//! CSV that a spreadsheet and R both read as it was meant.

use std::io::{self, Write};

use super::column::{Column, Value};
use super::named::Frame;

const BUFFER: usize = 1 << 16;

impl Frame {
    /// Writes it as CSV, with `NA` for a missing value, and enough digits to read each number back. Text
    /// that a spreadsheet would run as a formula gets an apostrophe before it.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_csv(&self, output: &mut dyn Write) -> io::Result<()> {
        self.write_delimited(b',', output)
    }

    /// Writes it as text with this separator.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_delimited(&self, separator: u8, output: &mut dyn Write) -> io::Result<()> {
        let end_row = |text: &mut Vec<u8>| {
            text.pop();
            text.push(b'\n');
        };
        let mut text = Vec::with_capacity(2 * BUFFER);
        for (name, _) in self.columns() {
            push_text(&mut text, name, separator);
            text.push(separator);
        }
        end_row(&mut text);
        // Zeros are most of a table of draws, so runs of them are copied whole.
        let zeros = [b'0', separator].repeat(self.columns().len());
        let mut cursors: Vec<_> = self.columns().enumerate().filter_map(Cursor::new).collect();
        for row in 0..self.row_count() {
            let mut written = 0;
            for cursor in &mut cursors {
                let Some(value) = cursor.next(row) else { continue };
                if written < cursor.position {
                    text.extend_from_slice(&zeros[2 * written..2 * cursor.position]);
                }
                match value {
                    Value::Missing => text.extend_from_slice(b"NA"),
                    Value::Number(number) => push_number(&mut text, number),
                    Value::Integer(number) => write!(text, "{number}")?,
                    Value::Text(words) => push_text(&mut text, words, separator),
                }
                text.push(separator);
                written = cursor.position + 1;
            }
            text.extend_from_slice(&zeros[2 * written..]);
            end_row(&mut text);
            if text.len() > BUFFER {
                output.write_all(&text)?;
                text.clear();
            }
        }
        output.write_all(&text)
    }
}

/// A column that is not all zeros, read row by row.
struct Cursor<'a> {
    position: usize,
    column: &'a Column,
    /// Of a sparse one, the rows and the values still to come.
    waiting: Option<(&'a [usize], &'a [f64])>,
}

impl<'a> Cursor<'a> {
    fn new((position, (_, column)): (usize, (&str, &'a Column))) -> Option<Self> {
        let waiting = match column {
            Column::Sparse { rows, .. } if rows.is_empty() => return None,
            Column::Sparse { rows, values, .. } => Some((&rows[..], &values[..])),
            _ => None,
        };
        Some(Self { position, column, waiting })
    }

    /// `None` where a sparse column lists no value.
    #[inline]
    fn next(&mut self, row: usize) -> Option<Value<'a>> {
        let Some((rows, values)) = &mut self.waiting else { return Some(self.column.value(row)) };
        if rows.first() != Some(&row) {
            return None;
        }
        rows.split_off_first();
        values.split_off_first().map(|&value| Value::Number(value))
    }
}

fn push_text(text: &mut Vec<u8>, cell: &str, separator: u8) {
    let is_formula =
        cell.trim_start().starts_with(['=', '+', '-', '@']) || cell.starts_with(['\t', '\r']);
    let guard = if is_formula { "'" } else { "" };
    if cell.bytes().any(|byte| [separator, b'"', b'\n', b'\r'].contains(&byte)) {
        text.extend_from_slice(format!("\"{guard}{}\"", cell.replace('"', "\"\"")).as_bytes());
    } else {
        text.extend(guard.bytes().chain(cell.bytes()));
    }
}

/// Writes enough digits to read the same number back, and `NA` for NaN.
#[inline]
pub(crate) fn push_number(text: &mut Vec<u8>, value: f64) {
    match value {
        0.0 => text.push(b'0'),
        _ if value.is_nan() => text.extend_from_slice(b"NA"),
        _ => {
            let mut digits = zmij::Buffer::new();
            let digits = digits.format(value);
            text.extend_from_slice(digits.strip_suffix(".0").unwrap_or(digits).as_bytes());
        }
    }
}
