//! Random-walk Metropolis steps for the likelihood's own parameters, and for the size of the whole predictor.

use hdmed_ising::{ChainRng, Coin, Phase};
use hdmed_likelihood::LikelihoodChain;
use hdmed_likelihood::{Direction, ParameterSteps};
use rand::RngExt;
use rand_distr::StandardNormal;

use super::point::Point;
use super::step_size::StepSize;
use crate::outcome::Term;
use crate::tuning::TUNING;

/// A step of variance one that is seldom near zero. In one dimension it mixes over half as fast again as a normal one (Yang and
/// Rodríguez, 2013).
fn bactrian(rng: &mut ChainRng) -> f64 {
    const HUMP: f64 = 0.95;
    let side = if rng.random() { HUMP } else { -HUMP };
    side + (1.0 - HUMP * HUMP).sqrt() * rng.sample::<f64, _>(StandardNormal)
}

pub(super) struct Parameters {
    sizes: Vec<StepSize>,
    /// The next to be updated.
    next: usize,
    stretch: StepSize,
    steps: ParameterSteps,
    /// Whether the likelihood has parameters that only its own `update` moves.
    updates_itself: bool,
}

impl Parameters {
    pub(super) fn new(likelihood: &dyn LikelihoodChain, samples: usize) -> Self {
        let (size, mut has_any) = (
            || {
                StepSize::new(
                    3.0 / (samples as f64).sqrt(),
                    TUNING.random_walk.largest_step,
                    TUNING.random_walk.target_acceptance,
                )
            },
            false,
        );
        likelihood.parameters(1.0, &mut |_, _| has_any = true);
        Self {
            sizes: likelihood.free_parameters().iter().map(|_| size()).collect(),
            next: 0,
            stretch: size(),
            steps: ParameterSteps::default(),
            updates_itself: has_any && likelihood.free_parameters().is_empty(),
        }
    }

    /// Takes the linear predictor, and the log density there.
    pub(super) fn update(
        &mut self,
        likelihood: &mut dyn LikelihoodChain,
        (predictor, log_density): (&mut [f64], &mut f64),
        phase: Phase,
        rng: &mut ChainRng,
    ) {
        if self.updates_itself {
            likelihood.update(predictor, rng);
            *log_density = likelihood.log_density(predictor, None);
        }
        for _ in 0..self.sizes.len().min(TUNING.random_walk.parameters_per_iteration) {
            self.next = (self.next + 1) % self.sizes.len();
            let size = &mut self.sizes[self.next];
            let step = size.value * bactrian(rng);
            self.steps.try_step(
                likelihood,
                (Direction::Parameter(self.next), step),
                predictor,
                |reached| {
                    size.learn(reached - *log_density, phase);
                    let is_accepted = Coin::accept(reached - *log_density, rng);
                    *log_density = if is_accepted { reached } else { *log_density };
                    is_accepted
                },
            );
        }
    }

    /// A Metropolis-Hastings scaling move: all `d` coefficients are multiplied by `c`, with `ln c` a symmetric step. The
    /// log acceptance ratio is the change in the log posterior plus the log Jacobian, `d ln c`. Q understates the
    /// uncertainty of this common scale if the outcome is nearly separable, or a parameter of the likelihood is
    /// rescaled with it.
    pub(super) fn stretch(
        &mut self,
        likelihood: &mut dyn LikelihoodChain,
        point: &mut Point,

        phase: Phase,
        rng: &mut ChainRng,
    ) {
        let Point { position, coefficients, slopes, predictor, log_density, penalty } = point;
        let log_factor = self.stretch.value * bactrian(rng);
        let stretched_penalty = *penalty * (2.0 * log_factor).exp();
        let of_coefficients = Term::StretchedPrior.of(*penalty - stretched_penalty)
            + Term::Jacobian.of(position.len() as f64 * log_factor);
        self.steps.try_step(likelihood, (Direction::Stretch, log_factor), predictor, |reached| {
            let log_ratio = reached - *log_density + of_coefficients;
            self.stretch.learn(log_ratio, phase);
            let is_accepted = Coin::accept(log_ratio, rng);
            if is_accepted {
                let factor = log_factor.exp();
                position
                    .iter_mut()
                    .chain(coefficients)
                    .chain(slopes)
                    .for_each(|own| *own *= factor);
                (*log_density, *penalty) = (reached, stretched_penalty);
            }
            is_accepted
        });
    }
}
