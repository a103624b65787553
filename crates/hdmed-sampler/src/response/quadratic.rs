//! A quadratic approximation of an exact likelihood.

use std::mem::take;

use hdmed_likelihood::Mode;
use hdmed_likelihood::{LikelihoodChain, Working};
use hdmed_regression::add_scaled;

use crate::problem::Problem;
use crate::tuning::TUNING;

/// `Q(eta) = sum of (r_i eta_i - w_i eta_i^2 / 2)`, the log-likelihood of a weighted regression, as in iteratively
/// reweighted least squares. About `eta0`, the weight `w_i` is the curvature and the weighted response is
/// `r_i = w_i eta0_i + score_i`.
pub(crate) struct Quadratic {
    pub(crate) weights: Vec<f64>,
    weighted_response: Vec<f64>,
}

impl Quadratic {
    /// The likelihood's second-order expansion about a linear predictor.
    pub(crate) fn about(likelihood: &dyn LikelihoodChain, predictor: &[f64]) -> Self {
        let mut expansions = Expansions::new(predictor.len());
        expansions.add(likelihood, predictor);
        expansions.take_mean()
    }

    /// The linear predictor at the mode of the regression with no metabolites. The likelihood's parameters are left there.
    pub(crate) fn null_predictor(
        problem: &Problem,
        likelihood: &mut dyn LikelihoodChain,
    ) -> Vec<f64> {
        Mode::new(likelihood, problem.regressors.adjustment.projection().columns(), &|place| {
            problem.prior_precision(place)
        })
        .predictor
    }

    pub(crate) fn working(&self) -> Working<'_> {
        Working::new(&self.weights, &self.weighted_response).unchanging()
    }
}

/// A sum of a likelihood's expansions.
pub(crate) struct Expansions {
    sum: Quadratic,
    count: f64,
}

impl Expansions {
    pub(crate) fn new(samples: usize) -> Self {
        let zeros = vec![0.0; samples];
        Self { sum: Quadratic { weights: zeros.clone(), weighted_response: zeros }, count: 0.0 }
    }

    /// How many are worth averaging, for so many samples.
    pub(crate) fn worth_averaging(samples: usize) -> usize {
        (TUNING.approximation.rows_averaged / samples).clamp(2, TUNING.approximation.most_averaged)
    }

    /// Adds that about a draw. A likelihood that has no exact terms gives its working regression.
    pub(crate) fn add(&mut self, likelihood: &dyn LikelihoodChain, predictor: &[f64]) {
        let Quadratic { weights, weighted_response } = &mut self.sum;
        if likelihood.is_exact() {
            likelihood.expand(predictor, &mut |row, term| {
                weights[row] += term.curvature;
                weighted_response[row] += term.curvature * predictor[row] + term.score;
            });
        } else if let Some(working) = likelihood.working() {
            add_scaled(weights, 1.0, working.weights);
            add_scaled(weighted_response, 1.0, working.weighted_response);
        }
        self.count += 1.0;
    }

    /// How many have been added.
    pub(crate) fn count(&self) -> f64 {
        self.count
    }

    /// Their mean. The sum starts again.
    pub(crate) fn take_mean(&mut self) -> Quadratic {
        let count = take(&mut self.count);
        let mean = |sums: &mut [f64]| sums.iter_mut().map(|sum| take(sum) / count).collect();
        Quadratic {
            weights: mean(&mut self.sum.weights),
            weighted_response: mean(&mut self.sum.weighted_response),
        }
    }
}
