//! From draws to estimates, findings and warnings.

pub(crate) mod associations;
pub(crate) mod between_groups;
pub(crate) mod confirmation;
mod convergence;
mod drivers;
mod effects;
mod findings;
pub(crate) mod headline;
mod identities;
mod metabolites;
pub(crate) mod named;
mod options;
mod parts;
mod quoting;
mod sensitivity;
mod summarise;
mod text;
mod to_confirm;
mod whole;

pub use options::{SelectionRule, SummaryOptions};
pub use parts::{
    DriverGroup, EffectSummary, Finding, IdentitySummary, MemberSummary, MetaboliteSummary,
    PathwaySummary, Sensitivity,
};
pub use whole::Summary;
