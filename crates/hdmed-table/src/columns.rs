//! A frame's columns as a grid's cells. Numbers stay numbers, and become text only where that is asked for.

use std::io::Write;
use std::sync::{Arc, OnceLock};

use crate::frame::{Frame, Value, push_number};
use crate::text::clean;

/// So many of a column's numbers become text together. A search for headers and IDs reads only the first few.
const BLOCK: usize = 64;

/// The texts of a block of rows.
type Block = OnceLock<Box<[Box<str>]>>;

/// Row zero holds the names.
#[derive(Debug)]
pub(crate) struct Columns {
    frame: Arc<Frame>,
    texts: Vec<OnceLock<Box<[Block]>>>,
}

impl Columns {
    pub(crate) fn new(frame: Arc<Frame>) -> Self {
        Self { texts: frame.columns().map(|_| OnceLock::new()).collect(), frame }
    }

    #[inline]
    fn value(&self, row: usize, position: usize) -> Value<'_> {
        let (name, column) = self.frame.at(position);
        row.checked_sub(1).map_or(Value::Text(name), |row| column.value(row))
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
            Value::Text(text) => clean(text),
            Value::Number(_) | Value::Integer(_) => {
                let (block, count) = (row / BLOCK, self.frame.row_count() + 1);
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
            let columns =
                table.grid.frame_columns().unwrap().texts.iter().filter_map(OnceLock::get);
            columns.flatten().filter(|block| block.get().is_some()).count()
        };
        assert!(written() <= 1, "{} blocks", written());
        assert_eq!((view.text(101, 2), view.text(10_000, 0)), ("9", "98.99499987499375"));
        assert!((2..=3).contains(&written()));
    }
}
