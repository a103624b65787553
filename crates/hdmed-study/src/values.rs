//! A metabolite's values, which the studies of one analysis share for as long as they are the same.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

/// Values that are copied only when they are changed.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Values(Arc<Vec<f64>>);

impl From<Vec<f64>> for Values {
    fn from(values: Vec<f64>) -> Self {
        Self(Arc::new(values))
    }
}

impl Deref for Values {
    type Target = Vec<f64>;

    #[inline]
    fn deref(&self) -> &Vec<f64> {
        &self.0
    }
}

impl<'a> IntoIterator for &'a Values {
    type Item = &'a f64;
    type IntoIter = std::slice::Iter<'a, f64>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl DerefMut for Values {
    #[inline]
    fn deref_mut(&mut self) -> &mut Vec<f64> {
        Arc::make_mut(&mut self.0)
    }
}

/// Some rows of a column, or all of it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SomeValues {
    column: Values,
    rows: Option<Arc<[usize]>>,
    /// Whether each value is read as its logarithm to base 2, which spares a copy of the column.
    is_logged: bool,
}

impl From<Vec<f64>> for SomeValues {
    fn from(values: Vec<f64>) -> Self {
        Self::of(values.into(), None)
    }
}

impl SomeValues {
    pub(crate) fn of(column: Values, rows: Option<Arc<[usize]>>) -> Self {
        Self { column, rows, is_logged: false }
    }

    /// The whole column, whichever of its rows these are.
    pub(crate) fn column(&self) -> &Values {
        &self.column
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.as_ref().map_or(self.column.len(), |rows| rows.len())
    }

    pub(crate) fn get(&self, place: usize) -> Option<f64> {
        let row = match &self.rows {
            Some(rows) => *rows.get(place)?,
            None => place,
        };
        self.column.get(row).map(|&value| if self.is_logged { value.log2() } else { value })
    }

    pub(crate) fn take_logarithms(&mut self) {
        if self.is_logged {
            self.to_mut();
        }
        self.is_logged = true;
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = f64> + Clone {
        (0..self.len()).filter_map(|place| self.get(place))
    }

    /// Its own copy, to change.
    pub(crate) fn to_mut(&mut self) -> &mut Vec<f64> {
        if self.rows.is_some() || self.is_logged {
            *self = Vec::from_iter(self.iter()).into();
        }
        &mut self.column
    }
}
