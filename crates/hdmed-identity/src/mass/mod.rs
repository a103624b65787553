//! The masses of compounds, of their ions, and of untargeted features.

mod adduct;
mod features;
mod formula;

pub use adduct::{Adduct, IonMode};
pub use features::describes_features;
pub(crate) use features::{Features, Ion, mz_in_name};
