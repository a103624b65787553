//! Named columns of one length.

use std::path::PathBuf;

use super::column::Column;
use crate::error::Error;

/// A table in memory: named, typed columns of one length.
///
/// ```
/// use hdmed_table::{Column, Frame};
///
/// let frame = Frame::new([("id", Column::of_texts(["a", "b"])), ("age", Column::Numbers(vec![61.5, f64::NAN]))])?;
/// let mut text = Vec::new();
/// frame.write_csv(&mut text)?;
/// assert_eq!(text, b"id,age\na,61.5\nb,NA\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Frame {
    columns: Vec<(String, Column)>,
    assays: Vec<String>,
}

impl Frame {
    /// Takes each column with its name.
    ///
    /// # Errors
    /// If their lengths differ, or the parts of one do not agree.
    pub fn new(
        columns: impl IntoIterator<Item = (impl Into<String>, Column)>,
    ) -> Result<Self, Error> {
        let frame = Self {
            columns: columns.into_iter().map(|(name, column)| (name.into(), column)).collect(),
            assays: Vec::new(),
        };
        for (name, column) in frame.columns() {
            let (length, rows) = (column.len(), frame.row_count());
            let uneven = (length != rows)
                .then(|| format!("it has {length} values, but the first column has {rows}"));
            if let Some(message) = uneven.or(column.fault().map(str::to_owned)) {
                let path = PathBuf::from("a table in memory");
                return Err(Error::Content {
                    path,
                    row: None,
                    column: Some(name.to_owned()),
                    message,
                });
            }
        }
        Ok(frame)
    }

    /// Says that it holds the first of these assays or layers of a larger object, so that a fit can name the others.
    #[must_use]
    pub fn among_assays(self, assays: Vec<String>) -> Self {
        Self { assays, ..self }
    }

    /// The names that [`among_assays`](Self::among_assays) was given.
    pub fn assays(&self) -> &[String] {
        &self.assays
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        self.columns.first().map_or(0, |(_, column)| column.len())
    }

    /// Each column with its name, in order.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = (&str, &Column)> + Clone {
        self.columns.iter().map(|(name, column)| (name.as_str(), column))
    }

    /// Gives up its columns, with their names.
    pub fn into_columns(self) -> Vec<(String, Column)> {
        self.columns
    }

    #[inline]
    pub(crate) fn at(&self, position: usize) -> (&str, &Column) {
        let (name, column) = &self.columns[position];
        (name, column)
    }

    pub(crate) fn replace(&mut self, position: usize, column: Column) {
        self.columns[position].1 = column;
    }

    /// The first column of this name.
    pub fn column(&self, name: &str) -> Option<&Column> {
        self.columns().find(|column| column.0 == name).map(|column| column.1)
    }

    /// Each table's rows under the last one's, with the table's label in a last column called `key`. A
    /// column that only some have is missing in the others.
    pub fn stack(key: &str, parts: impl IntoIterator<Item = (String, Self)>) -> Self {
        let (mut columns, mut labels) = (Vec::<(String, Column)>::new(), Vec::new());
        for (label, part) in parts {
            let (before, after) = (labels.len(), labels.len() + part.row_count());
            for (position, (name, column)) in part.columns.into_iter().enumerate() {
                let is_it = |known: &(String, Column)| known.0 == name && known.1.len() == before;
                // As a rule it is in the same place, which spares a search among thousands.
                let same_place = columns.get(position).is_some_and(is_it).then_some(position);
                match same_place.or_else(|| columns.iter().position(is_it)) {
                    Some(place) => columns[place].1.append(column),
                    None if before == 0 => columns.push((name, column)),
                    None => {
                        let mut whole = column.gaps(before);
                        whole.append(column);
                        columns.push((name, whole));
                    }
                }
            }
            for (_, column) in columns.iter_mut().filter(|known| known.1.len() < after) {
                column.append(column.gaps(after - before));
            }
            labels.resize(after, label);
        }
        columns.push((key.to_owned(), Column::of_texts(labels)));
        Self { columns, assays: Vec::new() }
    }
}
