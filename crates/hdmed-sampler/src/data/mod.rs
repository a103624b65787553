//! A study's data, and the steps that prepare it.

mod builder;
mod columns;
mod preparation;
mod step;
mod study;

pub use builder::StudyBuilder;
pub use columns::{Covariate, Metabolite, UsedIn, Variable};
pub use preparation::{Imputation, Preparation};
pub use step::Step;
pub use study::Study;
