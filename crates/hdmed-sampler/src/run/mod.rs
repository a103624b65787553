//! Running chains and recording their draws.

mod bins;
mod chain;
mod effects;
mod exposed;
mod exposure_prior;
mod fragility;
mod identities;
mod intermediate_error;
mod missed;
mod outcome_stage;
mod overall;
mod progress;

mod draw;
mod exact;
mod recorder;
mod rounds;
mod routes;

pub(crate) use chain::{Sampler, finished};
pub(crate) use exposure_prior::ExposurePrior;
pub use progress::Progress;
pub(crate) use progress::{Callback, Monitor};
