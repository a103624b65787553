//! An edge of the directed graph.

use crate::index::MetaboliteIndex;

/// A directed edge, weighted by the number of reactions that give it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Edge {
    /// The substrate.
    pub parent: MetaboliteIndex,
    /// The product.
    pub child: MetaboliteIndex,
    /// The number of reactions.
    pub weight: u32,
}

impl Edge {
    /// An edge between two zero-based positions.
    pub fn new(parent: usize, child: usize, weight: u32) -> Self {
        Self { parent: MetaboliteIndex::new(parent), child: MetaboliteIndex::new(child), weight }
    }
}
