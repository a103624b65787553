//! A study's data, and the steps that prepare it.

mod builder;
mod columns;
mod step;
mod study;

pub use builder::StudyBuilder;
pub use columns::{Covariate, Metabolite, UsedIn, Variable};
pub use step::Step;
pub use study::Study;
