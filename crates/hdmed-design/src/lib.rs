//! The design of a study: how its samples were drawn, and the variances that follow.
//!
//! A scheme, such as case-control sampling, only says who stands for the population and which rows belong
//! together. What follows is the same for all: a sandwich variance for the metabolites, and a tempered
//! likelihood for the outcome. To ask for one, see `Analysis` and `StudyBuilder` in the `hdmed` crate.

mod design;
mod sandwich;
mod schemes;
mod spread;
mod tempering;
pub use design::Design;
pub use sandwich::{Robust, Sandwich};
pub use schemes::design_of;
pub use tempering::{DirectError, Tempering, temper};
