//! How much is proposed before the exact likelihood is asked, as warm-up finds that it can be.

use hdmed_ising::{ChainRng, Phase};
use rand::RngExt;

use crate::problem::Problem;

/// A stride counts as tried after so many iterations. It is given up sooner if it is this many acceptances short.
const TRIALS: f64 = 12.0;
const SHORTFALL: f64 = 1.5;
const WORTH_FRESH_ERRORS: LeastAcceptance = LeastAcceptance { if_cheap: 0.9, if_costly: 0.4 };
const WORTH_WHOLE_SWEEPS: LeastAcceptance = LeastAcceptance { if_cheap: 0.55, if_costly: 0.3 };
/// Where fewer moves than this pass the second stage, in so many iterations, any latent variables mix faster.
const WORTH_EACH_MOVE: LeastAcceptance = LeastAcceptance { if_cheap: 0.8, if_costly: 0.8 };
const TRIALS_OF_EACH_MOVE: f64 = 40.0;
/// A metabolite's part of a sweep costs about as much as a pass over so many values.
const VALUES_PER_METABOLITE: f64 = 1000.0;
/// An approximation whose fresh draws are accepted this often is not improved.
const CLOSE: f64 = 0.8;
/// Long strides can stick in a tail, so this share of iterations takes the shortest all the same.
const SAFEGUARD: f64 = 1.0 / 64.0;

/// The acceptance rate below which a stride is given up.
struct LeastAcceptance {
    /// Where passes over the samples cost nothing beside the sweep.
    if_cheap: f64,
    /// Where they are the whole cost.
    if_costly: f64,
}

/// From the longest, which needs Q to be closest to F.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stride {
    /// A whole sweep, with all the coefficients drawn afresh. They then need no other step.
    FreshErrors,
    /// A whole sweep, which the coefficients follow.
    WholeSweep,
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
            longest: Stride::FreshErrors,
            accepted: 0.0,
            count: 0.0,
        }
    }

    pub(super) fn start_with(&mut self, longest: Stride) {
        (self.longest, self.accepted, self.count) = (longest, 0.0, 0.0);
    }

    pub(super) fn is_tried(&self) -> bool {
        self.count >= TRIALS
    }

    pub(super) fn needs_better_approximation(&self) -> bool {
        let is_close = self.longest == Stride::FreshErrors
            && self.is_tried()
            && self.accepted > CLOSE * self.count;
        !is_close && self.longest != Stride::LatentVariables
    }

    pub(super) fn choose(&self, phase: Phase, rng: &mut ChainRng) -> Stride {
        let is_long = matches!(self.longest, Stride::FreshErrors | Stride::WholeSweep);
        if is_long && ((phase == Phase::Sampling && !self.is_tried()) || rng.random_bool(SAFEGUARD))
        {
            Stride::EachMove
        } else {
            self.longest
        }
    }

    /// Takes the rate of acceptance in one iteration, which had so many coefficients.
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
            / (pass + VALUES_PER_METABOLITE * self.problem.whole_graph().metabolite_count() as f64);
        let falls_short = |LeastAcceptance { if_cheap, if_costly }| {
            self.accepted + SHORTFALL < (if_cheap + share * (if_costly - if_cheap)) * self.count
        };
        // The first approximations are too rough to be given up for good.
        let may_give_up = self.has_latent_variables
            && 4 * iteration > length
            && self.count >= TRIALS_OF_EACH_MOVE;
        match stride {
            Stride::FreshErrors if falls_short(WORTH_FRESH_ERRORS) => {
                self.start_with(Stride::WholeSweep)
            }
            Stride::WholeSweep if falls_short(WORTH_WHOLE_SWEEPS) => {
                self.start_with(Stride::EachMove)
            }
            Stride::EachMove if may_give_up && falls_short(WORTH_EACH_MOVE) => {
                self.start_with(Stride::LatentVariables)
            }
            _ => {}
        }
    }
}
