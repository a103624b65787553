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
mod cleaned;
mod columns;
mod confidence;
mod conflicts;
mod everyday;
mod evidence;
mod identification;
mod identifier;
mod index;
mod lipids;
mod mass;
mod matcher;
mod names;
mod orientation;
mod own_sets;
mod panels;
mod source;
mod untargeted;
mod vendor;

pub use annotations::Annotations;
pub use by_mass::MassMatching;
pub use columns::{
    IdFields, NAME_COLUMNS, describes_metabolites, identifies_metabolites, names_metabolites,
};
pub use identification::{Identification, Measurements, MetaboliteTables};
pub use identifier::{IdKind, canonical};
pub use mass::{Adduct, IonMode};
pub use mass::{describes_features, mode_of_file};
pub use matcher::is_matched;
pub use own_sets::OwnSets;
