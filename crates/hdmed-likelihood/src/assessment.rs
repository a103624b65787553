//! How well a likelihood has fitted.

use hdmed_study::Study;
use serde::{Deserialize, Serialize};

use crate::coded::CodedOutcome;

/// What a [`Likelihood`](crate::Likelihood) is shown of its finished fit.
#[derive(Debug)]
#[non_exhaustive]
pub struct Fitted<'a> {
    /// The study.
    pub study: &'a Study,
    /// Its outcome.
    pub outcome: &'a CodedOutcome,
    /// Each sample's posterior mean linear predictor, in the sampler's units; empty for a plain
    /// regression.
    pub predictor: &'a [f64],
    /// The posterior means of the likelihood's parameters, in the order in which it reports them.
    pub parameters: &'a [f64],
    /// The positions, among the study's metabolites, of the first member of each probable finding.
    pub mediators: &'a [usize],
}

impl<'a> Fitted<'a> {
    /// Takes the fields, in their order.
    pub fn new(
        study: &'a Study,
        outcome: &'a CodedOutcome,
        predictor: &'a [f64],
        parameters: &'a [f64],
        mediators: &'a [usize],
    ) -> Self {
        Self { study, outcome, predictor, parameters, mediators }
    }

    /// The exposure and the probable mediators, each by its name.
    pub(crate) fn exposure_and_mediators(&self) -> Vec<(&'a str, &'a [f64])> {
        let (exposure, metabolites) = (self.study.exposure(), self.study.metabolites());
        let mediators = self.mediators.iter().map(|&site| {
            (
                metabolites[site].name().unwrap_or(metabolites[site].id()),
                metabolites[site].as_slice(),
            )
        });
        [(exposure.name(), exposure.as_slice())].into_iter().chain(mediators).collect()
    }
}

/// Curves against the outcome, as observed and as fitted.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    /// What the curves are of, such as "Share without the event".
    pub quantity: String,
    /// How the observed ones were found, such as "Kaplan-Meier".
    pub method: String,
    /// Each group's name, and its points: the outcome, the observed value from there on, and the
    /// fitted value there.
    pub curves: Vec<(String, Vec<[f64; 3]>)>,
}
