//! Breslow's baseline hazard, drawn from its gamma posterior, for risks and restricted mean survival.
//!
//! Each stratum's times up to the horizon are merged into a few steps, each at its hazard's mean time. A step is a gamma
//! draw with the mean and the variance of the sum of its times' own gamma posteriors.

use std::ops::Range;

use hdmed_ising::ChainRng;
use hdmed_regression::{dot, draw_log_gamma, exponentiate};

use super::risk_sets::{RiskSets, Sums};

const STEPS: usize = 16;

#[derive(Clone, Default)]
struct Curve {
    /// The positions of the times up to the horizon.
    times: Range<usize>,
    /// Minus the cumulative hazard after each step, and for how long it stays at that.
    log_survival: [f64; STEPS],
    lengths: [f64; STEPS],
    /// The time of the first step.
    start: f64,
}

pub(super) struct Baseline {
    horizon: f64,
    curves: Vec<Curve>,
}

impl Baseline {
    pub(super) fn new(sets: &RiskSets, horizon: f64) -> Self {
        let curve = |stratum: &Range<usize>| {
            let later = sets.times[stratum.clone()].partition_point(|own| own.time > horizon);
            Curve { times: stratum.start + later..stratum.end - 1, ..Curve::default() }
        };
        Self { horizon, curves: sets.strata.iter().map(curve).collect() }
    }

    pub(super) fn draw(&mut self, sets: &RiskSets, sums: &Sums, rng: &mut ChainRng) {
        for Curve { times, log_survival, lengths, start } in &mut self.curves {
            // The times run backwards, and so do these steps.
            let (mut end, mut jumps) = (self.horizon, [0.0; STEPS]);
            for (share, step) in (0..STEPS).rev().enumerate() {
                let [mut mean, mut variance, mut moment] = [0.0; 3];
                for place in times.start + share * times.len() / STEPS
                    ..times.start + (share + 1) * times.len() / STEPS
                {
                    let (own, hazard) =
                        (sets.times[place], sums.hazards[place] - sums.hazards[place + 1]);
                    [mean, variance, moment] = [
                        mean + hazard,
                        variance + hazard * hazard / f64::from(own.count),
                        moment + hazard * own.time,
                    ];
                }
                let time = if variance > 0.0 { moment / mean } else { end };
                if variance > 0.0 {
                    jumps[step] =
                        draw_log_gamma(mean * mean / variance, rng).exp() * variance / mean;
                }
                (lengths[step], end) = (end - time, time);
            }
            let mut sum = 0.0;
            *log_survival = jumps.map(|jump| {
                sum -= jump;
                sum
            });
            *start = end;
        }
    }

    /// With one stratum, `person` need not be a row.
    fn curve_of(&self, sets: &RiskSets, person: usize) -> &Curve {
        &self.curves[sets.stratum_of.get(person).map_or(0, |&stratum| stratum)]
    }

    /// Replaces each linear predictor by the risk of the event up to the horizon.
    pub(super) fn risks(&self, sets: &RiskSets, people: &mut [[f64; 3]]) {
        exponentiate(people.as_flattened_mut());
        for (person, ratios) in people.iter_mut().enumerate() {
            *ratios =
                ratios.map(|ratio| ratio * self.curve_of(sets, person).log_survival[STEPS - 1]);
        }
        exponentiate(people.as_flattened_mut());
        people.as_flattened_mut().iter_mut().for_each(|survival| *survival = 1.0 - *survival);
    }

    /// Replaces each by the mean time up to the horizon that is free of the event.
    pub(super) fn restricted_means(&self, sets: &RiskSets, people: &mut [[f64; 3]]) {
        exponentiate(people.as_flattened_mut());
        for (person, ratios) in people.iter_mut().enumerate() {
            let curve = self.curve_of(sets, person);
            let mut survival = ratios.map(|ratio| curve.log_survival.map(|log| ratio * log));
            exponentiate(survival.as_flattened_mut());
            *ratios = survival.map(|own| curve.start + dot(&own, &curve.lengths));
        }
    }
}
