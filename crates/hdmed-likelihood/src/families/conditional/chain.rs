//! The latent variables that make a conditional likelihood a weighted regression.

use hdmed_ising::{ChainRng, Coin};
use hdmed_regression::{
    LogLikelihood, draw_log_gamma, draw_log_gamma_bump, draw_polya_gamma, draw_polya_gamma_of_shape,
};

use super::set::Set;
use crate::chain::LikelihoodChain;
use crate::working::Working;

/// Only log-odds that all but separate a set could need more, and the step is then inexact.
const MOST_TRIALS: usize = 2000;

pub(super) struct Chain {
    sets: Vec<Set>,
    weights: Vec<f64>,
    weighted_response: Vec<f64>,
    /// For one set's members, whether each was chosen in the last trial.
    trial: Vec<bool>,
}

impl Chain {
    pub(super) fn new(sets: Vec<Set>, samples: usize) -> Self {
        let terms = super::terms(&sets, &vec![0.0; samples]);
        let (weights, weighted_response) =
            terms.iter().map(|term| (term.curvature, term.score)).unzip();
        Self { trial: Vec::with_capacity(samples), sets, weights, weighted_response }
    }
}

impl LikelihoodChain for Chain {
    fn working(&self) -> Option<Working<'_>> {
        Some(Working::new(&self.weights, &self.weighted_response))
    }

    fn update(&mut self, predictor: &[f64], rng: &mut ChainRng) {
        let Self { sets, weights, weighted_response, trial } = self;
        for set in &*sets {
            let Set { rows, chosen, sign } = set;
            if *chosen == 1 {
                // With a flat prior on the set's own intercept, Poisson counts have this very likelihood.
                let intercept = draw_log_gamma(1.0, rng) + set.log_likelihood(predictor)
                    - sign * set.level(predictor);
                for (place, &row) in rows.iter().enumerate() {
                    let bump = draw_log_gamma_bump(
                        f64::from(place == 0),
                        sign * predictor[row] + intercept,
                        rng,
                    );
                    (weights[row], weighted_response[row]) =
                        (bump.precision, bump.precision * sign * (bump.centre - intercept));
                }
                continue;
            }
            // Independent trials are repeated until one chooses the right number. With those that failed, the data
            // are binomial.
            let (intercept, mut trials) = ((*chosen as f64 / (rows.len() - chosen) as f64).ln(), 1);
            let log_odds = |row: usize| sign * predictor[row] + intercept;
            rows.iter()
                .enumerate()
                .for_each(|(place, &row)| weighted_response[row] = f64::from(place < *chosen));
            while trials < MOST_TRIALS {
                trial.clear();
                trial.extend(rows.iter().map(|&row| Coin::default().toss(log_odds(row), rng)));
                if trial.iter().filter(|&&own| own).count() == *chosen {
                    break;
                }
                rows.iter()
                    .zip(&*trial)
                    .for_each(|(&row, &own)| weighted_response[row] += f64::from(own));
                trials += 1;
            }
            for &row in rows {
                weights[row] = if trials > 8 {
                    draw_polya_gamma_of_shape(trials as f64, log_odds(row), rng)
                } else {
                    (0..trials).map(|_| draw_polya_gamma(log_odds(row), rng)).sum()
                };
                weighted_response[row] = sign
                    * (weighted_response[row] - trials as f64 / 2.0 - weights[row] * intercept);
            }
        }
    }

    fn is_exact(&self) -> bool {
        true
    }

    fn expand(&self, predictor: &[f64], each: &mut dyn FnMut(usize, LogLikelihood)) {
        self.sets.iter().for_each(|set| set.expand(predictor, each));
    }

    fn log_likelihood(&self, predictor: &[f64]) -> f64 {
        self.sets.iter().map(|set| set.log_likelihood(predictor)).sum()
    }

    fn error_sd(&self, _: f64) -> f64 {
        std::f64::consts::PI / 3_f64.sqrt()
    }
}
