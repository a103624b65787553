//! The Weibull likelihood.
//!
//! The linear predictor is minus the log hazard at a typical time, the pivot. The data fix that whatever the shape, even when
//! few times end in the event, and each draw is turned into log time by its own scale. The log of the cumulative hazard is
//!
//! ```text
//! x = (ln(time) - pivot) / scale + ln(scale) - predictor
//! ```
//!
//! and a sample's likelihood is `exp(event x - exp(x))`, over the scale if it is an event. Late entry takes the cumulative hazard
//! at entry from `exp(x)`.

use std::ops::RangeInclusive;

use hdmed_ising::ChainRng;
use hdmed_regression::{LogLikelihood, dot, single_precision, weighted_dot};
use hdmed_study::Study;

use super::restricted_mean::RestrictedMean;
use crate::chain::LikelihoodChain;
use crate::coded::CodedOutcome;
use crate::families::times::{entries, events};
use crate::rows::{LOG_EXPONENTIAL_SD, Rows, Term};

/// The log scale has a standard normal prior, with no mass outside these.
const LOG_SCALE: RangeInclusive<f64> = -7.0..=5.0;

pub(super) struct Weibull {
    /// Each coded time less the pivot, its event, and its coded time of entry less that of exit.
    rows: Rows<3>,
    has_entries: bool,
    /// The weighted number of events.
    count: f64,
    /// The pivot as a log time, and the log time in one coded unit.
    pivot: f64,
    unit: f64,
    log_scale: [f64; 1],
    horizon: f64,
    /// For the last kept draw, with the log of the cumulative hazard at the horizon for a predictor of zero.
    restricted_mean: Option<(RestrictedMean, f64)>,
}

impl Weibull {
    pub(super) fn new(
        study: &Study,
        CodedOutcome { values, unit, weights, .. }: &CodedOutcome,
    ) -> Self {
        let (events, entries, exits) = (events(study), entries(study), study.outcome().as_slice());
        let count = dot(events, weights);
        let pivot = weighted_dot(weights, events, values) / count;
        let gap = |row: usize| {
            entries.map_or(0.0, |entries| ((entries[row] / exits[row]).ln() / unit).max(-1e6))
        };
        Self {
            rows: Rows::new(weights, |row| [values[row] - pivot, events[row], gap(row)]),
            has_entries: entries.is_some(),
            count,
            pivot: exits[0].max(super::in_place_of_zero(exits)).ln() + unit * (pivot - values[0]),
            unit: *unit,
            log_scale: [0.0],
            horizon: f64::NAN,
            restricted_mean: None,
        }
    }

    /// Sets the horizon of the restricted mean.
    pub(super) fn up_to(self, horizon: f64) -> Self {
        Self { horizon, ..self }
    }

    pub(super) fn cumulative_hazard(&self, predictor: f64, time: f64) -> f64 {
        (self.log_baseline(time) - predictor).exp()
    }

    fn log_baseline(&self, time: f64) -> f64 {
        (time.ln() - self.pivot) / (self.unit * self.unit()) + self.log_scale[0]
    }

    fn formula<const HAS_ENTRIES: bool>(&self) -> impl Term<3> {
        let (log_scale, shape) = (self.log_scale[0] as f32, (-self.log_scale[0]).exp() as f32);
        #[inline(always)]
        move |at: f32, [time, event, gap]: [f32; 3]| {
            let x = time * shape + log_scale - at;
            let hazard = single_precision::exp(x)
                * if HAS_ENTRIES { -single_precision::exp_m1(gap * shape) } else { 1.0 };
            [event * x - hazard, hazard - event, hazard]
        }
    }
}

impl LikelihoodChain for Weibull {
    fn term(&self, row: usize, predictor: f64) -> Option<LogLikelihood> {
        Some(match self.has_entries {
            true => self.rows.one(row, predictor, self.formula::<true>()),
            false => self.rows.one(row, predictor, self.formula::<false>()),
        })
    }

    fn log_density(&mut self, predictor: &[f64], scores: Option<&mut [f32]>) -> f64 {
        let [log_scale] = self.log_scale;
        let sum = match self.has_entries {
            _ if !LOG_SCALE.contains(&log_scale) => f64::NEG_INFINITY,
            true => self.rows.sum(predictor, scores, self.formula::<true>()),
            false => self.rows.sum(predictor, scores, self.formula::<false>()),
        };
        // The prior of the intercept is flat on log time, which brings one factor of the scale.
        sum - (self.count - 1.0) * log_scale - log_scale * log_scale / 2.0
    }

    fn free_parameters(&self) -> &[f64] {
        &self.log_scale
    }

    fn set_free_parameters(&mut self, values: &[f64]) {
        self.log_scale = [values[0]];
    }

    fn stretch_power(&self, _: usize) -> f64 {
        -1.0
    }

    fn unit(&self) -> f64 {
        self.log_scale[0].exp()
    }

    fn error_sd(&self, _: f64) -> f64 {
        LOG_EXPONENTIAL_SD
    }

    fn prepare_means(&mut self, _: &[f64], _: &mut ChainRng) {
        self.restricted_mean =
            Some((RestrictedMean::new(self.unit() * self.unit), self.log_baseline(self.horizon)));
    }

    fn mean(&self, predictor: f64) -> f64 {
        self.restricted_mean.as_ref().map_or(f64::NAN, |(table, at_horizon)| {
            self.horizon * table.share(at_horizon - predictor)
        })
    }

    fn parameters(&self, _: f64, report: &mut dyn FnMut(&str, f64)) {
        report("shape", (self.unit() * self.unit).recip());
    }
}
