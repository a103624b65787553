//! What the families with one parameter of their own share: their mode, and that parameter's update.

use std::ops::RangeInclusive;

use hdmed_ising::{ChainRng, Coin};
use hdmed_regression::{LogLikelihood, climb, exponentiate, exponentiate_roughly};
use hdmed_study::{Adjustment, Study, UsedIn};
use rand::RngExt;
use rand_distr::StandardNormal;

use crate::working::prior_precision;

/// Sums over the samples take so many at a time, on the stack.
pub(crate) const BLOCK: usize = 512;

/// From this many samples, a pass over them costs more than all else in an iteration.
pub const LARGE: usize = 8192;

/// What takes the exponentials in a sum over so many samples. Seven digits move a large one by about 1e-4.
pub(crate) fn exponentials(samples: usize) -> fn(&mut [f64]) {
    if samples < LARGE { exponentiate } else { exponentiate_roughly }
}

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

    /// A Metropolis step of this size on the parameter's logarithm. It takes the log-likelihood, and
    /// returns the new one. Latent variables are integrated out, so must be drawn again before use.
    fn walk(
        &self,
        predictor: &[f64],
        parameter: &mut Parameter,
        height: f64,
        step: f64,
        rng: &mut ChainRng,
    ) -> f64 {
        let proposed =
            Parameter::from_log(parameter.log + step * rng.sample::<f64, _>(StandardNormal));
        if Self::RANGE.contains(&proposed.log) {
            let reached = self.log_likelihood(predictor, proposed);
            if Coin::accept(reached + self.rest(proposed) - height - self.rest(*parameter), rng) {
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
