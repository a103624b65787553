//! The files of simulated studies.

mod scores;
mod truth;

pub use scores::{read_scores, write_scores};
pub use truth::truth_table;
