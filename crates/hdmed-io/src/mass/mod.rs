//! Matching untargeted features to compounds by mass.

mod adduct;
mod features;
mod formula;
mod matching;

pub use adduct::{Adduct, IonMode};
pub(crate) use features::{Features, describes_features, mz_in_name};
pub use matching::MassMatching;
