//! The study as the sampler sees it: everything that is computed once, before the chains.

mod columns;
mod company;
mod components;
mod credences;
mod exposure;
mod features;
mod first_stage;
mod identities;
mod inheritance;
mod needs;
mod outcome;
mod placing;
mod prepared;
mod preparing;
mod regressors;
mod residuals;
mod suspects;

pub(crate) use components::COMPONENT;
pub use components::Component;
pub(crate) use credences::Credences;
pub use identities::Identity;
pub use needs::{Composite, Needs};
pub(crate) use placing::ROUNDING;
pub use prepared::Problem;
pub(crate) use residuals::{Direction, SharedError};
pub(crate) use suspects::Suspects;
