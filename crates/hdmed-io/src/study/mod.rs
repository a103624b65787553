//! From an analyst's tables to a study.

mod inputs;
mod join;
mod metabolites;
mod variables;

pub use inputs::Inputs;
