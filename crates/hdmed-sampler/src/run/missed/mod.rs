//! The allowance for mediators that a draw has not selected.
//!
//! A sparse prior is sure that they carry nothing, so their part lands in the direct effect (Hahn, Carvalho,
//! Puelz and He, 2018). Each kept draw is therefore moved to where it would be had the [`Suspects`] been in its
//! regression too. The chain never sees this, as they would take the mediators' place in the selection.

mod block;
mod solved;
#[cfg(test)]
mod tests;
mod widening;

use hdmed_ising::{ChainRng, Phase};
use hdmed_study::Error;
use rand::RngExt;
use rand_distr::StandardNormal;

use self::widening::Widening;
use super::outcome_stage::OutcomeStage;
use super::quadratic::Expansions;
use crate::problem::{Problem, Suspects};
use crate::response::Response;

/// The most expansions that are averaged, from the second half of warm-up.
const MOST_AVERAGED: usize = 32;

pub(super) struct Allowance<'a> {
    problem: &'a Problem,
    suspects: &'a Suspects,
    /// For a likelihood whose weights change, until they have made the next.
    expansions: Option<Expansions>,
    quadratic: Option<Response<'a>>,
    widening: Option<Widening<'a>>,
    /// Apart from the chain's, so that the allowance changes no other draw.
    rng: ChainRng,
}

impl<'a> Allowance<'a> {
    /// `None` if the model makes none.
    pub(super) fn new(
        problem: &'a Problem,
        stage: &OutcomeStage<'_>,
        chain: &ChainRng,
    ) -> Option<Self> {
        let mut rng = chain.clone();
        rng.long_jump();
        Some(Self {
            problem,
            suspects: problem.suspects.as_ref()?,
            expansions: stage
                .response
                .is_reweighted()
                .then(|| Expansions::new(problem.sample_count())),
            quadratic: None,
            widening: None,
            rng,
        })
    }

    /// Follows each update, and returns how much of that draw's direct effect is indirect.
    pub(super) fn draw(
        &mut self,
        stage: &mut OutcomeStage<'a>,
        phase: Phase,
    ) -> Result<f64, Error> {
        if self.widening.is_none() {
            self.learn(stage, phase)?;
        }
        let Some(widening) = self.widening.as_mut().filter(|_| phase == Phase::Sampling) else {
            return Ok(0.0);
        };
        let response = self.quadratic.as_mut().unwrap_or(&mut stage.response);
        let [mean, variance] =
            widening.change(&stage.draw.slopes, stage.draw.residual_sd, response);
        Ok(mean + variance.sqrt() * self.rng.sample::<f64, _>(StandardNormal))
    }

    /// Fixes the regression at the end of warm-up, or at the first draw if there is none.
    fn learn(&mut self, stage: &mut OutcomeStage<'a>, phase: Phase) -> Result<(), Error> {
        let (left, half) = match phase {
            Phase::Warmup { iteration, length } => (length - 1 - iteration, length / 2),
            _ => (0, 0),
        };
        let is_due = left <= half && left.is_multiple_of(half.div_ceil(MOST_AVERAGED));
        if let Some(expansions) = self.expansions.as_mut().filter(|_| is_due) {
            expansions.add(stage.response.likelihood(), &stage.draw.predictor);
        }
        if left == 0 {
            let mean = self.expansions.take().map(|mut expansions| expansions.take_mean());
            self.quadratic = mean.map(|mean| Response::of(self.problem, Box::new(mean), 0));
            let response = self.quadratic.as_mut().unwrap_or(&mut stage.response);
            response.check()?;
            self.widening = Some(Widening::new(self.problem, self.suspects, response));
        }
        Ok(())
    }
}
