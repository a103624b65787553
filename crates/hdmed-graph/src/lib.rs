//! Metabolic reactions and pathways as a weighted DAG and an undirected graph.
//!
//! ```
//! use hdmed_graph::{GraphOptions, Measured, MetabolicGraph, Network, Reaction};
//!
//! let mut network = Network::new();
//! network.add_reaction("urea", Reaction::new("r1", ["arginine"], ["ornithine"]));
//! network.add_reaction("urea", Reaction::new("r2", ["ornithine"], ["citrulline"]));
//! network.add_reaction("urea", Reaction::new("r3", ["citrulline"], ["arginine"]));
//!
//! let measured = ["arginine", "citrulline", "ornithine"].map(Measured::new);
//! let graph = MetabolicGraph::new(&network, &measured, &GraphOptions::default());
//! assert_eq!(graph.edges().len(), 2); // one edge of the cycle had to go
//! assert_eq!(graph.dropped_edges().len(), 1);
//! assert_eq!(graph.links().len(), 3); // the undirected graph keeps all three
//! ```
//!
//! A [`Network`] is what a database says about compounds. A [`MetabolicGraph`] is that knowledge
//! restricted to the metabolites of one study, and does not depend on the order of any input.

mod adjacency;
mod currency;
mod cycles;
mod edge;
mod graph;
mod greedy;
mod index;
mod lists;
mod network;
mod options;

pub use adjacency::Measured;
pub use currency::Currency;
pub use cycles::{CycleRemoval, DropReason, remove_cycles};
pub use edge::Edge;
pub use graph::{DroppedEdge, MetabolicGraph};
pub use index::{MetaboliteIndex, PathwayIndex};
pub use network::{Compound, Network, Pathway, Reaction};
pub use options::GraphOptions;
