//! Pathway member sets, partial least squares weights and merged pathway scores.
//!
//! ```
//! use hdmed_graph::{GraphOptions, Measured, MetabolicGraph, Network, Reaction};
//! use hdmed_pls::{Reach, Scores};
//!
//! let mut network = Network::new();
//! network.add_reaction("first", Reaction::new("r", ["a"], ["b"]));
//! network.add_reaction("second", Reaction::new("r", ["a"], ["b"]));
//! let graph = MetabolicGraph::new(&network, &["a", "b"].map(Measured::new), &GraphOptions::default());
//!
//! // The exposure moves a, and its child b affects the outcome.
//! let mut scores = Scores::new(&graph, Reach::Child, &[3.0, 4.0]);
//! scores.rebuild(&[true, false], &[false, true]);
//! assert_eq!(scores.len(), 1); // both pathways have the same score
//! assert_eq!(scores.get(0).weights(), [0.6, 0.8]);
//! assert_eq!(scores.get(0).sharers(), 2);
//! ```

mod members;
mod scores;

pub use members::{MemberSets, Reach};
pub use scores::{Score, Scores};

/// The usual number of sweeps of the outcome stage for each of the exposure stage.
pub const DEFAULT_SWEEPS: usize = 2;
