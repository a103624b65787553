//! The study as the sampler sees it, and what an outcome model must provide.

mod adjustment;
mod cache;
mod exposure;
mod family;
mod inclusion;
mod logistic;
mod null;
mod outcome;
mod panel;
mod problem;
mod response;
mod screen;
mod units;

pub use family::Family;
pub use inclusion::Inclusion;
pub(crate) use null::NullOutcomes;
pub use outcome::{Iteration, OutcomeChain, OutcomeModel};
pub use problem::Problem;
pub use response::{Combination, Response};
pub use screen::{Screen, ScreenOn};
pub use units::Contrast;
