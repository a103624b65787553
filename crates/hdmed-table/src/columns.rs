//! A frame's typed columns as a grid's cells.

use std::fmt::Write;
use std::sync::Arc;

use crate::digits::Digits;
use crate::frame::{Frame, Value, push_number};
use crate::text::clean;

/// The names are in row 0.
#[derive(Debug)]
pub(crate) struct FrameCells {
    frame: Arc<Frame>,
    digits: Digits,
}

impl FrameCells {
    pub(crate) fn new(frame: Arc<Frame>) -> Self {
        Self { digits: Digits::new(frame.row_count() + 1), frame }
    }

    pub(crate) fn height(&self) -> usize {
        self.frame.row_count() + 1
    }

    pub(crate) fn width(&self) -> usize {
        self.frame.columns().count()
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
        let write = |row, text: &mut String| match self.value(row, position) {
            Value::Number(number) => {
                let mut digits = Vec::new();
                push_number(&mut digits, number);
                text.push_str(&String::from_utf8_lossy(&digits));
            }
            Value::Integer(number) => _ = write!(text, "{number}"),
            Value::Missing | Value::Text(_) => {}
        };
        match self.value(row, position) {
            Value::Missing => "",
            Value::Text(text) => clean(text),
            Value::Number(_) | Value::Integer(_) => {
                self.digits.get((row, position), |_| self.width(), write)
            }
        }
    }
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
        let written = || table.grid.typed().unwrap().digits.blocks_written();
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
