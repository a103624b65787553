//! A fixed quadratic proxy for a likelihood, learnt during warm-up.
//!
//! Latent variables tell a regression more than the data do, and so slow it; and their weights change
//! every product in every iteration. A step that is reversible under the proxy has neither fault.
//! It is accepted by the ratio of the exact likelihood to the proxy, so the chain stays exact.

use hdmed_ising::{ChainRng, Phase};
use hdmed_likelihood::LikelihoodChain;
use rand::RngExt;

use super::quadratic::Expansions;
use crate::problem::Problem;
use crate::response::Response;

const FIRST_WINDOW: usize = 4;
/// In a large study each window is a step of Newton's method, which reaches the posterior sooner than latent variables do.
const FIRST_WINDOW_WHEN_LARGE: usize = 1;
/// The most iterations of a window whose expansions are averaged.
const MOST_AVERAGED: usize = 32;
/// Below this rate of acceptance proposals are not worth making.
const HOPELESS: f64 = 0.03;
const FAIR_TRIAL: f64 = 64.0;
/// Latent variables keep the chain moving in the tails, where proposals can stick. They are used in
/// every iteration if this share of proposals is rejected, and less with the fourth power of that share.
const ALWAYS_FROM: f64 = 0.5;
const LEAST_OFTEN: f64 = 0.001;
/// When most are rejected, and the latent variables are slow, an iteration has several rounds.
const EXCESS_PER_ROUND: f64 = 6.0;
const MOST_ROUNDS: usize = 4;
/// In a large study, new weights cost as much as a hundred proposals. So the latent variables are used
/// this much less often, and a proxy stays if it is accepted at this rate, in this many proposals.
const WHEN_LARGE: f64 = 0.02;
const GOOD: [f64; 2] = [0.8, 24.0];

pub(super) struct Surrogate<'a> {
    problem: &'a Problem,
    /// `None` until the first window ends.
    pub(super) response: Option<Response<'a>>,
    /// Those of this window.
    expansions: Expansions,
    /// The iteration that ends the window.
    end: usize,
    /// The proposals accepted and made since the proxy last changed.
    tally: [f64; 2],
    /// How many times more the latent variables tell the regression than the data do.
    excess: f64,
}

impl<'a> Surrogate<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            response: None,
            expansions: Expansions::new(problem.sample_count()),
            end: if problem.is_large() { FIRST_WINDOW_WHEN_LARGE } else { FIRST_WINDOW },
            tally: [0.0; 2],
            excess: 1.0,
        }
    }

    /// Averages the likelihood's expansions about the draws of a window, each twice as long as the
    /// last. The end of warm-up is left for measuring how often the last proxy is accepted.
    pub(super) fn learn(
        &mut self,
        phase: Phase,
        likelihood: &dyn LikelihoodChain,
        predictor: &[f64],
    ) {
        let Phase::Warmup { iteration, length } = phase else { return };
        if 5 * self.end > 4 * length
            || !(self.end - iteration).is_multiple_of((self.end / 2).div_ceil(MOST_AVERAGED))
        {
            return;
        }
        if self.problem.is_large() && self.acceptance() > GOOD[0] && self.tally[1] >= GOOD[1] {
            if iteration == self.end {
                self.expansions = Expansions::new(predictor.len());
                self.end *= 2;
            }
            return;
        }
        self.expansions.add(likelihood, predictor);
        if iteration == self.end {
            let mean = self.expansions.take_mean();
            let latent = likelihood.working().map_or(0.0, |working| working.weights.iter().sum());
            self.excess = latent / mean.weights.iter().sum::<f64>();
            self.response = Some(Response::of(self.problem, Box::new(mean), self.end))
                .filter(|response| response.check().is_ok());
            (self.tally, self.end) = ([0.0; 2], 2 * self.end);
        }
    }

    pub(super) fn count(&mut self, phase: Phase, accepted: bool) {
        if phase != Phase::Sampling {
            self.tally = [self.tally[0] + f64::from(accepted), self.tally[1] + 1.0];
        }
    }

    fn acceptance(&self) -> f64 {
        (self.tally[0] + 0.5) / (self.tally[1] + 1.0)
    }

    pub(super) fn is_worth_trying(&self) -> bool {
        self.response.is_some() && (self.tally[1] < FAIR_TRIAL || self.acceptance() > HOPELESS)
    }

    /// How many rounds of this iteration are to use the latent variables too.
    pub(super) fn plain_rounds(&self, rng: &mut ChainRng) -> usize {
        let chance = ((1.0 - self.acceptance()) / ALWAYS_FROM).powi(2);
        match self.response {
            None => 1,
            // Newton's step has overshot.
            Some(_) if self.problem.is_large() && self.tally[0] == 0.0 && self.tally[1] > 1.0 => 1,
            Some(_) if chance < 1.0 || self.problem.is_large() => {
                let thrift = if self.problem.is_large() { WHEN_LARGE } else { 1.0 };
                usize::from(
                    rng.random::<f64>() < thrift * (chance * chance).clamp(LEAST_OFTEN, 1.0),
                )
            }
            Some(_) => ((chance * self.excess / EXCESS_PER_ROUND) as usize).clamp(1, MOST_ROUNDS),
        }
    }
}
