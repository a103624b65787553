//! Outcomes that owe nothing to the metabolites, for the permutation check.

use hdmed_ising::{ChainRng, Coin};
use rand::seq::SliceRandom;

use super::adjustment::Adjustment;
use super::logistic::fit_log_odds;
use crate::{Error, Family, Study, UsedIn};

/// Keeps the outcome's dependence on the exposure and covariates, and leaves the rest to chance.
pub(crate) enum NullOutcomes {
    /// Residuals move only within `groups`: the arms of a two-level exposure, whose spreads may differ.
    Shuffled { fitted: Vec<f64>, residuals: Vec<f64>, groups: Vec<Vec<usize>> },
    /// Shuffled residuals would not be 0 or 1, so events are drawn from their fitted risks.
    Redrawn { log_odds: Vec<f64> },
}

impl NullOutcomes {
    pub(crate) fn new(study: &Study, family: Family) -> Result<Self, Error> {
        let (outcome, projection) =
            (&study.outcome.values, Adjustment::new(study, UsedIn::OutcomeModel)?.projection);
        if let Some(events) = family.events(&study.outcome)? {
            return Ok(Self::Redrawn {
                log_odds: fit_log_odds(projection.columns(), &events, 1.0),
            });
        }
        let residuals = projection.residuals(outcome);
        let (exposure, rows) = (&study.exposure.values, 0..outcome.len());
        let arm = |level: f64| rows.clone().filter(|&row| exposure[row] == level).collect();
        Ok(Self::Shuffled {
            groups: study
                .exposure
                .two_levels()
                .map_or_else(|| vec![rows.clone().collect()], |levels| levels.map(arm).into()),
            fitted: outcome
                .iter()
                .zip(&residuals)
                .map(|(value, residual)| value - residual)
                .collect(),
            residuals,
        })
    }

    pub(crate) fn draw(&self, rng: &mut ChainRng) -> Vec<f64> {
        match self {
            Self::Shuffled { fitted, residuals, groups } => {
                let mut outcome = fitted.clone();
                for group in groups {
                    let mut donors = group.clone();
                    donors.shuffle(rng);
                    group
                        .iter()
                        .zip(donors)
                        .for_each(|(&row, donor)| outcome[row] += residuals[donor]);
                }
                outcome
            }
            Self::Redrawn { log_odds } => log_odds
                .iter()
                .map(|&log_odds| f64::from(Coin::default().toss(log_odds, rng)))
                .collect(),
        }
    }
}
