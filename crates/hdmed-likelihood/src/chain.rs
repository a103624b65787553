//! The state of a likelihood within one chain.

use hdmed_ising::ChainRng;
use hdmed_regression::LogLikelihood;

use crate::working::Working;

/// One chain's state of a [`Likelihood`](crate::Likelihood).
///
/// It gives either each sample's exact [`term`](Self::term), or latent variables that make it a [`working`](Self::working)
/// Gaussian regression. With neither it is the plain regression of the coded outcome, with an unknown variance.
pub trait LikelihoodChain: Send + Sync {
    /// The weighted regression that the likelihood is, given any latent variables. It is `None` at every call or at none.
    fn working(&self) -> Option<Working<'_>> {
        None
    }

    /// Draws any latent variables and parameters, given each sample's linear predictor.
    fn update(&mut self, _predictor: &[f64], _rng: &mut ChainRng) {}

    /// A sample's exact, weighted log-likelihood at the present parameters, with its score and curvature.
    fn term(&self, _row: usize, _predictor: f64) -> Option<LogLikelihood> {
        None
    }

    /// Whether it has an exact likelihood, and so can [`expand`](Self::expand).
    fn is_exact(&self) -> bool {
        self.term(0, 0.0).is_some()
    }

    /// Gives `each` every row's term. A likelihood whose rows depend on one another gives the exact scores, with
    /// curvatures that only approximate its own.
    fn expand(&self, predictor: &[f64], each: &mut dyn FnMut(usize, LogLikelihood)) {
        for (row, &at) in predictor.iter().enumerate() {
            each(row, self.term(row, at).unwrap_or_default());
        }
    }

    /// The log-likelihood, plus the log prior of the [free parameters](Self::free_parameters). Any `scores` are overwritten
    /// with its derivative by each row's predictor.
    fn log_density(&mut self, predictor: &[f64], mut scores: Option<&mut [f32]>) -> f64 {
        let mut sum = 0.0;
        self.expand(predictor, &mut |row, term| {
            sum += term.value;
            if let Some(scores) = &mut scores {
                scores[row] = term.score as f32;
            }
        });
        sum
    }

    /// The parameters that the sampler is to update by Metropolis steps, each on an unbounded scale.
    fn free_parameters(&self) -> &[f64] {
        &[]
    }

    /// Replaces them.
    fn set_free_parameters(&mut self, _values: &[f64]) {}

    /// What a free parameter should gain when the logarithm of the predictor's size gains one, so that the fit stays about
    /// as good. It is 1 for the logarithm of a length on the predictor's scale.
    fn stretch_power(&self, _parameter: usize) -> f64 {
        0.0
    }

    /// Whether the rows' curvatures overstate how well the data fix the size of the whole predictor. That size then gets steps of its
    /// own. By default they do if any parameter follows a stretch.
    fn needs_stretching(&self) -> bool {
        (0..self.free_parameters().len()).any(|place| self.stretch_power(place) != 0.0)
    }

    /// Called with each kept draw's linear predictor, before its means are asked for.
    fn prepare_means(&mut self, _predictor: &[f64], _rng: &mut ChainRng) {}

    /// The outcome's expectation at a linear predictor, for [`Scales::with_difference`](crate::Scales::with_difference).
    fn mean(&self, predictor: f64) -> f64 {
        predictor
    }

    /// Replaces each linear predictor by its [`mean`](Self::mean). If the study has strata, these are its rows in order.
    fn means(&self, people: &mut [[f64; 3]]) {
        people.as_flattened_mut().iter_mut().for_each(|at| *at = self.mean(*at));
    }

    /// The same for [`Scales::with_second_difference`](crate::Scales::with_second_difference).
    fn second_means(&self, _people: &mut [[f64; 3]]) {}

    /// What turns the linear predictor into the [coded outcome's](crate::CodedOutcome::unit) units, if that depends on
    /// the parameters.
    fn unit(&self) -> f64 {
        1.0
    }

    /// The standard deviation of the outcome's error on the scale of the linear predictor, for the
    /// sensitivity analysis. By default it is the regression's, which is one if that is known.
    fn error_sd(&self, residual_sd: f64) -> f64 {
        residual_sd
    }

    /// Reports each parameter's name and value in the user's units: the same names, in order, at
    /// every call. `residual_sd` is the draw of a plain regression's, in the sampler's units.
    fn parameters(&self, _residual_sd: f64, _report: &mut dyn FnMut(&str, f64)) {}
}
