//! The block size of delayed acceptance, called the *stride*: how much is proposed under the approximation Q before
//! the exact log-likelihood F accepts or rejects it.
//!
//! A longer stride evaluates F less often, but is rejected more often. Warm-up starts at the longest whenever Q is
//! renewed, and moves to the next while the acceptance rate is too low. The choice is fixed once warm-up ends.

use hdmed_ising::{ChainRng, Phase};
use rand::RngExt;

use crate::problem::Problem;
use crate::tuning::{LeastAcceptance, TUNING};

/// From the longest, which needs Q to be closest to F.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stride {
    /// A whole sweep, with all the coefficients drawn afresh. They then need no other step.
    SweepAndRedraw,
    /// One move of the sweep at a time.
    EachMove,
    /// No use of Q. The likelihood's latent variables make it an exact regression, whose products must be taken in every iteration.
    /// A nearly separable outcome needs that, as any one Q then understates what a strong predictor explains.
    LatentVariables,
}

pub(super) struct Strides<'a> {
    problem: &'a Problem,
    has_latent_variables: bool,
    longest: Stride,
    /// The sum of its probabilities of acceptance, and their number.
    accepted: f64,
    count: f64,
}

impl<'a> Strides<'a> {
    pub(super) fn new(problem: &'a Problem, has_latent_variables: bool) -> Self {
        Self {
            problem,
            has_latent_variables,
            longest: Stride::SweepAndRedraw,
            accepted: 0.0,
            count: 0.0,
        }
    }

    pub(super) fn start_with(&mut self, longest: Stride) {
        (self.longest, self.accepted, self.count) = (longest, 0.0, 0.0);
    }

    pub(super) fn is_tried(&self) -> bool {
        self.count >= TUNING.stride.trials
    }

    /// Whether a better Q would be worth its products, which must all be taken again.
    pub(super) fn wants_approximation(&self) -> bool {
        let is_good = self.longest == Stride::SweepAndRedraw
            && self.is_tried()
            && self.accepted >= TUNING.approximation.good_acceptance * self.count;
        let is_costly = self.problem.sample_count() >= TUNING.approximation.costly_from;
        self.longest != Stride::LatentVariables && !(is_good && is_costly)
    }

    pub(super) fn choose(&self, phase: Phase, rng: &mut ChainRng) -> Stride {
        if self.longest == Stride::SweepAndRedraw
            && ((phase == Phase::Sampling && !self.is_tried())
                || rng.random_bool(TUNING.stride.safeguard))
        {
            Stride::EachMove
        } else {
            self.longest
        }
    }

    /// Records one warm-up iteration's second-stage acceptance rate, and moves to the next stride if the mean rate is
    /// too low. The least rate runs from `if_cheap` to `if_costly` as evaluating F, at `n * coefficients` operations,
    /// becomes a larger share of an iteration's cost.
    pub(super) fn learn(
        &mut self,
        (stride, acceptance): (Stride, f64),
        coefficients: usize,
        phase: Phase,
    ) {
        let Phase::Warmup { iteration, length } = phase else { return };
        if stride != self.longest {
            return;
        }
        (self.accepted, self.count) = (self.accepted + acceptance, self.count + 1.0);
        let pass = (self.problem.sample_count() * coefficients) as f64;
        let share = pass
            / (pass
                + TUNING.stride.values_per_metabolite
                    * self.problem.whole_graph().metabolite_count() as f64);
        let falls_short = |LeastAcceptance { if_cheap, if_costly }| {
            self.accepted + TUNING.stride.shortfall
                < (if_cheap + share * (if_costly - if_cheap)) * self.count
        };
        // The first approximations are too rough to be given up for good.
        let may_give_up = self.has_latent_variables
            && 4 * iteration > length
            && self.count >= TUNING.stride.trials_of_each_move;
        match stride {
            Stride::SweepAndRedraw if falls_short(TUNING.stride.sweep_and_redraw) => {
                self.start_with(Stride::EachMove)
            }
            Stride::EachMove if may_give_up && falls_short(TUNING.stride.each_move) => {
                self.start_with(Stride::LatentVariables)
            }
            _ => {}
        }
    }
}
