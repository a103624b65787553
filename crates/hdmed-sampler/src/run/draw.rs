//! A draw of the outcome's regression.

use hdmed_effects::Slopes;
use hdmed_ising::{ChainRng, Phase};
use hdmed_likelihood::{LikelihoodChain, Working};
use hdmed_study::Error;

use crate::outcome::{Iteration, OutcomeChain};
use crate::problem::Problem;
use crate::response::Response;

/// A chain's outcome model and likelihood, and their present draw.
pub(super) struct Draw<'a> {
    pub(super) model: Box<dyn OutcomeChain + 'a>,
    pub(super) likelihood: Box<dyn LikelihoodChain + 'a>,
    /// What the model is shown: the likelihood itself, the same given latent variables, or an approximation.
    pub(super) response: Response<'a>,
    pub(super) slopes: Slopes<'a>,
    /// Each sample's linear predictor; empty unless there is a use for it.
    pub(super) predictor: Vec<f64>,
    pub(super) residual_sd: f64,
}

impl Draw<'_> {
    /// Updates the model as if the response were the likelihood, and draws every coefficient. The predictor is left as it was.
    pub(super) fn update_under_response(
        &mut self,
        exposed: &[bool],
        phase: Phase,
        rng: &mut ChainRng,
    ) -> Result<(), Error> {
        let Self { model, response, slopes, residual_sd, .. } = self;
        slopes.clear();
        *residual_sd =
            model.update(&mut Iteration::new((exposed, phase), response, slopes, rng))?;
        response.complete(slopes, *residual_sd, rng);
        Ok(())
    }

    pub(super) fn predict(&mut self) -> Result<(), Error> {
        self.response.predict(&self.slopes, &mut self.predictor);
        let is_finite = self.predictor.iter().all(|value| value.is_finite());
        is_finite.then_some(()).ok_or_else(|| {
            Error::Failed("the outcome model gave a slope that is not finite".to_owned())
        })
    }

    /// Draws them given the predictor, and makes the response the regression that follows.
    pub(super) fn draw_latent_variables(&mut self, rng: &mut ChainRng) -> Result<(), Error> {
        self.likelihood.update(&self.predictor, rng);
        self.response.adopt(self.likelihood.working().unwrap_or(Working::new(&[], &[])))
    }

    /// How many reported units there are in one of the linear predictor's.
    #[inline]
    pub(super) fn unit(&self, problem: &Problem) -> f64 {
        problem.outcome.coded.unit * self.likelihood.unit()
    }
}
