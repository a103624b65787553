//! A fixed quadratic approximation of a likelihood, averaged over some draws.

use std::mem::take;

use hdmed_likelihood::{LikelihoodChain, Working};
use hdmed_regression::add_scaled;

/// The regression that it is, whose weights never change.
pub(super) struct Quadratic {
    pub(super) weights: Vec<f64>,
    weighted_response: Vec<f64>,
}

impl LikelihoodChain for Quadratic {
    fn working(&self) -> Option<Working<'_>> {
        Some(Working::new(&self.weights, &self.weighted_response).unchanging())
    }
}

/// A sum of a likelihood's expansions.
pub(super) struct Expansions {
    sum: Quadratic,
    count: f64,
}

impl Expansions {
    pub(super) fn new(samples: usize) -> Self {
        let zeros = vec![0.0; samples];
        Self { sum: Quadratic { weights: zeros.clone(), weighted_response: zeros }, count: 0.0 }
    }

    /// Adds that about a draw. A likelihood that has no exact terms gives its working regression.
    pub(super) fn add(&mut self, likelihood: &dyn LikelihoodChain, predictor: &[f64]) {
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
    pub(super) fn count(&self) -> f64 {
        self.count
    }

    /// Their mean. The sum starts again.
    pub(super) fn take_mean(&mut self) -> Quadratic {
        let count = take(&mut self.count);
        let mean = |sums: &mut [f64]| sums.iter_mut().map(|sum| take(sum) / count).collect();
        Quadratic {
            weights: mean(&mut self.sum.weights),
            weighted_response: mean(&mut self.sum.weighted_response),
        }
    }
}
