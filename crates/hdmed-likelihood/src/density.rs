//! What the families with one parameter of their own share: their mode, and that parameter's update.

use std::ops::RangeInclusive;

use hdmed_ising::{ChainRng, Coin};
use hdmed_regression::{LogLikelihood, climb};
use hdmed_study::{Adjustment, Study, UsedIn};
use rand::RngExt;
use rand_distr::StandardNormal;

use crate::working::prior_precision;

/// Sums over the samples take so many at a time, on the stack.
pub(crate) const BLOCK: usize = 512;

/// From this many samples, a pass over them costs more than all else in an iteration.
pub const LARGE: usize = 8192;

/// A positive parameter, with its logarithm.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parameter {
    pub(crate) value: f64,
    pub(crate) log: f64,
}

impl Parameter {
    pub(crate) fn from_log(log: f64) -> Self {
        Self { value: log.exp(), log }
    }
}

/// The exact likelihood of a study's outcome.
pub(crate) trait Density {
    /// The parameter's prior has no mass outside these logarithms. They hold zero, where a search starts.
    const RANGE: RangeInclusive<f64>;

    /// A sample's weighted log-likelihood, less any part that [`rest`](Self::rest) has.
    fn term(&self, row: usize, predictor: f64, parameter: Parameter) -> LogLikelihood;

    /// The log prior of the parameter's logarithm, and all else that is free of the predictor.
    fn rest(&self, parameter: Parameter) -> f64;

    fn log_likelihood(&self, predictor: &[f64], parameter: Parameter) -> f64 {
        predictor.iter().enumerate().map(|(row, &at)| self.term(row, at, parameter).value).sum()
    }

    fn log_posterior(&self, predictor: &[f64], log: f64) -> f64 {
        let parameter = Parameter::from_log(log);
        self.log_likelihood(predictor, parameter) + self.rest(parameter)
    }

    /// A Metropolis-Hastings step on the parameter's logarithm, whose size may depend on where it starts. It takes
    /// the log-likelihood, and returns the new one. Latent variables are integrated out, so must be drawn again before use.
    fn walk(
        &self,
        predictor: &[f64],
        parameter: &mut Parameter,
        height: f64,
        step: impl Fn(Parameter) -> f64,
        rng: &mut ChainRng,
    ) -> f64 {
        let normal: f64 = rng.sample(StandardNormal);
        let proposed = Parameter::from_log(parameter.log + step(*parameter) * normal);
        if Self::RANGE.contains(&proposed.log) {
            let reached = self.log_likelihood(predictor, proposed);
            let gain = reached + self.rest(proposed) - height - self.rest(*parameter);
            let ratio = step(*parameter) / step(proposed);
            let way_back = ratio.ln() + normal * normal * (1.0 - ratio * ratio) / 2.0;
            if Coin::accept(gain + way_back, rng) {
                *parameter = proposed;
                return reached;
            }
        }
        height
    }

    /// The mode of the regression on `columns`, by Newton's method on the coefficients and the
    /// parameter in turn.
    fn mode(&self, columns: &[Vec<f64>]) -> Mode {
        const NUDGE: f64 = 1e-3;
        let (mut coefficients, mut log, mut predictor) = (Vec::new(), 0.0, Vec::new());
        for _ in 0..100 {
            let (parameter, before) = (Parameter::from_log(log), coefficients.clone());
            let term = |row, at| self.term(row, at, parameter);
            predictor = climb(columns, &mut coefficients, prior_precision, term);
            let [below, here, above] =
                [-NUDGE, 0.0, NUDGE].map(|nudge| self.log_posterior(&predictor, log + nudge));
            let step = NUDGE * (above - below) / (2.0 * (2.0 * here - above - below).abs());
            let step = if step.is_nan() { 0.0 } else { step.clamp(-0.5, 0.5) };
            log = (log + step).clamp(*Self::RANGE.start(), *Self::RANGE.end());
            let moves = coefficients.iter().zip(&before).map(|(new, old)| new - old);
            if !before.is_empty()
                && moves.chain([log - parameter.log]).all(|moved| moved.abs() < 1e-4)
            {
                break;
            }
        }
        let parameter = Parameter::from_log(log);
        let terms = predictor.iter().enumerate().map(|(row, &at)| self.term(row, at, parameter));
        Mode { terms: terms.collect(), coefficients, predictor, parameter }
    }

    /// The mode of the regression on the exposure and the covariates.
    fn null_mode(&self, study: &Study) -> Mode {
        match Adjustment::new(study, UsedIn::OutcomeModel) {
            Ok(adjustment) => self.mode(adjustment.projection().columns()),
            // A fit refuses such a study for itself.
            Err(_) => self.mode(&[vec![1.0; study.sample_ids().len()]]),
        }
    }
}

pub(crate) struct Mode {
    pub(crate) coefficients: Vec<f64>,
    pub(crate) predictor: Vec<f64>,
    pub(crate) parameter: Parameter,
    pub(crate) terms: Vec<LogLikelihood>,
}

impl Mode {
    /// The weights and the weighted response of the quadratic approximation there, to start a chain.
    pub(crate) fn working(&self) -> (Vec<f64>, Vec<f64>) {
        let terms = self.terms.iter().zip(&self.predictor);
        terms.map(|(term, at)| (term.curvature, term.curvature * at + term.score)).unzip()
    }
}

/// The value that this share of the others are below.
pub(crate) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values = Vec::from_iter(values);
    let rank = (share * values.len() as f64) as usize;
    if rank >= values.len() {
        f64::NAN
    } else {
        *values.select_nth_unstable_by(rank, f64::total_cmp).1
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    struct Prior;

    impl Density for Prior {
        const RANGE: RangeInclusive<f64> = -9.0..=9.0;

        fn term(&self, _: usize, _: f64, _: Parameter) -> LogLikelihood {
            LogLikelihood::default()
        }

        fn rest(&self, parameter: Parameter) -> f64 {
            -parameter.log * parameter.log / 2.0
        }
    }

    #[test]
    fn a_step_whose_size_varies_keeps_a_normal() {
        const DRAWS: f64 = 100_000.0;
        let (rng, mut sums) = (&mut ChainRng::seed_from_u64(1), [0.0; 2]);
        for _ in 0..DRAWS as usize {
            let mut parameter = Parameter::from_log(rng.sample(StandardNormal));
            Prior.walk(&[], &mut parameter, 0.0, |own| 2.0 / own.value.hypot(1.0), rng);
            sums = [sums[0] + parameter.log, sums[1] + parameter.log.powi(2) - 1.0];
        }
        let errors = [sums[0] / DRAWS.sqrt(), sums[1] / (2.0 * DRAWS).sqrt()];
        assert!(errors.iter().all(|error| error.abs() < 4.5), "{errors:?}");
    }
}
