//! Matching untargeted features to compounds by mass.

mod adduct;
mod features;
mod formula;
mod matching;

pub use adduct::{Adduct, IonMode};
pub(crate) use features::{Features, mz_in_name};
pub use matching::MassMatching;
