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

pub use draws::association::{Association, Coefficient};
pub use draws::descriptives::{Described, Descriptives, Statistic};
pub use draws::evidence::Line;
pub use draws::fit::Proxy;
pub use draws::identity::{Doubt, IdentityDraws};
pub use draws::map::{MapStep, PathwayMap};
pub use draws::{Assembly, Record, Review, Series, pool};
pub use draws::{Evidence, Fit, MetaboliteDraw, Run};
pub use settings::Settings;
pub use stored::Outline;
pub use summary::associations::AssociationSummary;
pub use summary::between_groups::{Difference, between_groups};
pub use summary::confirmation::{Tested, Verdict};
pub use summary::headline::Headline;
pub use summary::named::NamedPathway;
pub use summary::{
    DriverGroup, EffectSummary, Finding, IdentitySummary, MemberSummary, MetaboliteSummary,
    PathwaySummary, SelectionRule, Sensitivity, Summary, SummaryOptions,
};
