//! The study as the sampler sees it: everything that is computed once, before the chains.

mod columns;
mod components;
mod credences;
mod double_selection;
mod exposure;
mod features;
mod first_stage;
mod identities;
mod identity_prior;
mod intermediates;
mod needs;
mod outcome;
mod parent_regressions;
mod placing;
mod prepared;
mod preparing;
mod regressors;
mod residuals;

pub(crate) use components::COMPONENT;
pub use components::Component;
pub(crate) use credences::Credences;
pub(crate) use double_selection::DoubleSelectionControls;
pub use identities::Identity;
pub use needs::{Composite, Needs};
pub(crate) use placing::ROUNDING;
pub use prepared::Problem;
pub(crate) use regressors::Regressors;
pub(crate) use residuals::{Direction, SharedError};
