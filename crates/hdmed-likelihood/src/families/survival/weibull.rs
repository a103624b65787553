//! The Weibull likelihood, and its chain.
//!
//! With `x = (ln(time) - predictor) / scale`, a sample's likelihood is `exp(event x - exp(x))`, over
//! the scale if it is an event. That is a log-gamma kernel, of shape zero for a censored time. Late entry takes
//! the cumulative hazard at entry from `exp(x)`, which only shifts that kernel.
//!
//! Late entry also ties every effect on log time to the scale, as a large study's censoring of most times does. So the
//! predictor is then minus the log hazard at a typical time, which the data fix whatever the scale, and each draw is
//! turned into log time.

use std::ops::RangeInclusive;

use hdmed_ising::ChainRng;
use hdmed_regression::{
    LogLikelihood, dot, draw_log_gamma_bump, exponentiate, rough, weighted_dot,
};
use hdmed_study::Study;

use super::restricted_mean::RestrictedMean;
use super::{coded_time, entries, events};
use crate::chain::LikelihoodChain;
use crate::coded::CodedOutcome;
use crate::density::{BLOCK, Density, LARGE, Parameter};
use crate::working::Working;

pub(super) struct Weibull<'a> {
    outcome: &'a CodedOutcome,
    events: &'a [f64],
    /// Their weighted number.
    count: f64,
    is_weighted: bool,
    /// Each log time of entry less that of exit, in the sampler's units; empty if all enter at 0.
    gaps: Vec<f64>,
    /// That typical time, where the predictor is of the hazard.
    pivot: Option<f64>,
    /// The times less that, the events and the gaps, for a large study.
    singles: [rough::Column; 3],
}

impl<'a> Weibull<'a> {
    pub(super) fn new(study: &'a Study, outcome: &'a CodedOutcome) -> Self {
        let events = events(study);
        let times = entries(study).unwrap_or_default().iter().zip(study.outcome().as_slice());
        let gaps = Vec::from_iter(times.map(|(entry, exit)| (entry / exit).ln() / outcome.unit));
        let count = dot(events, &outcome.weights);
        let is_rare =
            events.len() >= LARGE && events.iter().sum::<f64>() < events.len() as f64 / 2.0;
        let pivot = (is_rare || !gaps.is_empty())
            .then(|| weighted_dot(&outcome.weights, events, &outcome.values) / count);
        let is_weighted = outcome.weights.iter().any(|&weight| weight != 1.0);
        let singles = [(&outcome.values[..], pivot.unwrap_or(0.0)), (events, 0.0), (&gaps, 0.0)]
            .map(|(values, origin)| values.iter().map(|value| value - origin).collect());
        Self { outcome, events, count, is_weighted, gaps, pivot, singles }
    }

    /// The log of the cumulative hazard is `shape * time + offset - rate * predictor`. These are the last two.
    #[inline]
    pub(super) fn offset_and_rate(&self, scale: Parameter) -> [f64; 2] {
        self.pivot
            .map_or([0.0, scale.value.recip()], |pivot| [scale.log - pivot / scale.value, 1.0])
    }

    #[inline]
    fn log_hazard(&self, row: usize, predictor: f64, scale: Parameter) -> f64 {
        self.log_hazard_at(self.outcome.values[row], predictor, scale)
    }

    #[inline]
    fn log_hazard_at(&self, time: f64, predictor: f64, scale: Parameter) -> f64 {
        let shape = scale.value.recip();
        self.pivot.map_or((time - predictor) * shape, |pivot| {
            (time - pivot) * shape + scale.log - predictor
        })
    }

    /// What turns the predictor into log time.
    pub(super) fn unit(&self, scale: Parameter) -> f64 {
        self.pivot.map_or(1.0, |_| scale.value)
    }

    /// The share of a sample's cumulative hazard that comes after its entry.
    #[inline]
    fn observed_share(&self, row: usize, shape: f64) -> f64 {
        self.gaps.get(row).map_or(1.0, |gap| -(gap * shape).exp_m1())
    }

    fn rough_log_likelihood(&self, predictor: &[f64], scale: Parameter) -> f64 {
        let ([times, events, gaps], shape) = (&self.singles, scale.value.recip() as f32);
        let weights = self.is_weighted.then_some(&self.outcome.weights[..]);
        let log_scale = -f64::from(shape).ln();
        // The sum all but cancels a term of the rest, which must therefore have the rounded shape too.
        let rounding = self.count * (scale.log - log_scale);
        let (offset, rate) = self.pivot.map_or((0.0, shape), |_| (log_scale as f32, 1.0));
        rounding
            + if self.gaps.is_empty() {
                rough::sum_of_terms(
                    predictor,
                    [times, events],
                    weights,
                    #[inline(always)]
                    move |at, [time, event]| {
                        let x = time * shape + offset - rate * at;
                        event * x - rough::exp(x)
                    },
                )
            } else {
                rough::sum_of_terms(
                    predictor,
                    [times, events, gaps],
                    weights,
                    #[inline(always)]
                    move |at, [time, event, gap]| {
                        let x = time * shape + offset - at;
                        event * x + rough::exp(x) * rough::exp_m1(gap * shape)
                    },
                )
            }
    }

    pub(super) fn hazard_at_entry(&self, row: usize, predictor: f64, scale: Parameter) -> f64 {
        self.gaps
            .get(row)
            .map_or(0.0, |gap| (self.log_hazard(row, predictor, scale) + gap / scale.value).exp())
    }
}

impl Density for Weibull<'_> {
    const RANGE: RangeInclusive<f64> = -7.0..=5.0;

    #[inline]
    fn term(&self, row: usize, predictor: f64, scale: Parameter) -> LogLikelihood {
        let (event, shape) = (self.events[row], scale.value.recip());
        let (x, [_, rate]) = (self.log_hazard(row, predictor, scale), self.offset_and_rate(scale));
        let hazard = x.exp() * self.observed_share(row, shape);
        LogLikelihood::new(event * x - hazard, (hazard - event) * rate, hazard * rate * rate)
            .times(self.outcome.weights[row])
    }

    fn log_likelihood(&self, predictor: &[f64], scale: Parameter) -> f64 {
        if predictor.len() >= LARGE {
            return self.rough_log_likelihood(predictor, scale);
        }
        let shape = scale.value.recip();
        let (mut sum, [mut room, mut more_room]) = (0.0, [[0.0; BLOCK]; 2]);
        for (first, block) in (0..).step_by(BLOCK).zip(predictor.chunks(BLOCK)) {
            let (x, weights) = (&mut room[..block.len()], &self.outcome.weights[first..]);
            let rows = x.iter_mut().zip(block).zip(&self.outcome.values[first..]);
            match self.pivot {
                None => rows.for_each(|((x, at), time)| *x = (time - at) * shape),
                Some(pivot) => {
                    rows.for_each(|((x, at), time)| *x = (time - pivot) * shape + scale.log - at)
                }
            }
            sum += weighted_dot(weights, &self.events[first..], x);
            exponentiate(x);
            if self.gaps.is_empty() {
                sum -= dot(weights, x);
            } else {
                let shares = &mut more_room[..block.len()];
                shares
                    .iter_mut()
                    .zip(&self.gaps[first..])
                    .for_each(|(own, gap)| *own = gap * shape);
                exponentiate(shares);
                shares.iter_mut().for_each(|own| *own -= 1.0);
                sum += weighted_dot(weights, x, shares);
            }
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
    /// Where the predictor is of the hazard, the sum of squares of the events' log times. That alone then tells of the shape.
    spread: Option<f64>,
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
        let events = outcome.values.iter().zip(weibull.events).zip(&outcome.weights);
        let spread = weibull.pivot.map(|pivot| {
            events.map(|((time, event), weight)| weight * event * (time - pivot).powi(2)).sum()
        });
        Self {
            weibull,
            spread,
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
        let (before, spread, count) = (self.scale.log, self.spread, self.weibull.count);
        let step = |scale: Parameter| match spread {
            Some(spread) => 2.0 / (1.0 + spread / (scale.value * scale.value)).sqrt(),
            None => 1.5 / (count + 1.0).sqrt(),
        };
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
        let (shape, [_, rate]) =
            (self.scale.value.recip(), self.weibull.offset_and_rate(self.scale));
        let scale = self.scale.value / self.weibull.unit(self.scale);
        for (row, at) in predictor.iter().enumerate() {
            let x = self.weibull.log_hazard(row, *at, self.scale) + self.log_weights[row];
            let x = if self.weibull.gaps.is_empty() {
                x
            } else {
                x + self.weibull.observed_share(row, shape).ln()
            };
            let bump = draw_log_gamma_bump(outcome.weights[row] * events[row], x, rng);
            self.weights[row] = bump.precision * rate * rate;
            self.weighted_response[row] = self.weights[row] * (at + scale * (x - bump.centre));
        }
    }

    fn unit(&self) -> f64 {
        self.weibull.unit(self.scale)
    }

    fn error_sd(&self, _: f64) -> f64 {
        self.scale.value / self.unit() * std::f64::consts::PI / 6_f64.sqrt()
    }

    fn mean(&self, predictor: f64) -> f64 {
        self.horizon[0]
            * self.restricted_mean.share(self.weibull.log_hazard_at(
                self.horizon[1],
                predictor,
                self.scale,
            ))
    }

    fn parameters(&self, _: f64, report: &mut dyn FnMut(&str, f64)) {
        report("shape", (self.scale.value * self.weibull.outcome.unit).recip());
    }
}

#[cfg(test)]
mod tests {
    use hdmed_study::{ExtraColumn, Metabolite};

    use super::*;
    use crate::density::LARGE;

    /// Some are seen for a moment, so that their hazard is the difference of two that are nearly equal.
    #[test]
    fn with_late_entry_the_sum_by_blocks_is_that_of_the_terms() {
        for (count, is_weighted, digits) in
            [(700, true, 1e-9), (LARGE, true, 1e-6), (LARGE, false, 1e-6)]
        {
            let wave = |rate: f64| Vec::from_iter((0..count).map(|row| (rate * row as f64).sin()));
            let exits = Vec::from_iter(wave(1.0).iter().map(|own| 60.0 + 10.0 * own));
            let entries = Vec::from_iter(
                exits.iter().zip(wave(2.0)).map(|(exit, own)| exit - (4.0 * own - 8.0).exp()),
            );
            let events = Vec::from_iter(wave(3.0).iter().map(|&own| f64::from(own > 0.5)));
            let builder = Study::builder()
                .exposure("x", &wave(4.0))
                .outcome("exit", &exits)
                .events("event", &events);
            let builder = builder.extra(ExtraColumn::ENTRY, "entry", &entries);
            let study = builder.metabolite(Metabolite::new("m", &wave(5.0))).build().unwrap();
            let mut outcome = CodedOutcome::new(exits.iter().map(|exit| exit.ln()).collect(), 1.0);
            if is_weighted {
                outcome.weights = wave(6.0).iter().map(|own| 1.5 + own).collect();
            }
            let (weibull, scale) = (Weibull::new(&study, &outcome), Parameter::from_log(-1.0));
            let predictor = Vec::from_iter(wave(7.0).iter().map(|own| own - 9.0));
            let terms = predictor.iter().enumerate().map(|(row, &at)| weibull.term(row, at, scale));
            let (exact, hazards) =
                terms.fold((0.0, 0.0), |sums, term| (sums.0 + term.value, sums.1 + term.curvature));
            let error = weibull.log_likelihood(&predictor, scale) - exact;
            assert!(error.abs() < digits * hazards, "{count}: {error} beside {hazards}");
        }
    }
}
