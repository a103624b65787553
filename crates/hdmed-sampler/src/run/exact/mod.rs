//! Exact steps for a likelihood that is not Gaussian.
//!
//! Warm-up learns a fixed quadratic approximation Q of the exact log-likelihood F: first by
//! Newton's method, and then as the mean of F's expansions about the draws. The models see only Q, whose products are cached.
//! Every step is then checked against F, so Q changes how fast the chain mixes, and not its target.
//!
//! - **Selections** move by delayed acceptance (Christen and Fox, 2005). A move that passes under Q, with the coefficients
//!   integrated out, shifts the other coefficients along their regression on what it adds or drops. It is then accepted with the
//!   probability `min(1, exp((F - Q)(new) - (F - Q)(old)))`.
//! - **Coefficients** move by split Hamiltonian Monte Carlo on F (Shahbaba and colleagues, 2014), with their precision under Q as
//!   the mass matrix.
//! - **A family's own parameters** take two-humped random-walk steps (Yang and Rodríguez, 2013). Another step multiplies all the coefficients by one factor, and a shape,
//!   a scale or the gaps between grades follow it. Where Q understates the doubt in that factor and no parameter follows it, as in Cox's
//!   model, fresh coefficients take it from a normal distribution of its own.
//!
//! Warm-up finds how much can be proposed at once: a whole sweep with fresh coefficients, which then need no Hamiltonian step; or
//! one move at a time. A nearly separable binary outcome fails even that, as any one Q then understates what a
//! strong predictor explains. It takes Pólya-Gamma latent variables instead (Polson, Scott and Windle, 2013).
//!
//! **Rounding.** In those steps the linear predictor reads each column in steps of 1/32,767 of its largest value, and each
//! person's term of the log-likelihood has seven digits, at every sample size. From 10,000 people Q's products read those columns too.
//! In logistic regressions on 8,192 to 500,000
//! generated people, rounding the columns so moved no estimate by more than 0.001 of its standard error. Above 2,048 people,
//! g-computation puts the linear predictors into 1,024 bins, each at its people's mean. Its error is at most an eighth of the mean
//! function's curvature times the square of a bin's width.

mod approximation;
mod delayed_acceptance;
mod gaussian_posterior;
mod hamiltonian;
mod importance_chain;
mod parameters;
mod point;
mod size;
mod step_size;
mod stride;
#[cfg(test)]
mod tests;

use self::stride::{Stride, Strides};
use hdmed_ising::{ChainRng, Phase};
use hdmed_likelihood::LikelihoodChain;
use hdmed_study::Error;

use self::approximation::Approximation;
use self::delayed_acceptance::DelayedAcceptance;
use self::hamiltonian::Hamiltonian;
use self::importance_chain::ImportanceChain;
use self::parameters::Parameters;
use self::size::Size;
use super::draw::Draw;
use crate::problem::Problem;
use crate::tuning::TUNING;

pub(super) struct ExactSteps<'a> {
    approximation: Approximation,
    parameters: Parameters,
    coefficients: Coefficients<'a>,
}

enum Coefficients<'a> {
    /// The model tells the prior of its slopes.
    Known(Box<KnownPrior<'a>>),
    /// It can only update itself under Q.
    Hidden(ImportanceChain),
}

impl<'a> ExactSteps<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        likelihood: &dyn LikelihoodChain,
        has_slope_prior: bool,
    ) -> Self {
        Self {
            approximation: Approximation::new(problem.sample_count()),
            parameters: Parameters::new(likelihood, problem.sample_count()),
            coefficients: match has_slope_prior {
                true => Coefficients::Known(Box::new(KnownPrior {
                    selections: DelayedAcceptance::new(problem),
                    strides: Strides::new(problem, likelihood.working().is_some()),
                    hamiltonian: Hamiltonian::new(problem),
                })),
                false => Coefficients::Hidden(ImportanceChain::default()),
            },
        }
    }

    pub(super) fn update(
        &mut self,
        draw: &mut Draw<'a>,
        exposed: &[bool],
        phase: Phase,
        rng: &mut ChainRng,
    ) -> Result<(), Error> {
        let is_wanted = match &self.coefficients {
            Coefficients::Known(steps) => steps.strides.wants_approximation(),
            Coefficients::Hidden(_) => true,
        };
        let is_renewed = self.approximation.adapt(draw, (exposed, phase), is_wanted, rng)?;
        match &mut self.coefficients {
            Coefficients::Known(steps) => {
                if is_renewed {
                    steps.selections.restart(draw, || 0.0)?;
                    steps.selections.learn_size(draw);
                    steps.strides.start_with(Stride::SweepAndRedraw);
                }
                let stretches = steps.update(draw, (exposed, phase), rng)?;
                let (posterior, point) = &mut steps.selections.present;
                self.parameters.update(
                    &mut *draw.likelihood,
                    (&mut point.predictor, &mut point.log_density),
                    phase,
                    rng,
                );
                (0..stretches).for_each(|_| {
                    self.parameters.stretch(&mut *draw.likelihood, point, phase, rng)
                });
                posterior.write(point, draw);
            }
            Coefficients::Hidden(chain) => {
                let mut log_density = chain.update(draw, (exposed, phase), is_renewed, rng)?;
                self.parameters.update(
                    &mut *draw.likelihood,
                    (&mut draw.predictor, &mut log_density),
                    phase,
                    rng,
                );
            }
        }
        Ok(())
    }
}

struct KnownPrior<'a> {
    selections: DelayedAcceptance<'a>,
    strides: Strides<'a>,
    hamiltonian: Hamiltonian,
}

impl<'a> KnownPrior<'a> {
    /// Moves the selections and the coefficients, and returns how many [stretches](Parameters::stretch) should follow.
    fn update(
        &mut self,
        draw: &mut Draw<'a>,
        (exposed, phase): (&[bool], Phase),
        rng: &mut ChainRng,
    ) -> Result<usize, Error> {
        let stride = self.strides.choose(phase, rng);
        if stride == Stride::LatentVariables {
            self.selections.sweep_given_latent_variables(draw, (exposed, phase), rng)?;
            return Ok(TUNING.random_walk.stretches_with_latent_variables);
        }
        let swept = self.selections.sweep(draw, stride, (exposed, phase), rng)?;
        let are_independent =
            stride == Stride::SweepAndRedraw && self.strides.is_tried() && !swept.is_carried_over;
        let (posterior, point) = &mut self.selections.present;
        self.strides.learn((stride, swept.acceptance), point.position.len(), phase);
        if are_independent {
            return Ok(usize::from(self.selections.size == Size::Kept));
        }
        self.hamiltonian.update(posterior, point, draw, phase, rng);
        Ok(1)
    }
}
