//! The settings with which tables were read and prepared.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::imputation::Imputation;

/// Each is empty unless a reader or a step was given it or used it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct DataSettings {
    /// Each file or folder of the network.
    pub network: Vec<NetworkEdition>,
    /// The column of sample IDs.
    pub sample_id: Option<String>,
    /// Which way up the metabolite table is.
    pub orientation: Option<String>,
    /// The exposure's reference, and the category compared with it.
    pub exposure_levels: Vec<String>,
    /// The category of the exposure that all others are compared with.
    pub exposure_reference: Option<String>,
    /// The outcome's control and case.
    pub outcome_levels: Vec<String>,
    /// How a censored time and an event are spelt.
    pub event_levels: Vec<String>,
    /// The codes of competing events.
    pub competing: Vec<String>,
    /// The time up to which mean survival is taken.
    pub horizon: Option<f64>,
    /// Columns whose numbers are codes.
    pub categorical: Vec<String>,
    /// A mixture's exposures.
    pub mixture: Vec<String>,
    /// The column whose groups are fitted apart.
    pub by: Option<String>,
    /// The column of visits, and the one visit that was used.
    pub visit: Vec<String>,
    /// The column that numbers several completed data sets.
    pub imputation: Option<String>,
    /// The column of each metabolite's pathways.
    pub pathway_column: Option<String>,
    /// The column of the confidence in each identity.
    pub confidence_column: Option<String>,
    /// The encoding of files that are not Unicode.
    pub encoding: Option<String>,
    /// The decimal mark.
    pub decimal_mark: Option<String>,
    /// More spellings of a missing value.
    pub missing: Vec<String>,
    /// Usual spellings of one that are real values.
    pub not_missing: Vec<String>,
    /// The tolerance of matches by mass.
    pub ppm: Option<f64>,
    /// Their adducts.
    pub adducts: Vec<String>,
    /// The ion mode of features that have none.
    pub ion_mode: Option<String>,
    /// Whether the masses are those of neutral molecules.
    pub neutral_masses: Option<bool>,
    /// What each sample was normalised by.
    pub normalise: Option<String>,
    /// Whether a zero means "not detected".
    pub zeros_as_missing: Option<bool>,
    /// The largest share of a metabolite's values that may be missing.
    pub max_missing: Option<f64>,
    /// What replaced a missing value.
    pub impute: Option<Imputation>,
    /// Whether logarithms were taken.
    pub log2: Option<bool>,
    /// Whether extreme values were winsorised.
    pub winsorise: Option<bool>,
    /// Whether values were replaced by normal scores.
    pub rank_normal: Option<bool>,
    /// The covariates that entered as splines.
    pub curved: Vec<String>,
    /// Whether the exposure's logarithm was fitted.
    pub log_exposure: Option<bool>,
    /// The screen's false discovery rate.
    pub screen_fdr: Option<f64>,
    /// The association that it asked for.
    pub screen_on: Option<String>,
    /// The columns of the design and of the likelihood, by their keys, such as `weights` and `event`.
    pub columns: BTreeMap<String, String>,
}

/// What a network is called, and which version it is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct NetworkEdition {
    /// Its own name, or else its file's.
    pub name: String,
    /// Its version or date, in words, if it states one.
    pub version: Option<String>,
}

impl fmt::Display for NetworkEdition {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let version = self.version.as_deref().unwrap_or("version not stated");
        write!(formatter, "{} ({version})", self.name)
    }
}
