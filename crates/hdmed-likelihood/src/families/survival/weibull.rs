//! The Weibull likelihood, and its chain.
//!
//! With `x = (ln(time) - predictor) / scale`, a sample's likelihood is `exp(event x - exp(x))`, over
//! the scale if it is an event. That is a log-gamma kernel, of shape zero for a censored time.

use std::ops::RangeInclusive;

use hdmed_ising::ChainRng;
use hdmed_regression::{LogLikelihood, dot, draw_log_gamma_bump, exponentiate, weighted_dot};
use hdmed_study::Study;

use super::restricted_mean::RestrictedMean;
use super::{coded_time, events};
use crate::chain::LikelihoodChain;
use crate::coded::CodedOutcome;
use crate::density::{BLOCK, Density, Parameter};
use crate::working::Working;

pub(super) struct Weibull<'a> {
    outcome: &'a CodedOutcome,
    events: &'a [f64],
    /// Their weighted number.
    count: f64,
}

impl<'a> Weibull<'a> {
    pub(super) fn new(study: &'a Study, outcome: &'a CodedOutcome) -> Self {
        let events = events(study);
        Self { outcome, events, count: dot(events, &outcome.weights) }
    }
}

impl Density for Weibull<'_> {
    const RANGE: RangeInclusive<f64> = -7.0..=5.0;

    #[inline]
    fn term(&self, row: usize, predictor: f64, scale: Parameter) -> LogLikelihood {
        let (event, shape) = (self.events[row], scale.value.recip());
        let x = (self.outcome.values[row] - predictor) * shape;
        let hazard = x.exp();
        LogLikelihood::new(event * x - hazard, (hazard - event) * shape, hazard * shape * shape)
            .times(self.outcome.weights[row])
    }

    fn log_likelihood(&self, predictor: &[f64], scale: Parameter) -> f64 {
        let (shape, mut sum, mut room) = (scale.value.recip(), 0.0, [0.0; BLOCK]);
        for (first, block) in (0..).step_by(BLOCK).zip(predictor.chunks(BLOCK)) {
            let (x, weights) = (&mut room[..block.len()], &self.outcome.weights[first..]);
            x.iter_mut()
                .zip(block)
                .zip(&self.outcome.values[first..])
                .for_each(|((x, at), time)| *x = (time - at) * shape);
            sum += weighted_dot(weights, &self.events[first..], x);
            exponentiate(x);
            sum -= dot(weights, x);
        }
        sum
    }

    /// The log scale has a standard normal prior.
    fn rest(&self, scale: Parameter) -> f64 {
        -self.count * scale.log - scale.log * scale.log / 2.0
    }
}

pub(super) struct Bumps<'a> {
    weibull: Weibull<'a>,
    scale: Parameter,
    log_weights: Vec<f64>,
    /// In the user's units, and in the sampler's.
    horizon: [f64; 2],
    restricted_mean: RestrictedMean,
    weights: Vec<f64>,
    weighted_response: Vec<f64>,
}

impl<'a> Bumps<'a> {
    pub(super) fn new(study: &'a Study, outcome: &'a CodedOutcome, horizon: f64) -> Self {
        let weibull = Weibull::new(study, outcome);
        let mode = weibull.null_mode(study);
        let (weights, weighted_response) = mode.working();
        Self {
            weibull,
            scale: mode.parameter,
            log_weights: outcome.weights.iter().map(|weight| weight.ln()).collect(),
            horizon: [horizon, coded_time(study, outcome)(horizon)],
            restricted_mean: RestrictedMean::new(mode.parameter.value * outcome.unit),
            weights,
            weighted_response,
        }
    }
}

impl LikelihoodChain for Bumps<'_> {
    fn working(&self) -> Option<Working<'_>> {
        Some(Working::new(&self.weights, &self.weighted_response))
    }

    #[inline]
    fn term(&self, row: usize, predictor: f64) -> Option<LogLikelihood> {
        Some(self.weibull.term(row, predictor, self.scale))
    }

    fn log_likelihood(&self, predictor: &[f64]) -> f64 {
        self.weibull.log_likelihood(predictor, self.scale)
    }

    fn update_parameters(&mut self, predictor: &[f64], height: f64, rng: &mut ChainRng) -> f64 {
        let (before, step) = (self.scale.log, 1.5 / (self.weibull.count + 1.0).sqrt());
        let height = self.weibull.walk(predictor, &mut self.scale, height, step, rng);
        if self.scale.log != before {
            self.restricted_mean =
                RestrictedMean::new(self.scale.value * self.weibull.outcome.unit);
        }
        height
    }

    fn update(&mut self, predictor: &[f64], rng: &mut ChainRng) {
        self.update_parameters(predictor, self.log_likelihood(predictor), rng);
        let Weibull { outcome, events, .. } = self.weibull;
        let (scale, shape) = (self.scale.value, self.scale.value.recip());
        for (row, at) in predictor.iter().enumerate() {
            let x = (outcome.values[row] - at) * shape + self.log_weights[row];
            let bump = draw_log_gamma_bump(outcome.weights[row] * events[row], x, rng);
            self.weights[row] = bump.precision * shape * shape;
            self.weighted_response[row] = self.weights[row] * (at + scale * (x - bump.centre));
        }
    }

    fn error_sd(&self, _: f64) -> f64 {
        self.scale.value * std::f64::consts::PI / 6_f64.sqrt()
    }

    fn mean(&self, predictor: f64) -> f64 {
        self.horizon[0]
            * self.restricted_mean.share((self.horizon[1] - predictor) / self.scale.value)
    }

    fn parameters(&self, _: f64, report: &mut dyn FnMut(&str, f64)) {
        report("shape", (self.scale.value * self.weibull.outcome.unit).recip());
    }
}
