//! From an analyst's tables to a study.

mod below_limit;
mod choosing;
mod codes;
mod coding;
mod columns;
mod events;
mod grades;
mod ids;
mod imputations;
mod inputs;
mod join;
mod layout;
mod long;
mod metabolites;
mod no_answers;
mod normalisation;
mod offset;
mod parts;
mod phenotypes;
mod quotients;
mod reading;
mod replicates;
mod variables;
mod visits;
mod workbook;

pub use events::is_event_order_credible;
pub use ids::is_named_as_id;
pub use inputs::Inputs;

pub use reading::{Files, Studies};
