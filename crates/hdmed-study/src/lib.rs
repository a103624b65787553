//! A mediation study's data, its preparation, its checks, and the notes on what was done to it.
//!
//! ```
//! use hdmed_graph::Network;
//! use hdmed_study::{Metabolite, Preparation, Step, Study};
//!
//! let mut study = Study::builder()
//!     .exposure("dose", &[0.0, 1.0, 2.0, 3.0, 4.0])
//!     .outcome("risk", &[0.3, 0.1, 0.4, 0.9, 0.7])
//!     .metabolite(Metabolite::new("citrate", &[4.0, f64::NAN, 8.0, 16.0, 32.0]))
//!     .nan_is_missing()
//!     .build()?;
//! Preparation::new().log2(true).apply(&mut study, &Network::new())?;
//! let logged = study.metabolites()[0].as_slice();
//! assert!(logged[0] == 2.0 && logged[1].is_finite());
//! # Ok::<(), hdmed_study::Error>(())
//! ```

mod adjustment;
mod builder;
mod candidates;
mod checks;
mod columns;
mod companions;
mod error;
mod extra_column;
mod identity;
mod imputation;
mod memory;
mod mixture;
mod notes;
mod observation;
mod other_arms;
mod part;
mod ranks;
mod scale;
mod sharing;
mod splines;
mod steps;
mod strata;
mod stratified;
mod study;
mod subjects;
mod validation;
mod values;

pub use adjustment::{Adjustment, Projected};
pub use builder::StudyBuilder;
pub use checks::{Fitter, band, is_baseline_visit, is_named_as_phenotype, look_raw};
pub use columns::column_of;
pub use columns::{Covariate, Filled, Metabolite, UsedIn, Variable};
pub use error::Error;
pub use extra_column::{Coding, ExtraColumn};
pub use identity::{Candidate, Feature};
pub use imputation::Imputation;
pub use memory::require_memory;
pub use mixture::interquartile_range;
pub use notes::{
    Audience, DataSettings, Dropped, DroppedKind, Match, NetworkEdition, Note, NoteKind, Notes,
    Source, Text, Warning, WarningKind,
};
pub use notes::{Choice, EarlierFinding, End, FEWEST_NAMED, KnownAs, Proposal, Reading};
pub use part::Part;
pub use ranks::{doubled_ranks, median};
pub use scale::Scale;
pub use sharing::SharedValues;
pub use steps::{Baseline, Confirmation, Curves, Exclusion, Preparation, Screen, ScreenOn, Step};
pub use strata::Strata;
pub use study::Study;
