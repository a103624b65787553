//! Which of a network's compounds each column of a table measures: by ID, by name or by mass.
//!
//! ```
//! use hdmed_identity::{Adduct, IonMode};
//!
//! let adduct: Adduct = "M-H".parse()?;
//! assert_eq!(adduct.mode(), IonMode::Negative);
//! assert!((adduct.mz("C6H8O7", 0).unwrap() - 191.0197).abs() < 1e-4); // citrate
//! # Ok::<(), hdmed_study::Error>(())
//! ```
//!
//! The readers of `hdmed-io` do the matching, with the settings here.

mod acids;
mod amino_acids;
mod annotations;
mod assay;
mod by_mass;
mod columns;
mod confidence;
mod conflicts;
mod evidence;
mod identification;
mod identifier;
mod index;
mod mass;
mod matcher;
mod names;
mod orientation;
mod own_sets;
mod panels;
mod source;
mod untargeted;
mod vendor;

pub use by_mass::MassMatching;
pub use mass::{Adduct, IonMode};

/// For hdmed's other crates alone. Nothing here is promised.
#[doc(hidden)]
pub mod internal {
    pub use crate::annotations::Annotations;
    pub use crate::columns::{
        IdFields, describes_metabolites, identifies_metabolites, names_metabolites,
    };
    pub use crate::identification::{Described, Identification, Measurements};
    pub use crate::identifier::{Kind, canonical};
    pub use crate::mass::{describes_features, mode_of_file};
    pub use crate::matcher::is_matched;
    pub use crate::own_sets::OwnSets;
}
