//! Typed columns as a grid's cells. Numbers stay numbers, and become text only where that is asked for.

use std::io::Write;
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use crate::frame::{Frame, Value, push_number};
use crate::parsed::Parsed;
use crate::text::clean;

/// So many of a column's numbers become text together. A search for headers and IDs reads only the first few.
const BLOCK: usize = 64;

/// The texts of a block of rows.
type Block = OnceLock<Box<[Box<str>]>>;

#[derive(Debug)]
enum Source {
    Frame(Arc<Frame>),
    File(Parsed),
}

/// Rows are known by their numbers. The names are in row 0 of a frame, and in row 1 of a file.
#[derive(Debug)]
pub(crate) struct Columns {
    source: Source,
    pub(crate) rows: RangeInclusive<usize>,
    texts: Vec<OnceLock<Box<[Block]>>>,
}

impl Columns {
    pub(crate) fn of_frame(frame: Arc<Frame>) -> Self {
        let texts = frame.columns().map(|_| OnceLock::new()).collect();
        Self { texts, rows: 0..=frame.row_count(), source: Source::Frame(frame) }
    }

    pub(crate) fn of_file(parsed: Parsed) -> Self {
        let texts = parsed.names.iter().map(|_| OnceLock::new()).collect();
        Self { texts, rows: 1..=parsed.row_count() + 1, source: Source::File(parsed) }
    }

    pub(crate) fn width(&self) -> usize {
        self.texts.len()
    }

    #[inline]
    fn value(&self, row: usize, position: usize) -> Value<'_> {
        match (&self.source, row.checked_sub(self.rows.start() + 1)) {
            (Source::Frame(frame), None) => Value::Text(frame.at(position).0),
            (Source::Frame(frame), Some(row)) => frame.at(position).1.value(row),
            (Source::File(parsed), None) => Value::Text(&parsed.names[position]),
            (Source::File(parsed), Some(row)) => parsed.value(row, position),
        }
    }

    /// The finite number that a cell holds, if it is held as one.
    #[inline]
    pub(crate) fn number(&self, row: usize, position: usize) -> Option<f64> {
        match self.value(row, position) {
            // Adding zero turns a negative zero into the zero that a file would have.
            Value::Number(number) => number.is_finite().then_some(number + 0.0),
            Value::Integer(number) => Some(number as f64),
            Value::Missing | Value::Text(_) => None,
        }
    }

    pub(crate) fn is_empty(&self, row: usize, position: usize) -> bool {
        self.number(row, position).is_none() && self.text(row, position).is_empty()
    }

    pub(crate) fn text(&self, row: usize, position: usize) -> &str {
        match self.value(row, position) {
            Value::Missing => "",
            Value::Text(text) if matches!(self.source, Source::Frame(_)) => clean(text),
            Value::Text(text) => text,
            Value::Number(_) | Value::Integer(_) => {
                let (block, count) = (row / BLOCK, self.rows.end() + 1);
                let blocks = self.texts[position]
                    .get_or_init(|| (0..count.div_ceil(BLOCK)).map(|_| Block::new()).collect());
                let rows = block * BLOCK..count.min((block + 1) * BLOCK);
                let write = || rows.map(|row| digits(self.value(row, position))).collect();
                &blocks[block].get_or_init(write)[row % BLOCK]
            }
        }
    }
}

fn digits(value: Value<'_>) -> Box<str> {
    let mut text = Vec::new();
    match value {
        Value::Number(number) => push_number(&mut text, number),
        Value::Integer(number) => _ = write!(text, "{number}"),
        Value::Missing | Value::Text(_) => {}
    }
    String::from_utf8_lossy(&text).into()
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::{Column, ShortRows, Table, TableOptions};

    #[test]
    fn numbers_are_read_without_becoming_text() {
        let values = Vec::from_iter((0..10_000).map(|row| f64::from(row).sqrt() - 1.0));
        let frame = Frame::new(["a", "b", "c"].map(|name| (name, Column::Numbers(values.clone()))));
        let mut options = TableOptions::default().with_frame("t", frame.unwrap());
        options.missing.push("-1".to_owned());
        let table = Table::read(Path::new("t"), &options, ShortRows::Refuse, &mut drop).unwrap();
        let view = table.by_rows();
        let read = view.numbers(1, &Vec::from_iter(view.records())).unwrap();
        assert!(read[0].is_nan() && read[1..] == values[1..]);
        let written = || {
            let columns = table.grid.typed().unwrap().texts.iter().filter_map(OnceLock::get);
            columns.flatten().filter(|block| block.get().is_some()).count()
        };
        assert!(written() <= 1, "{} blocks", written());
        assert_eq!((view.text(101, 2), view.text(10_000, 0)), ("9", "98.99499987499375"));
        assert!((2..=3).contains(&written()));
    }

    #[test]
    fn many_fields_come_back_from_the_threads_in_the_order_asked_for() {
        let values = |field: u32| {
            Vec::from_iter((0..8000).map(|row| f64::from(field) + f64::from(row) / 8192.0))
        };
        let frame =
            Frame::new((0..140).map(|field| (format!("m{field}"), Column::Numbers(values(field)))));
        let options = TableOptions::default().with_frame("t", frame.unwrap());
        let table = Table::read(Path::new("t"), &options, ShortRows::Refuse, &mut drop).unwrap();
        let (view, fields) = (table.by_rows(), Vec::from_iter((0..140).rev()));
        let read = view.numbers_of_each(&fields, &Vec::from_iter(view.records()));
        assert!(read.into_iter().map(Result::unwrap).eq((0..140).rev().map(values)));
    }
}
