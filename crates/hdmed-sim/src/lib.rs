//! Simulated mediation studies with their true effects, and the scoring of fits against them.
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
//! # Ok::<(), hdmed_study::Error>(())
//! ```

mod delivery;
mod design;
mod experiment;
mod layout;
mod metabolome;
mod observation;
mod oracle;
mod performance;
mod planting;
mod scenario;
mod score;
mod simulated;
mod simulation;
mod stand_in;
mod system;
mod truth;

pub use design::SimulatedDesign;
pub use experiment::Experiment;
pub use metabolome::Metabolome;
pub use oracle::Oracle;
pub use performance::{Average, Performance};
pub use planting::PlantedEffects;
pub use scenario::Scenario;
pub use score::ReplicateScore;
pub use simulated::Simulated;
pub use simulation::Simulation;
pub use truth::{TruePathway, Truth};
