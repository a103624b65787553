//! The pipeline traits, models and chain runner of pathway-guided mediation analysis.
//!
//! ```
//! use hdmed_graph::Network;
//! use hdmed_sampler::{Analysis, Metabolite, Study};
//!
//! let dose = Vec::from_iter((0..60).map(|i| f64::from(i).sin()));
//! let level = Vec::from_iter((0..60).map(|i| dose[i] + (2.3 * i as f64).cos()));
//! let risk = Vec::from_iter((0..60).map(|i| level[i] + 0.3 * (5.1 * i as f64).sin()));
//! let study = Study::builder()
//!     .exposure("dose", &dose)
//!     .outcome("risk", &risk)
//!     .metabolite(Metabolite::new("citrate", &level))
//!     .build()?;
//! let mut network = Network::new();
//! network.add_members("TCA cycle", ["citrate"]);
//!
//! let summary = Analysis::new().fit(&study, &network)?.summary();
//! assert!(summary.pathways[0].selected && summary.nie.estimate.covers(1.0));
//! # Ok::<(), hdmed_sampler::Error>(())
//! ```
//!
//! Data moves one way. An [`Analysis`] runs its [`Step`]s on a [`Study`], turns it into a
//! [`Problem`], samples with a selection prior, an [`OutcomeModel`] and a [`Likelihood`], and
//! returns a [`Fit`], which gives a [`Summary`]. Most users want the `hdmed` crate, which
//! re-exports all this.

mod analysis;
mod memory;
mod outcome;
mod problem;
mod response;
mod review;
mod run;
mod weighted;

pub use analysis::Analysis;
pub use hdmed_fit::{
    BinarySummary, DriverGroup, EffectSummary, Evidence, Finding, Fit, IdentitySummary,
    MemberSummary, MetaboliteDraw, MetaboliteSummary, Outline, PathwaySummary, Run, SelectionRule,
    Sensitivity, Settings, Summary, SummaryOptions,
};
pub use hdmed_likelihood::{
    AdjustmentPrior, CodedOutcome, Comparison, Contrast, EffectScale, Family, Fitted, Likelihood,
    LikelihoodChain, NullOutcomes, NullStudies, Scales, Uses, Working,
};
pub use hdmed_study::{
    Audience, Coding, Covariate, Curves, DataSettings, Dropped, DroppedKind, Error, Exclusion,
    ExtraColumn, Filled, Imputation, Match, Metabolite, NetworkEdition, Note, NoteKind, Notes,
    Preparation, Screen, ScreenOn, Source, Step, Study, StudyBuilder, Text, UsedIn, Variable,
    Warning, WarningKind, require_memory,
};
pub use outcome::{
    DriverContext, DriverPrior, Inclusion, Iteration, JointModel, OutcomeChain, OutcomeModel,
    PlsModel, SharedRate, SlopePrior,
};
pub use problem::{Component, Composite, Identity, Needs, Problem};
pub use response::{Combination, Response};
pub use run::Progress;

/// For hdmed's other crates alone. Nothing here is promised.
#[doc(hidden)]
pub mod internal {
    pub use hdmed_study::internal::{Choice, End, Proposal};
}
