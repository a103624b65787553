//! From an analyst's tables to a study.

mod below_limit;
mod codes;
mod columns;
mod events;
mod imputations;
mod inputs;
mod join;
mod layout;
mod long;
mod metabolites;
mod normalisation;
mod offset;
mod parts;
mod phenotypes;
mod quotients;
mod reading;
mod replicates;
mod variables;

pub use inputs::Inputs;
pub use layout::Orientation;
pub(crate) use metabolites::Headers;
pub use normalisation::Normalisation;
pub use reading::Studies;
