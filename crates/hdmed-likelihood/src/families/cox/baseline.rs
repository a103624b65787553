//! Breslow's baseline hazard, drawn from its gamma posterior, for risks and restricted mean survival.
//!
//! Each stratum's times up to the horizon are merged into a few steps, each at its hazard's mean time. A step is a gamma
//! draw with the mean and the variance of the sum of its events' own gamma posteriors.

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
    /// Each step's hazard.
    steps: [Step; STEPS],
}

#[derive(Clone, Copy, Default)]
struct Step {
    mean: f64,
    variance: f64,
}

pub(super) struct Baseline {
    horizon: f64,
    curves: Vec<Curve>,
}

impl Baseline {
    pub(super) fn new(sets: &RiskSets, horizon: f64) -> Self {
        let curve = |stratum: &Range<usize>| {
            let later = sets.times[stratum.clone()].partition_point(|&own| own > horizon);
            Curve { times: stratum.start + later..stratum.end - 1, ..Curve::default() }
        };
        Self { horizon, curves: sets.strata.iter().map(curve).collect() }
    }

    /// Takes the posterior that follows from these sums.
    pub(super) fn condition_on(&mut self, sets: &RiskSets, sums: &Sums) {
        for Curve { times, lengths, start, steps, .. } in &mut self.curves {
            // The times run backwards, and so do these steps.
            *start = self.horizon;
            for (share, step) in (0..STEPS).rev().enumerate() {
                let [first, end] =
                    [share, share + 1].map(|share| times.start + share * times.len() / STEPS);
                let cases = sets.cases_at(first..end);
                let [weights, denominators, times] =
                    [&sets.case_weights, &sums.denominators, &sets.case_times]
                        .map(|own| &own[cases.clone()]);
                let [mut mean, mut variance, mut moment] = [0.0; 3];
                for ((weight, denominator), time) in weights.iter().zip(denominators).zip(times) {
                    let hazard = weight / denominator;
                    [mean, variance, moment] =
                        [mean + hazard, variance + hazard * hazard, moment + hazard * time];
                }
                let time = if variance > 0.0 { moment / mean } else { *start };
                (steps[step], lengths[step], *start) =
                    (Step { mean, variance }, *start - time, time);
            }
        }
    }

    pub(super) fn draw(&mut self, rng: &mut ChainRng) {
        for Curve { log_survival, steps, .. } in &mut self.curves {
            let mut sum = 0.0;
            *log_survival = steps.map(|Step { mean, variance }| {
                if variance > 0.0 {
                    sum -= draw_log_gamma(mean * mean / variance, rng).exp() * variance / mean;
                }
                sum
            });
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
