//! What was fitted, and how.

use hdmed_likelihood::{Contrast, Scales};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

use super::descriptives::Descriptives;
use crate::settings::Settings;

/// What was fitted, and how.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Run {
    /// The version of hdmed that sampled.
    pub version: String,
    /// The settings, with the cap on parents as it was applied.
    pub settings: Settings,
    /// The likelihood's short name.
    #[serde(default)]
    pub likelihood: String,
    /// The scales of its effects.
    #[serde(default = "Scales::natural")]
    pub scales: Scales,
    /// The outcome model's short name.
    pub model: String,
    /// The outcome model's settings.
    pub model_description: String,
    /// The prior on which metabolites are associated with the exposure.
    pub exposure_prior: String,
    /// The same, as a paper's methods would name it.
    pub exposure_prior_in_words: String,
    /// Whether the indirect effect has an allowance for mediators too weak to select.
    pub allows_for_missed: bool,
    /// The exposure's name.
    pub exposure: String,
    /// The outcome's name.
    pub outcome: String,
    /// If the outcome has two values: its reference, and the event.
    #[serde(default)]
    pub outcome_levels: Option<[String; 2]>,
    /// The covariates of the regressions of the metabolites.
    pub exposure_covariates: Vec<String>,
    /// The covariates of the regression of the outcome.
    pub outcome_covariates: Vec<String>,
    /// The exposure values compared.
    pub contrast: Contrast,
    /// The number of samples used.
    pub samples: usize,
    /// The number of edges in the DAG.
    pub edges: usize,
    /// The name of each composite column that the outcome model had.
    #[serde(default)]
    pub composites: Vec<String>,
    /// What was done about the study's design, in sentences.
    #[serde(default)]
    pub design: Vec<String>,
    /// The number of completed data sets whose chains are pooled, if there are several.
    #[serde(default)]
    pub imputations: Option<usize>,
    /// The share of the population that has the event, if the outcome is one.
    #[serde(default)]
    pub event_share: Option<f64>,
    /// The samples, described. `None` in a fit that an early release saved.
    #[serde(default)]
    pub descriptives: Option<Descriptives>,
    /// The columns of any confounders that the exposure affects. With any, the effects are interventional.
    #[serde(default)]
    pub intermediates: Vec<String>,
    /// How many metabolites a screen left out.
    #[serde(default)]
    pub screened_out: usize,
    /// What the answer and the report call some columns.
    #[serde(default)]
    pub labels: BTreeMap<String, String>,
}

impl Run {
    /// A run that has yet to be told of its study and its models.
    pub fn new(settings: Settings, scales: Scales, contrast: Contrast) -> Self {
        Self {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            settings,
            likelihood: String::new(),
            scales,
            model: String::new(),
            model_description: String::new(),
            exposure_prior: String::new(),
            exposure_prior_in_words: String::new(),
            allows_for_missed: false,
            exposure: String::new(),
            outcome: String::new(),
            outcome_levels: None,
            exposure_covariates: Vec::new(),
            outcome_covariates: Vec::new(),
            contrast,
            samples: 0,
            edges: 0,
            composites: Vec::new(),
            design: Vec::new(),
            imputations: None,
            event_share: None,
            descriptives: None,
            intermediates: Vec::new(),
            screened_out: 0,
            labels: BTreeMap::new(),
        }
    }

    /// What the direct and indirect effects are called: "natural" or "interventional".
    pub fn kind_of_effects(&self) -> &'static str {
        if self.intermediates.is_empty() { "natural" } else { "interventional" }
    }

    /// The outcome's name, with its event and its reference if it has two values, such as
    /// "status = case (against control)".
    pub fn outcome_in_words(&self) -> String {
        match &self.outcome_levels {
            Some([reference, event]) => format!("{} = {event} (against {reference})", self.outcome),
            None => self.outcome.clone(),
        }
    }
}
