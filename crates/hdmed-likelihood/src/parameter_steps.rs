//! Trial steps of a likelihood's free parameters, for Metropolis updates and for finding their mode.

use crate::chain::LikelihoodChain;

/// The longest step of Newton's method.
const LONGEST: f64 = 1.0;

/// A line along which to step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// One parameter, by its position.
    Parameter(usize),
    /// The logarithm of a factor on the whole predictor, with each parameter following by its
    /// [power](LikelihoodChain::stretch_power). When effects are strong, the data fix a Weibull's shape or the spacing of
    /// grades closely given the predictor, but say much less of the two together.
    Stretch,
}

/// Working memory.
#[derive(Debug, Default)]
pub struct ParameterSteps {
    before: Vec<f64>,
    trial: Vec<f64>,
    stretched: Vec<f64>,
}

impl ParameterSteps {
    /// Takes a step, and undoes it unless `keep` says otherwise on seeing the log density there.
    pub fn try_step(
        &mut self,
        likelihood: &mut dyn LikelihoodChain,
        (direction, step): (Direction, f64),
        predictor: &mut [f64],
        keep: impl FnOnce(f64) -> bool,
    ) -> bool {
        likelihood.free_parameters().clone_into(&mut self.before);
        self.trial.clone_from(&self.before);
        self.stretched.clear();
        match direction {
            Direction::Parameter(place) => self.trial[place] += step,
            Direction::Stretch => {
                self.trial
                    .iter_mut()
                    .enumerate()
                    .for_each(|(place, own)| *own += step * likelihood.stretch_power(place));
                let factor = step.exp();
                self.stretched.extend(predictor.iter().map(|at| factor * at));
            }
        }
        likelihood.set_free_parameters(&self.trial);
        let is_kept = keep(likelihood.log_density(
            if self.stretched.is_empty() { predictor } else { &self.stretched },
            None,
        ));
        if is_kept {
            predictor[..self.stretched.len()].copy_from_slice(&self.stretched);
        } else {
            likelihood.set_free_parameters(&self.before);
        }
        is_kept
    }

    /// One step of Newton's method along each parameter, and along the stretch if it `may_stretch` and the likelihood needs that.
    /// `penalty` is minus the log prior of the predictor's coefficients. Returns the new log density, and the factor on them.
    pub fn improve(
        &mut self,
        likelihood: &mut dyn LikelihoodChain,
        predictor: &mut [f64],
        penalty: f64,
        may_stretch: bool,
    ) -> (f64, f64) {
        let stretch = (may_stretch && likelihood.needs_stretching()).then_some(Direction::Stretch);
        let (mut log_density, mut factor) = (likelihood.log_density(predictor, None), 1.0);
        // About a standard error, so that the differences stand well above rounding.
        let nudge = 1.0 / (predictor.len() as f64).sqrt();
        for direction in
            (0..likelihood.free_parameters().len()).map(Direction::Parameter).chain(stretch)
        {
            let (start, is_stretch) = (log_density, direction == Direction::Stretch);
            let gain = |step: f64, reached: f64| {
                reached - start - if is_stretch { penalty * (2.0 * step).exp_m1() } else { 0.0 }
            };
            let [below, above] = [-nudge, nudge].map(|step| {
                let mut seen = 0.0;
                self.try_step(likelihood, (direction, step), predictor, |reached| {
                    seen = gain(step, reached);
                    false
                });
                seen
            });
            let newton =
                (nudge * (above - below) / (2.0 * (above + below).abs())).clamp(-LONGEST, LONGEST);
            for step in [newton, newton / 4.0].into_iter().filter(|step| step.is_finite()) {
                let keep = |reached| {
                    log_density = if gain(step, reached) > 0.0 { reached } else { start };
                    gain(step, reached) > 0.0
                };
                if self.try_step(likelihood, (direction, step), predictor, keep) {
                    factor = if is_stretch { step.exp() } else { 1.0 };
                    break;
                }
            }
        }
        (log_density, factor)
    }
}
