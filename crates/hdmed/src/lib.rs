//! Bayesian pathway-guided mediation analysis: which metabolic pathways carry an exposure's effect
//! on an outcome, how much, and how sure can we be?
//!
//! ```
//! use hdmed::Analysis;
//! use hdmed::sim::{Scenario, Simulation};
//!
//! let data = Simulation::new(Scenario::S2).generate(1)?;
//! let summary = Analysis::new().fit(&data.study, &data.network)?.summary();
//! for pathway in summary.selected() {
//!     println!("{}: probability {:.2}, effect {:.2}", pathway.name, pathway.pip, pathway.effect.mean);
//! }
//! # assert!(summary.selected().count() > 0);
//! # Ok::<(), hdmed::Error>(())
//! ```
//!
//! Build a [`Study`] from arrays and a [`Network`] from reactions, or read both with `io::Inputs`.
//! An [`Analysis`] returns a [`Fit`], whose [`Summary`] holds the findings and the warnings.
//! To change the method, implement [`SelectionPrior`], [`DriverPrior`], [`Likelihood`], [`Step`] or
//! [`OutcomeModel`], with the [`ndarray`] and [`rand`] that are re-exported here.
//!
//! The default features are `io`, for files; `report`; and `spec`, for a whole analysis as plain data, as the
//! `hdmed` program runs it. `fetch` adds downloads, and `openblas-system` and its siblings add LAPACK.

pub use hdmed_diagnostics::{self as diagnostics, Convergence, Estimate};
pub use hdmed_effects as effects;
pub use hdmed_fit::{
    AssociationSummary, Coefficient, DriverGroup, EffectSummary, Evidence, Finding, Fit, Headline,
    IdentitySummary, Line, MapStep, MemberSummary, MetaboliteDraw, MetaboliteSummary, NamedPathway,
    PathwayMap, PathwaySummary, Run, SelectionRule, Sensitivity, Settings, Summary, SummaryOptions,
    Tested, Verdict,
};
pub use hdmed_graph::{self as graph, MetaboliteIndex, Network, PathwayIndex, Reaction};
pub use hdmed_ising::{
    self as ising, ChainRng, Independent, Ising, Phase, PriorContext, PriorError, SelectionPrior,
};
pub use hdmed_likelihood::{
    AdjustmentPrior, CodedOutcome, Comparison, Contrast, EffectScale, Family, Fitted, Likelihood,
    LikelihoodChain, NullOutcomes, NullStudies, Scales, Uses, Working,
};
pub use hdmed_pls::{self as pls, Reach};
pub use hdmed_regression as regression;
#[cfg(feature = "report")]
pub use hdmed_report as report;
pub use hdmed_sampler::{
    Analysis, Combination, Component, Composite, DriverContext, DriverPrior, ExposureSelection,
    Identity, Inclusion, Iteration, JointModel, Needs, OutcomeChain, OutcomeModel, PlsModel,
    Problem, Progress, Response, SharedRate, SlopePrior,
};
pub use hdmed_sim as sim;

pub use hdmed_study::{
    Audience, Baseline, Coding, Confirmation, Covariate, Curves, DataSettings, Dropped,
    DroppedKind, EarlierFinding, Error, Exclusion, ExtraColumn, Filled, Imputation, KnownAs, Match,
    Metabolite, NetworkEdition, Note, NoteKind, Notes, Preparation, Screen, ScreenOn, Source, Step,
    Study, StudyBuilder, Text, UsedIn, Variable, Warning, WarningKind, require_memory,
};
pub use {ndarray, rand};

/// Tables and networks in, and saved fits and result tables out.
#[cfg(feature = "io")]
pub mod io {
    pub use hdmed_files::Error;
    pub use hdmed_identity::{Adduct, IonMode, MassMatching};
    pub use hdmed_io::{Inputs, Panel, Studies};
    #[cfg(feature = "fetch")]
    pub use hdmed_networks::{Download, Downloaded};
    pub use hdmed_networks::{read_currency, read_network, write_compounds, write_network};
    pub use hdmed_options::{Options, Orientation};
    pub use hdmed_output::{
        OutputFolder, ResultTable, read_fit, read_fits, read_scores, write_matches, write_scores,
    };
    pub use hdmed_table::{Column, DecimalMark, Frame, TableOptions};
}

/// An analysis as plain data: check it, run it, get its tables, save them.
#[cfg(feature = "spec")]
pub mod spec {
    pub use hdmed_options::{Key, Kind, Length, Value};
    pub use hdmed_spec::{
        Answer, Error, Mistake, Power, PowerCurve, Preview, Questions, Results, Spec, Spelling,
        respell,
    };
}
