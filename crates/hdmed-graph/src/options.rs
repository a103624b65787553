//! The choices that turn a network into a graph.

use serde::{Deserialize, Serialize};

use crate::currency::Currency;
use crate::cycles::CycleRemoval;

/// How a [`MetabolicGraph`](crate::MetabolicGraph) is built. Change the fields of the default.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GraphOptions {
    /// How cycles are broken.
    pub cycle_removal: CycleRemoval,
    /// The compounds that make no reaction edges.
    pub currency: Currency,
    /// The most parents that a metabolite may keep.
    pub max_parents: Option<usize>,
    /// Pathways with fewer measured metabolites are left out.
    pub min_pathway_size: usize,
    /// Pathways with more measured metabolites are left out.
    pub max_pathway_size: Option<usize>,
}

impl Default for GraphOptions {
    fn default() -> Self {
        Self {
            cycle_removal: CycleRemoval::default(),
            currency: Currency::default(),
            max_parents: None,
            min_pathway_size: 1,
            max_pathway_size: None,
        }
    }
}
