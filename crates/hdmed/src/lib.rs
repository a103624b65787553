//! Bayesian pathway-guided mediation analysis: which metabolic pathways carry an exposure's effect
//! on an outcome, how much, and how sure can we be?
//!
//! ```
//! use hdmed::Analysis;
//! use hdmed::sim::{Scenario, Simulation};
//!
//! let data = Simulation::new(Scenario::S2).generate(1)?;
//! let summary = Analysis::new().fit(&data.study, &data.network)?.summary();
//! for pathway in summary.selected() {
//!     println!("{}: probability {:.2}, effect {:.2}", pathway.name, pathway.pip, pathway.effect.mean);
//! }
//! # assert!(summary.selected().count() > 0);
//! # Ok::<(), hdmed::Error>(())
//! ```
//!
//! Build a [`Study`] from arrays and a [`Network`] from reactions, or read both with `io::Inputs`.
//! An [`Analysis`] returns a [`Fit`], whose [`Summary`] holds the findings and the warnings.
//! To change the method, implement [`SelectionPrior`], [`DriverPrior`], [`Likelihood`], [`Step`] or
//! [`OutcomeModel`], with the [`ndarray`] and [`rand`] that are re-exported here.
//!
//! The default features are `io`, for files; `report`; and `spec`, for a whole analysis as plain data, as the
//! `hdmed` program runs it. `fetch` adds downloads, and `openblas-system` and its siblings add LAPACK.

#[cfg(all(feature = "io", feature = "report"))]
mod save;

pub use hdmed_diagnostics::{self as diagnostics, Convergence, Estimate};
pub use hdmed_effects as effects;
pub use hdmed_graph::{self as graph, MetaboliteIndex, Network, PathwayIndex, Reaction};
#[cfg(feature = "io")]
pub use hdmed_io as io;
pub use hdmed_ising::{
    self as ising, ChainRng, Independent, Ising, Phase, PriorContext, PriorError, SelectionPrior,
};
pub use hdmed_pls::{self as pls, Reach};
pub use hdmed_regression as regression;
#[cfg(feature = "report")]
pub use hdmed_report as report;
pub use hdmed_sampler::*;
pub use hdmed_sim as sim;
#[cfg(feature = "spec")]
pub use hdmed_spec as spec;
#[cfg(all(feature = "io", feature = "report"))]
pub use save::{save, save_contrasts};
pub use {ndarray, rand};
