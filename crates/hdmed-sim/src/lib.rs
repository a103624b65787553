//! Simulated mediation studies with their true effects.
//!
//! ```
//! use hdmed_sampler::Analysis;
//! use hdmed_sim::{Scenario, Simulation};
//!
//! let simulated = Simulation::new(Scenario::S2).generate(1)?;
//! let summary = Analysis::new().draws(500).fit(&simulated.study, &simulated.network)?.summary();
//! for truth in &simulated.truth.pathways {
//!     println!("{}: {:.2}, estimated {:.2}", truth.id, truth.effect, summary.pathway(&truth.id).unwrap().effect.mean);
//! }
//! # Ok::<(), hdmed_sampler::Error>(())
//! ```

mod layout;
mod scenario;
mod simulation;
mod truth;

pub use scenario::Scenario;
pub use simulation::{Simulated, Simulation};
pub use truth::{TruePathway, Truth};
