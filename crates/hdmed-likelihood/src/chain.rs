//! The state of a likelihood within one chain.

use hdmed_ising::ChainRng;
use hdmed_regression::LogLikelihood;

use crate::working::Working;

/// One chain's state of a [`Likelihood`](crate::Likelihood): its own parameters, and the latent variables that make
/// it a Gaussian regression.
pub trait LikelihoodChain: Send + Sync {
    /// The weighted regression that the likelihood is, given this state. `None`, at every call,
    /// says that it is the plain regression of the coded outcome, with an unknown variance.
    fn working(&self) -> Option<Working<'_>>;

    /// Draws the next state given each sample's linear predictor. A plain regression has none.
    fn update(&mut self, _predictor: &[f64], _rng: &mut ChainRng) {}

    /// The same for a regression [of unknown variance](Working::with_unknown_variance), which is also
    /// given the residual standard deviation that was drawn with the predictor.
    fn update_given(&mut self, predictor: &[f64], _residual_sd: f64, rng: &mut ChainRng) {
        self.update(predictor, rng);
    }

    /// A sample's exact, weighted log-likelihood at the present parameters. A likelihood of known
    /// variance that gives this gets surrogate transitions (`OutcomeChain::propose`) too, which its
    /// latent variables do not slow.
    fn term(&self, _row: usize, _predictor: f64) -> Option<LogLikelihood> {
        None
    }

    /// Whether it has an exact likelihood, and so can [`expand`](Self::expand).
    #[doc(hidden)]
    fn is_exact(&self) -> bool {
        self.term(0, 0.0).is_some()
    }

    /// Gives `each` every row's term. A likelihood whose rows depend on one another gives the exact scores, with
    /// curvatures that only approximate its own.
    #[doc(hidden)]
    fn expand(&self, predictor: &[f64], each: &mut dyn FnMut(usize, LogLikelihood)) {
        predictor
            .iter()
            .enumerate()
            .for_each(|(row, &at)| each(row, self.term(row, at).unwrap_or_default()));
    }

    /// The sum of the [terms'](Self::term) values.
    fn log_likelihood(&self, predictor: &[f64]) -> f64 {
        let terms = predictor.iter().enumerate().filter_map(|(row, &at)| self.term(row, at));
        terms.map(|term| term.value).sum()
    }

    /// Updates the parameters alone, between surrogate transitions. It takes the
    /// [`log_likelihood`](Self::log_likelihood) and returns the new one.
    fn update_parameters(
        &mut self,
        _predictor: &[f64],
        log_likelihood: f64,
        _rng: &mut ChainRng,
    ) -> f64 {
        log_likelihood
    }

    /// The outcome's expectation at a linear predictor, for [`Scales::with_difference`](crate::Scales::with_difference).
    fn mean(&self, predictor: f64) -> f64 {
        predictor
    }

    /// Replaces each linear predictor by its [`mean`](Self::mean).
    #[doc(hidden)]
    fn means(&self, predictors: &mut [f64]) {
        predictors.iter_mut().for_each(|at| *at = self.mean(*at));
    }

    /// What turns the linear predictor into the [coded outcome's](crate::CodedOutcome::unit) units, if that depends on
    /// the parameters.
    #[doc(hidden)]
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
