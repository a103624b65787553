//! The outcome's half of an iteration.

use std::mem::swap;

use hdmed_effects::Slopes;
use hdmed_ising::{ChainRng, Coin, Phase};
use hdmed_study::Error;

use super::stretch::stretch;
use super::surrogate::Surrogate;
use crate::outcome::{Iteration, OutcomeChain};
use crate::problem::Problem;
use crate::response::{Norm, Response};

/// The iterations in which a likelihood's parameters are hurried.
const HURRIED: usize = 16;

/// A draw of the outcome's regression.
pub(super) struct Draw<'a> {
    pub(super) slopes: Slopes<'a>,
    /// Each sample's linear predictor; empty unless the likelihood has a use for it.
    pub(super) predictor: Vec<f64>,
    pub(super) residual_sd: f64,
    norm: Option<Norm>,
    /// Its log-likelihood under the proxy of this version.
    expected: Option<((usize, u64), f64)>,
}

impl<'a> Draw<'a> {
    fn new(problem: &'a Problem) -> Self {
        Self {
            slopes: Slopes::new(problem.whole_graph()),
            predictor: Vec::new(),
            residual_sd: 1.0,
            norm: None,
            expected: None,
        }
    }
}

pub(super) struct OutcomeStage<'a> {
    pub(super) model: Box<dyn OutcomeChain + 'a>,
    pub(super) response: Response<'a>,
    pub(super) draw: Draw<'a>,
    predicts: bool,
    is_large: bool,
    surrogate: Option<Surrogate<'a>>,
    proposal: Draw<'a>,
    /// The exact log-likelihood of the draw, if it is known.
    height: Option<f64>,
    /// Whether the latent variables were drawn given this draw.
    is_fresh: bool,
}

impl<'a> OutcomeStage<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        model: Box<dyn OutcomeChain + 'a>,
    ) -> Result<Self, Error> {
        let response = Response::new(problem);
        response.check()?;
        let is_exact = response.is_reweighted() && response.likelihood().is_exact();
        Ok(Self {
            model,
            predicts: response.is_reweighted() || problem.scales.mean().is_some(),
            is_large: problem.is_large(),
            response,
            draw: Draw::new(problem),
            surrogate: is_exact.then(|| Surrogate::new(problem)),
            proposal: Draw::new(problem),
            height: None,
            is_fresh: true,
        })
    }

    /// How many reported units there are in one of the present draw's.
    #[inline]
    pub(super) fn unit(&self, problem: &Problem) -> f64 {
        problem.outcome.coded.unit * self.response.likelihood().unit()
    }

    pub(super) fn update(
        &mut self,
        exposed: &[bool],
        phase: Phase,
        rng: &mut ChainRng,
    ) -> Result<(), Error> {
        let proposes = self.surrogate.as_ref().is_some_and(Surrogate::is_worth_trying);
        let rounds = self.surrogate.as_ref().map_or(1, |surrogate| surrogate.plain_rounds(rng));
        for round in 0..rounds.max(1) {
            if round < rounds || !proposes {
                self.update_plainly(exposed, phase, rng)?;
            }
            if proposes {
                self.propose(exposed, phase, rng)?;
            }
        }
        if self.surrogate.is_some() && matches!(phase, Phase::Warmup { iteration: ..HURRIED, .. }) {
            self.hurry_parameters(rng);
        }
        if let Some(surrogate) = &mut self.surrogate {
            surrogate.learn(phase, self.response.likelihood(), &self.draw.predictor);
        }
        if self.surrogate.is_none() {
            self.refresh(rng)?;
        }
        Ok(())
    }

    /// A step suits the posterior's width, so the way there from the start takes a number of steps
    /// that grows with the root of the sample size. Any proxy learnt on the way would be wrong.
    fn hurry_parameters(&mut self, rng: &mut ChainRng) {
        let (exact, predictor) = (self.response.likelihood_mut(), &self.draw.predictor);
        let height = self.height.unwrap_or_else(|| exact.log_likelihood(predictor));
        let steps = 0..predictor.len().isqrt() / 4;
        self.height =
            Some(steps.fold(height, |height, _| exact.update_parameters(predictor, height, rng)));
    }

    /// Draws the latent variables. With an exact likelihood the draw is stretched first, so must
    /// then be replaced.
    fn refresh(&mut self, rng: &mut ChainRng) -> Result<(), Error> {
        if std::mem::replace(&mut self.is_fresh, true) {
            return Ok(());
        }
        let mut predictor = &self.draw.predictor;
        if let Some(norm) = self.draw.norm.filter(|_| self.surrogate.is_some()) {
            let exact = |predictor: &[f64]| self.response.likelihood().log_likelihood(predictor);
            stretch(predictor, norm, exact, &mut self.proposal.predictor, rng);
            predictor = &self.proposal.predictor;
        }
        self.response.advance(predictor, self.draw.residual_sd, rng)
    }

    fn update_plainly(
        &mut self,
        exposed: &[bool],
        phase: Phase,
        rng: &mut ChainRng,
    ) -> Result<(), Error> {
        self.refresh(rng)?;
        let (Draw { slopes, predictor, residual_sd, norm, expected }, response) =
            (&mut self.draw, &mut self.response);
        slopes.clear();
        *residual_sd =
            self.model.update(&mut Iteration { exposed, response, slopes, phase, rng })?;
        response.complete(slopes, *residual_sd, rng);
        (*norm, *expected) = (response.take_norm(), None);
        if self.predicts {
            response.predict(slopes, predictor);
        }
        (self.height, self.is_fresh) = (None, false);
        Ok(())
    }

    fn propose(&mut self, exposed: &[bool], phase: Phase, rng: &mut ChainRng) -> Result<(), Error> {
        let Some(surrogate) = &mut self.surrogate else { return Ok(()) };
        let Some(response) = &mut surrogate.response else { return Ok(()) };
        let Draw { slopes, predictor, residual_sd, norm, expected } = &mut self.proposal;
        slopes.clear();
        let Some(proposed) =
            self.model.propose(&mut Iteration { exposed, response, slopes, phase, rng })
        else {
            self.surrogate = None;
            return self.update_plainly(exposed, phase, rng);
        };
        *residual_sd = proposed?;
        response.complete(slopes, *residual_sd, rng);
        *norm = response.take_norm();
        response.predict(slopes, predictor);

        let (exact, present) = (self.response.likelihood_mut(), &self.draw.predictor);
        let height = self.height.unwrap_or_else(|| exact.log_likelihood(present));
        let (height, reached) =
            (exact.update_parameters(present, height, rng), exact.log_likelihood(predictor));
        let version = response.version();
        self.draw.expected.take_if(|known| known.0 != version);
        let under_proxy = || (version, response.working_log_likelihood(present));
        let before = self.draw.expected.get_or_insert_with(under_proxy).1;
        let after = if self.is_large {
            response.working_log_likelihood_of(slopes)
        } else {
            response.working_log_likelihood(predictor)
        };
        let expected = expected.insert((version, after)).1 - before;
        // Far from the posterior the proxy is poor, but a step uphill is still Newton's.
        let is_early =
            matches!(phase, Phase::Warmup { iteration, length } if 8 * iteration < length);
        let accepted =
            Coin::accept(reached - height - expected, rng) || (is_early && reached > height);
        self.model.settle(accepted, &mut Iteration { exposed, response, slopes, phase, rng })?;
        surrogate.count(phase, accepted);
        if accepted {
            swap(&mut self.draw, &mut self.proposal);
        }
        (self.height, self.is_fresh) = (Some(if accepted { reached } else { height }), false);
        if !accepted && self.model.is_outdated() {
            self.update_plainly(exposed, phase, rng)?;
        }
        Ok(())
    }
}
