//! The prior of the slopes, given what a model has selected.

use std::ops::Range;

use hdmed_graph::{MetaboliteIndex, PathwayIndex};

/// A normal prior, as a sum of terms. Each term is a weighted sum of columns, times its own standard normal coefficient.
///
/// So a metabolite whose slope is `N(0, h)` is a term of one column, with the weight `sqrt(h)`.
#[derive(Debug, Default, PartialEq)]
pub struct SlopePrior {
    /// Each term's key, and its place among the parts.
    pub(crate) terms: Vec<(usize, Range<usize>)>,
    pub(crate) parts: Vec<Part>,
}

/// One column's part in a term.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Part {
    pub(crate) column: MetaboliteIndex,
    pub(crate) weight: f64,
    /// The pathway whose score it belongs to, if any.
    pub(crate) through: Option<PathwayIndex>,
}

impl SlopePrior {
    /// Adds a term: its columns, each with its weight. No other may have its key. A step is accepted more often if a term keeps
    /// its key for as long as it stays in the model.
    pub fn add(&mut self, key: usize, columns: impl IntoIterator<Item = (MetaboliteIndex, f64)>) {
        self.add_parts(
            key,
            columns.into_iter().map(|(column, weight)| Part { column, weight, through: None }),
        );
    }

    pub(crate) fn add_parts(&mut self, key: usize, parts: impl Iterator<Item = Part>) {
        let first = self.parts.len();
        self.parts.extend(parts);
        self.terms.push((key, first..self.parts.len()));
    }

    /// Whether it has a term of this key. The terms must be in the order of their keys.
    pub(crate) fn has(&self, key: usize) -> bool {
        self.terms.binary_search_by_key(&key, |term| term.0).is_ok()
    }
}
