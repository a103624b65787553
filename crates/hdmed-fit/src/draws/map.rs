//! The reactions that join a pathway's measured members, kept so that a report can draw them.

use serde::{Deserialize, Serialize};

/// A pathway's measured members, and the unmeasured compounds on the shortest ways between them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PathwayMap {
    /// The pathway's ID.
    pub pathway: String,
    /// The names of those compounds. As nodes they follow the [members](crate::PathwaySummary::members).
    pub intermediates: Vec<String>,
    /// Each from a substrate to a product.
    pub steps: Vec<MapStep>,
}

/// A reaction between two nodes of a [`PathwayMap`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct MapStep {
    /// The substrate.
    pub from: usize,
    /// The product.
    pub to: usize,
    /// Whether it also runs back.
    pub is_reversible: bool,
}
