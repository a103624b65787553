//! The masses of compounds, of their ions, and of untargeted features.

mod adduct;
mod catalogue;
mod chance;
mod coelution;
mod features;
mod formula;
mod names;
mod priors;

pub use adduct::{Adduct, IonMode};
pub(crate) use catalogue::{Catalogue, Hit};
pub(crate) use chance::{Tally, doubts};
pub(crate) use coelution::Groups;
pub use features::describes_features;
pub(crate) use features::{Form, Peak, peaks};
pub(crate) use names::Named;
pub use names::mode_of_file;
pub(crate) use priors::priors;
