//! The draws of an analysis, their summary, and their stored form.
//!
//! ```
//! use hdmed_fit::{Fit, SelectionRule, SummaryOptions};
//!
//! fn pathways_at_a_false_discovery_rate(fit: &Fit, rate: f64) -> Result<Vec<String>, hdmed_study::Error> {
//!     let summary = fit.summarise(SummaryOptions::new(SelectionRule::Fdr(rate), 0.95)?);
//!     Ok(summary.selected().map(|pathway| pathway.name.clone()).collect())
//! }
//! ```
//!
//! The `hdmed-sampler` crate makes a [`Fit`]. Everything after that needs only this one.

mod draws;
mod settings;
mod stored;
mod summary;

pub use draws::{Evidence, Fit, MetaboliteDraw, Run};
pub use settings::Settings;
pub use stored::Outline;
pub use summary::{
    BinarySummary, DriverGroup, EffectSummary, Finding, IdentitySummary, MemberSummary,
    MetaboliteSummary, PathwaySummary, SelectionRule, Sensitivity, Summary, SummaryOptions,
};

/// For hdmed's other crates alone. Nothing here is promised.
#[doc(hidden)]
pub mod internal {
    pub use crate::draws::descriptives::{Described, Descriptives, Statistic};
    pub use crate::draws::fit::Proxy;
    pub use crate::draws::identity::{Doubt, IdentityDraws};
    pub use crate::draws::{Assembly, Record, Review, Series, pool};
    pub use crate::summary::between_groups::{Difference, between_groups};
}
