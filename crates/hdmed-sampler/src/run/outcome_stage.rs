//! The outcome's half of an iteration.

use hdmed_effects::Slopes;
use hdmed_ising::{ChainRng, Phase};
use hdmed_likelihood::Working;
use hdmed_study::Error;

use super::draw::Draw;
use super::exact::ExactSteps;
use crate::outcome::{OutcomeChain, SlopePrior};
use crate::problem::Problem;
use crate::response::{Quadratic, Response};

/// Updates the outcome's regression given `psi`. A likelihood that is Gaussian, given any latent variables, has
/// conjugate updates. Any other is sampled through a quadratic approximation, with a Metropolis-Hastings correction. A
/// likelihood is called *exact* if it can evaluate its own log density for that correction.
pub(super) struct OutcomeStage<'a> {
    pub(super) draw: Draw<'a>,
    /// `None` if the likelihood is a Gaussian regression, given any latent variables.
    exact: Option<ExactSteps<'a>>,
    has_means: bool,
}

impl<'a> OutcomeStage<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        model: Box<dyn OutcomeChain + 'a>,
    ) -> Result<Self, Error> {
        let (mut likelihood, has_prior) =
            (problem.start_likelihood(), model.slope_prior(&mut SlopePrior::default()));
        let has_known_variance = |working: Working<'_>| working.changes && working.totals.is_none();
        let is_exact = likelihood.is_exact()
            && likelihood.working().is_none_or(|working| has_prior && has_known_variance(working));
        let (response, predictor) = if is_exact {
            let predictor = Quadratic::null_predictor(problem, &mut *likelihood);
            (
                Response::of(problem, Some(Quadratic::about(&*likelihood, &predictor).working())),
                predictor,
            )
        } else {
            (Response::of(problem, likelihood.working()), Vec::new())
        };
        response.check()?;
        Ok(Self {
            exact: is_exact.then(|| ExactSteps::new(problem, &*likelihood, has_prior)),
            has_means: problem.scales.mean().is_some(),
            draw: Draw {
                model,
                likelihood,
                response,
                slopes: Slopes::new(problem.whole_graph()),
                predictor,
                residual_sd: 1.0,
            },
        })
    }

    /// Whether the likelihood is one fixed Gaussian regression.
    pub(super) fn is_gaussian(&self) -> bool {
        self.exact.is_none() && !self.draw.response.is_reweighted()
    }

    pub(super) fn update(
        &mut self,
        exposed: &[bool],
        phase: Phase,
        rng: &mut ChainRng,
    ) -> Result<(), Error> {
        match &mut self.exact {
            Some(exact) => exact.update(&mut self.draw, exposed, phase, rng)?,
            None => self.update_by_gibbs(exposed, phase, rng)?,
        }
        if self.has_means && phase == Phase::Sampling {
            self.draw.likelihood.prepare_means(&self.draw.predictor, rng);
        }
        Ok(())
    }

    fn update_by_gibbs(
        &mut self,
        exposed: &[bool],
        phase: Phase,
        rng: &mut ChainRng,
    ) -> Result<(), Error> {
        let (has_latent_variables, draw) = (self.draw.response.is_reweighted(), &mut self.draw);
        draw.update_under_response(exposed, phase, rng)?;
        if has_latent_variables || self.has_means {
            draw.predict()?;
        }
        if has_latent_variables {
            draw.draw_latent_variables(rng)?;
        }
        Ok(())
    }
}
