//! A table with one row for each of some items, in which a column is named beside what fills it.

use hdmed_table::{Column, Frame};

/// The items, and the columns so far.
#[derive(Debug)]
#[must_use]
pub struct Rows<T> {
    items: Vec<T>,
    columns: Vec<(String, Column)>,
}

impl<T: Copy> Rows<T> {
    /// A table with no column yet.
    pub fn of(items: impl IntoIterator<Item = T>) -> Self {
        Self { items: items.into_iter().collect(), columns: Vec::new() }
    }

    /// Adds a column, which must have one value for each item.
    pub fn column(mut self, name: impl Into<String>, column: Column) -> Self {
        self.columns.push((name.into(), column));
        self
    }

    /// Adds a column of text.
    pub fn text<S: Into<String>>(self, name: &str, text: impl Fn(T) -> S) -> Self {
        let column = Column::of_texts(self.items.iter().copied().map(text));
        self.column(name, column)
    }

    /// Adds a column of numbers, in which `None` is missing.
    pub fn number<N: Into<Option<f64>>>(self, name: &str, number: impl Fn(T) -> N) -> Self {
        let values =
            self.items.iter().map(|&item| number(item).into().unwrap_or(f64::NAN)).collect();
        self.column(name, Column::Numbers(values))
    }

    /// Adds a column of counts.
    pub fn count(self, name: &str, count: impl Fn(T) -> usize) -> Self {
        let values = self.items.iter().map(|&item| count(item).try_into().ok()).collect();
        self.column(name, Column::Integers(values))
    }

    /// Adds a column that counts the rows from one.
    pub fn numbered(self, name: &str) -> Self {
        let values = (1..).take(self.items.len()).map(Some).collect();
        self.column(name, Column::Integers(values))
    }

    /// Adds a column of true and false.
    pub fn flag(self, name: &str, flag: impl Fn(T) -> bool) -> Self {
        let values = self.items.iter().map(|&item| Some(flag(item))).collect();
        self.column(name, Column::Flags(values))
    }

    /// Adds the columns `name`, `name_lower` and `name_upper`.
    pub fn interval(self, name: &str, values: impl Fn(T) -> Option<[f64; 3]>) -> Self {
        ["", "_lower", "_upper"].into_iter().enumerate().fold(self, |rows, (part, suffix)| {
            rows.number(&format!("{name}{suffix}"), |item| Some(values(item)?[part]))
        })
    }

    /// The table.
    pub fn finish(self) -> Frame {
        Frame::new(self.columns).expect("each column has a value for each item")
    }
}
