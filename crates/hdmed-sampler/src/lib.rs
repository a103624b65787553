//! The pipeline traits, models and chain runner of pathway-guided mediation analysis.
//!
//! ```
//! use hdmed_graph::Network;
//! use hdmed_sampler::Analysis;
//! use hdmed_study::{Metabolite, Study};
//!
//! let dose = Vec::from_iter((0..60).map(|i| f64::from(i).sin()));
//! let level = Vec::from_iter((0..60).map(|i| dose[i] + (2.3 * i as f64).cos()));
//! let risk = Vec::from_iter((0..60).map(|i| level[i] + 0.3 * (5.1 * i as f64).sin()));
//! let study = Study::builder()
//!     .exposure("dose", &dose)
//!     .outcome("risk", &risk)
//!     .metabolite(Metabolite::new("citrate", &level))
//!     .build()?;
//! let mut network = Network::new();
//! network.add_members("TCA cycle", ["citrate"]);
//!
//! let summary = Analysis::new().fit(&study, &network)?.summary();
//! assert!(summary.pathways[0].selected && summary.nie.estimate.covers(1.0));
//! # Ok::<(), hdmed_study::Error>(())
//! ```
//!
//! Data moves one way. An [`Analysis`] runs its steps on a study, turns it into a
//! [`Problem`], samples with a selection prior, an [`OutcomeModel`] and a likelihood, and
//! returns a fit. Most users want the `hdmed` crate, which
//! re-exports all this.

mod analysis;
mod memory;
mod outcome;
mod problem;
mod response;
mod review;
mod run;
mod tuning;
mod weighted;

pub use analysis::{Analysis, BuiltInModel, BuiltInPriors};
pub use outcome::{
    DriverContext, DriverPrior, ExposureSelection, Inclusion, Iteration, JointModel, OutcomeChain,
    OutcomeModel, PlsModel, SharedRate, SlopePrior,
};
pub use problem::{Component, Composite, Identity, Needs, Problem};
pub use response::{Combination, Response};
pub use run::Progress;
