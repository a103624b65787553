//! Outcomes that owe nothing to the metabolites, for the permutation check.

use hdmed_ising::ChainRng;
use rand::seq::SliceRandom;

use super::adjustment::Adjustment;
use crate::{Error, Study, UsedIn};

/// Keeps the outcome's dependence on the exposure and covariates, and shuffles the rest.
pub(crate) struct NullOutcomes {
    fitted: Vec<f64>,
    residuals: Vec<f64>,
}

impl NullOutcomes {
    pub(crate) fn new(study: &Study) -> Result<Self, Error> {
        let outcome = &study.outcome.values;
        let residuals = Adjustment::new(study, UsedIn::OutcomeModel)?.projection.residuals(outcome);
        Ok(Self {
            fitted: outcome
                .iter()
                .zip(&residuals)
                .map(|(value, residual)| value - residual)
                .collect(),
            residuals,
        })
    }

    pub(crate) fn draw(&self, rng: &mut ChainRng) -> Vec<f64> {
        let mut residuals = self.residuals.clone();
        residuals.shuffle(rng);
        residuals.iter().zip(&self.fitted).map(|(residual, fitted)| residual + fitted).collect()
    }
}
