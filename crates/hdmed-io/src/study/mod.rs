//! From an analyst's tables to a study.

mod codes;
mod columns;
mod events;
mod imputations;
mod inputs;
mod join;
mod layout;
mod metabolites;
mod offset;
mod phenotypes;
mod reading;
mod variables;

pub use inputs::Inputs;
pub use layout::Orientation;
pub(crate) use metabolites::Headers;
pub use reading::Studies;
