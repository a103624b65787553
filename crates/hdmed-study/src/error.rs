//! Everything that can stop a fit.

use std::fmt::Display;

use hdmed_ising::PriorError;

use crate::extra_column::ExtraColumn;
use crate::notes::DroppedKind;

/// Why a study could not be built or fitted. Rows count from one.
///
/// A message names an option by its key in a spec, between backticks: `` `max_missing` ``, or
/// `` `family = binary` ``. So do warnings.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A required part of the study was never given.
    #[error("the study has no {0}")]
    Incomplete(&'static str),
    /// A column's length differs from the exposure's.
    #[error("'{column}' has {found} entries, but {expected} are needed")]
    Shape {
        /// The column.
        column: String,
        /// The length that it should have.
        expected: usize,
        /// The length that it has.
        found: usize,
    },
    /// Two things of one kind have one name.
    #[error("the {kind} '{name}' is given twice")]
    Duplicate {
        /// What is named.
        kind: &'static str,
        /// The name.
        name: String,
    },
    /// A value is NaN or infinite.
    #[error("'{column}' is {value} for sample '{sample}'; every value must be a finite number")]
    NotFinite {
        /// The column.
        column: String,
        /// The sample's ID, which by default is its row.
        sample: String,
        /// The value.
        value: f64,
    },
    /// A metabolite still has a missing value when fitting starts.
    #[error("metabolite '{column}' is missing for sample '{sample}'; impute it or leave it out")]
    MissingValue {
        /// The metabolite.
        column: String,
        /// The sample's ID.
        sample: String,
    },
    /// The exposure, the outcome or a covariate does not vary.
    #[error("'{column}' is {value} in every sample used, so nothing can be learnt from it")]
    Constant {
        /// The column.
        column: String,
        /// Its one value.
        value: f64,
    },
    /// The family is binary, but the outcome has more than two values.
    #[error("a binary outcome needs exactly two values, but those of '{column}' begin {values:?}")]
    NotBinary {
        /// The outcome.
        column: String,
        /// Its smallest values.
        values: Vec<f64>,
    },
    /// A value is one that its column cannot have.
    #[error("'{column}' is {value} for sample '{sample}', but {requirement}")]
    InvalidValue {
        /// The column.
        column: String,
        /// The sample's ID.
        sample: String,
        /// The value.
        value: f64,
        /// What it must be, as a clause.
        requirement: &'static str,
    },
    /// Two things were asked for that do not work together.
    #[error("{first} cannot be combined with {second}; {remedy}")]
    Incompatible {
        /// The one.
        first: String,
        /// The other.
        second: String,
        /// What to do instead.
        remedy: &'static str,
    },
    /// A screen, described here, left no metabolite.
    #[error("no metabolite passed {0}, so there is no sign of mediation to fit")]
    NothingPassedScreen(String),
    /// A column is a linear combination of others.
    #[error("'{column}' is a linear combination of {}; leave one of them out", others.join(", "))]
    Collinear {
        /// The column.
        column: String,
        /// The columns that together determine it.
        others: Vec<String>,
    },
    /// There are too few complete samples for the covariates.
    #[error(
        "only {found} samples have the exposure, the outcome and every covariate; at least {needed} are needed"
    )]
    TooFewSamples {
        /// The number of complete samples.
        found: usize,
        /// The least that would do.
        needed: usize,
    },
    /// No usable metabolite is in a pathway.
    #[error(
        "none of the {usable} usable metabolites is in a pathway that passes the size limits \
         (their IDs look like {measured:?}; the network's look like {known:?})"
    )]
    NoMetaboliteInNetwork {
        /// The number of metabolites that were looked for.
        usable: usize,
        /// Some of their IDs.
        measured: Vec<String>,
        /// Some of the network's IDs.
        known: Vec<String>,
    },
    /// A setting is out of range.
    #[error("{setting} must be {requirement}, not {value}")]
    InvalidSetting {
        /// The setting.
        setting: &'static str,
        /// What it must be.
        requirement: String,
        /// What it is.
        value: String,
    },
    /// An option names a sample or a metabolite that the study lacks.
    #[error("there is no {kind} '{name}' to {purpose}")]
    NotFound {
        /// What was looked for.
        kind: DroppedKind,
        /// The name given.
        name: String,
        /// What was to be done with it.
        purpose: &'static str,
    },
    /// A metabolite cannot be used as asked. Leaving it out, or another preparation, gets past this.
    #[error("{reason}")]
    UnusableMetabolite {
        /// Its ID, or the name that it was given by.
        metabolite: String,
        /// The whole message, with the remedy.
        reason: String,
    },
    /// A column of the samples cannot serve in the role that it was given.
    #[error("{reason}")]
    UnusableColumn {
        /// The key of that role, such as `weights`.
        key: &'static str,
        /// The column.
        column: String,
        /// The whole message, with the remedy.
        reason: String,
    },
    /// The likelihood needs a column that was not given.
    #[error("a {likelihood} outcome needs {} (`{}`)", column.what, column.key)]
    MissingColumn {
        /// The likelihood's name.
        likelihood: String,
        /// The column.
        column: ExtraColumn,
    },
    /// Preparation, whose steps are told here, left no metabolite.
    #[error("{0} None is left; allow more (`max_missing`)")]
    NothingLeft(String),
    /// Two completed data sets cannot be pooled.
    #[error("{reason}")]
    ImputationsDiffer {
        /// Their numbers, counted from one.
        data_sets: [usize; 2],
        /// The whole message, with the remedy.
        reason: String,
    },
    /// A selection prior failed.
    #[error(transparent)]
    Prior(#[from] PriorError),
    /// A step, a likelihood or an outcome model failed, for a reason that only a person can act on.
    #[error("{0}")]
    Failed(String),
    /// The progress callback cancelled the fit before any chain had finished.
    #[error("the fit was cancelled")]
    Cancelled,
}

impl Error {
    /// Checks a setting.
    ///
    /// # Errors
    /// [`Error::InvalidSetting`] unless `valid`.
    pub fn require(
        valid: bool,
        setting: &'static str,
        requirement: impl Display,
        value: impl Display,
    ) -> Result<(), Self> {
        if valid {
            return Ok(());
        }
        Err(Self::InvalidSetting {
            setting,
            requirement: requirement.to_string(),
            value: value.to_string(),
        })
    }

    /// Makes an [`Error::UnusableColumn`].
    pub fn unusable_column(key: &'static str, column: &str, reason: String) -> Self {
        Self::UnusableColumn { key, column: column.to_owned(), reason }
    }

    /// Makes an [`Error::UnusableMetabolite`].
    pub fn unusable_metabolite(metabolite: &str, reason: String) -> Self {
        Self::UnusableMetabolite { metabolite: metabolite.to_owned(), reason }
    }

    /// Refuses a combination.
    pub fn incompatible(first: impl Display, second: impl Display, remedy: &'static str) -> Self {
        Self::Incompatible { first: first.to_string(), second: second.to_string(), remedy }
    }

    /// Checks a setting that is a variance or a scale.
    ///
    /// # Errors
    /// [`Error::InvalidSetting`] unless it is between 1e-6 and 1e6.
    pub fn require_positive(setting: &'static str, value: f64) -> Result<(), Self> {
        Self::require((1e-6..=1e6).contains(&value), setting, "between 1e-6 and 1e6", value)
    }

    /// Checks a setting that is a probability.
    ///
    /// # Errors
    /// [`Error::InvalidSetting`] unless it is above 0 and below 1.
    pub fn require_probability(setting: &'static str, value: f64) -> Result<(), Self> {
        Self::require(value > 0.0 && value < 1.0, setting, "above 0 and below 1", value)
    }
}
