//! What a prior on drivers is told.

use hdmed_graph::MetabolicGraph;

use super::shrinkage::is_broad;
use crate::problem::Problem;

/// What a [`DriverPrior`](crate::DriverPrior) is told about the study.
#[derive(Clone, Copy, Debug)]
pub struct DriverContext<'a> {
    graph: &'a MetabolicGraph,
    pathways_before_screening: usize,
    exposure_is_broad: bool,
}

impl<'a> DriverContext<'a> {
    /// The context of a problem, as the joint model makes it.
    pub fn new(problem: &'a Problem) -> Self {
        Self {
            graph: problem.graph(),
            pathways_before_screening: problem.counts_before_screening().1,
            exposure_is_broad: is_broad(problem),
        }
    }

    /// The graph of the metabolites that are in a pathway.
    #[inline]
    pub fn graph(&self) -> &'a MetabolicGraph {
        self.graph
    }

    /// The number of pathways (*L*), with those that a [`Screen`](hdmed_study::Screen) left out.
    #[inline]
    pub fn pathways_before_screening(&self) -> usize {
        self.pathways_before_screening
    }

    /// Whether a first look, which does not use the outcome, finds many metabolites exposed.
    #[inline]
    pub fn exposure_is_broad(&self) -> bool {
        self.exposure_is_broad
    }
}
