//! What a prior is told about the study and the run.

use hdmed_graph::{MetabolicGraph, MetaboliteIndex};

/// The graph that a prior lives on, and how sparse a first look at the data found the selection.
#[derive(Clone, Copy, Debug)]
pub struct PriorContext<'a> {
    graph: &'a MetabolicGraph,
    screened_log_odds: f64,
    screened_out: usize,
}

impl<'a> PriorContext<'a> {
    /// Takes how many metabolites passed screening, out of how many were looked at. That
    /// proportion is kept between one in all and a half.
    pub fn new(graph: &'a MetabolicGraph, passed: usize, looked_at: usize) -> Self {
        let proportion = (passed.max(1) as f64 / looked_at as f64).min(0.5);
        Self {
            graph,
            screened_log_odds: (proportion / (1.0 - proportion)).ln(),
            screened_out: looked_at.saturating_sub(graph.metabolite_count()),
        }
    }

    /// The graph.
    #[inline]
    pub fn graph(&self) -> &'a MetabolicGraph {
        self.graph
    }

    /// The site of the metabolite with this ID, which is its column's header. `None` if it is not in the graph,
    /// as when it is in no pathway. The other way round is [`MetabolicGraph::metabolite_id`].
    pub fn site_of(&self, id: &str) -> Option<MetaboliteIndex> {
        self.graph.find_metabolite(id)
    }

    /// How many metabolites were looked at, but are not in the graph.
    #[inline]
    pub fn screened_out(&self) -> usize {
        self.screened_out
    }

    /// The logit of the screened proportion (the paper's *eta*).
    #[inline]
    pub fn screened_log_odds(&self) -> f64 {
        self.screened_log_odds
    }
}

/// Where a chain is. A sampler may tune itself during warm-up and at no other time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// Draws are discarded.
    Warmup {
        /// The zero-based iteration.
        iteration: usize,
        /// The number of warm-up iterations.
        length: usize,
    },
    /// Draws are kept.
    Sampling,
}
