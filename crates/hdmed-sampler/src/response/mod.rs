//! The regression of the outcome on metabolites, in the same form for every likelihood.

mod cache;

mod products;
mod quadratic;
mod weighted;

pub use products::{Combination, Response};
pub(crate) use quadratic::{Expansions, Quadratic};
