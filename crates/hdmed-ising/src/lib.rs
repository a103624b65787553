//! Selection priors on a metabolic graph, and the sampler for a selection in a fixed field.
//!
//! ```
//! use hdmed_graph::{GraphOptions, Measured, MetabolicGraph, Network, Reaction};
//! use hdmed_ising::{ChainRng, Ising, Phase, PriorContext, SelectionChain};
//! use rand::SeedableRng;
//!
//! let mut network = Network::new();
//! network.add_reaction("pathway", Reaction::new("r", ["a"], ["b"]));
//! let graph = MetabolicGraph::new(&network, &["a", "b"].map(Measured::new), &GraphOptions::default());
//!
//! let mut rng = ChainRng::seed_from_u64(1);
//! let context = PriorContext::new(&graph, 1, 2);
//! let mut chain = SelectionChain::new(Ising::new(), context, &mut rng)?;
//! chain.update_in_field(&[30.0, -30.0], Phase::Sampling, &mut rng)?; // log Bayes factors
//! assert_eq!(chain.selected(), [true, false]);
//! # Ok::<(), hdmed_ising::PriorError>(())
//! ```
//!
//! A prior of your own implements [`SelectionPrior`], which has one required method.

mod auxiliary;
mod chain;
mod clusters;
mod coin;
mod context;
mod double_mh;
mod energy;
mod independent;
mod ising;
mod neighbourhoods;
mod prior;
mod repeats;
mod swendsen_wang;

pub use chain::SelectionChain;
pub use clusters::Clusters;
pub use coin::Coin;
pub use context::{Phase, PriorContext};
pub use independent::Independent;
pub use ising::Ising;
pub use prior::{PriorError, SelectionPrior};

/// The generator that each chain owns.
pub type ChainRng = rand_xoshiro::Xoshiro256PlusPlus;
