//! The flags that turn a network into a graph.

use std::path::PathBuf;

use clap::ValueEnum;
use hdmed::graph::{Currency, CycleRemoval, GraphOptions};

use crate::Result;

#[derive(Clone, Copy, ValueEnum)]
enum Cycles {
    /// Keep the edges that most reactions support
    Greedy,
    /// The paper's depth-first search
    DepthFirst,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Graph")]
pub(crate) struct GraphArgs {
    /// How cycles are broken
    #[arg(long, value_enum, default_value = "greedy")]
    cycle_removal: Cycles,
    /// Compounds that make no edges: a file with one ID or name a line, or "none" [default: water, ATP, NAD and the like]
    #[arg(long, value_name = "FILE")]
    currency: Option<PathBuf>,
    /// Most parents that a metabolite keeps [default: one for every five samples, at most 20]
    #[arg(long, value_name = "N")]
    max_parents: Option<usize>,
    /// Leave out pathways with fewer measured metabolites
    #[arg(long, value_name = "N", default_value_t = 1)]
    min_pathway_size: usize,
    /// Leave out pathways with more measured metabolites
    #[arg(long, value_name = "N")]
    max_pathway_size: Option<usize>,
}

impl GraphArgs {
    pub(crate) fn options(&self) -> Result<GraphOptions> {
        let mut options = GraphOptions::default();
        options.cycle_removal = match self.cycle_removal {
            Cycles::Greedy => CycleRemoval::Greedy,
            Cycles::DepthFirst => CycleRemoval::DepthFirst,
        };
        options.currency = match &self.currency {
            None => Currency::default(),
            Some(path) if path.as_os_str() == "none" => Currency::none(),
            Some(path) => hdmed::io::read_currency(path)?,
        };
        options.max_parents = self.max_parents;
        options.min_pathway_size = self.min_pathway_size;
        options.max_pathway_size = self.max_pathway_size;
        Ok(options)
    }
}
