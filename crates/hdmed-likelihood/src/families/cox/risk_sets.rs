//! The sums over the people at risk at each time of an event.
//!
//! With `r = weight * exp(predictor)`, let `S` be the sum of `r` over those at risk, and `D` that over the `d` who have the
//! event then. By Efron's (1977) rule for ties, that time's part of the log partial likelihood is
//!
//! ```text
//! sum over those d of weight * predictor  -  their mean weight * sum over k < d of ln(S - D k / d)
//! ```

use std::ops::Range;

use hdmed_regression::exponentiate;
use hdmed_study::Strata;
use hdmed_study::{ExtraColumn, Study, UsedIn};

use crate::families::times::{entries, events};

/// A time at which some of a stratum have the event.
#[derive(Clone, Copy)]
pub(super) struct EventTime {
    pub(super) time: f64,
    /// How many do, and their mean weight.
    pub(super) count: u32,
    pub(super) weight: f64,
}

pub(super) struct RiskSets {
    /// Each stratum's from the latest to the earliest, and then one with no event, which is before them all.
    pub(super) times: Vec<EventTime>,
    /// Each stratum's positions among those, and each row's stratum.
    pub(super) strata: Vec<Range<usize>>,
    pub(super) stratum_of: Vec<usize>,
    /// For each row, the position of the latest time at which it is at risk; and of the latest before it entered, if any did late.
    pub(super) exits: Vec<u32>,
    entries: Vec<u32>,
    weights: Vec<f64>,
    /// Each row's weight if it has the event, and otherwise zero; their sum; and those rows.
    pub(super) events: Vec<f64>,
    pub(super) event_count: f64,
    pub(super) cases: Vec<usize>,
}

/// What follows from a linear predictor.
#[derive(Default)]
pub(super) struct Sums {
    /// Each row's `r`.
    pub(super) risks: Vec<f64>,
    /// For each time, `S` and `D`.
    at_risk: Vec<f64>,
    of_cases: Vec<f64>,
    /// For each time, the baseline's cumulative hazard; and how much less of that a unit of a tied case's weight is exposed to.
    pub(super) hazards: Vec<f64>,
    spared: Vec<f64>,
}

impl RiskSets {
    pub(super) fn new(study: &Study, weights: &[f64]) -> Self {
        let (exits, is_event, none) =
            (study.outcome().as_slice(), events(study), vec![0.0; weights.len()]);
        let labels = study.extra(ExtraColumn::STRATA).map_or(&none[..], |column| column.as_slice());
        let Strata { of_row: stratum_of, rows, .. } = Strata::new(labels, UsedIn::Both);
        let (mut times, mut strata) = (Vec::new(), Vec::new());
        for mut cases in rows {
            cases.retain(|&row| is_event[row] == 1.0);
            cases.sort_by(|&a, &b| exits[b].total_cmp(&exits[a]));
            let first = times.len();
            times.extend(cases.chunk_by(|&a, &b| exits[a] == exits[b]).map(|tied| EventTime {
                time: exits[tied[0]],
                count: tied.len() as u32,
                weight: tied.iter().map(|&row| weights[row]).sum::<f64>() / tied.len() as f64,
            }));
            times.push(EventTime { time: f64::NEG_INFINITY, count: 0, weight: 0.0 });
            strata.push(first..times.len());
        }
        let weighted =
            Vec::from_iter(is_event.iter().zip(weights).map(|(event, weight)| event * weight));
        let sets = Self {
            times,
            strata,
            stratum_of,
            exits: Vec::new(),
            entries: Vec::new(),
            weights: weights.to_vec(),
            event_count: weighted.iter().sum(),
            events: weighted,
            cases: (0..weights.len()).filter(|&row| is_event[row] == 1.0).collect(),
        };
        let [exits, entries] = [exits, entries(study).unwrap_or_default()].map(|times| {
            times.iter().enumerate().map(|(row, &time)| sets.latest(row, time) as u32).collect()
        });
        Self { exits, entries, ..sets }
    }

    /// The position of the latest time in a row's stratum that is not after this one.
    fn latest(&self, row: usize, time: f64) -> usize {
        let stratum = &self.strata[self.stratum_of[row]];
        stratum.start + self.times[stratum.clone()].partition_point(|own| own.time > time)
    }

    /// For each time, the sum of these values over the rows at risk.
    pub(super) fn total_at_risk(&self, values: &[f64], totals: &mut Vec<f64>) {
        totals.clear();
        totals.resize(self.times.len(), 0.0);
        self.exits.iter().zip(values).for_each(|(&exit, value)| totals[exit as usize] += value);
        self.entries.iter().zip(values).for_each(|(&entry, value)| totals[entry as usize] -= value);
        for stratum in &self.strata {
            let mut sum = 0.0;
            totals[stratum.clone()]
                .iter_mut()
                .for_each(|total| (sum, *total) = (sum + *total, sum + *total));
        }
    }

    pub(super) fn sums(&self, predictor: &[f64]) -> Sums {
        let mut sums = Sums::default();
        self.update(predictor, &mut sums);
        sums
    }

    /// Returns the weighted sum of the logarithms of the denominators.
    pub(super) fn update(
        &self,
        predictor: &[f64],
        Sums { risks, at_risk, of_cases, hazards, spared }: &mut Sums,
    ) -> f64 {
        predictor.clone_into(risks);
        exponentiate(risks);
        risks.iter_mut().zip(&self.weights).for_each(|(risk, weight)| *risk *= weight);
        self.total_at_risk(risks, at_risk);
        for values in [&mut *of_cases, hazards, spared] {
            values.clear();
            values.resize(self.times.len(), 0.0);
        }
        self.cases.iter().for_each(|&row| of_cases[self.exits[row] as usize] += risks[row]);
        let (mut logs, mut cumulative) = (SumOfLogs::default(), 0.0);
        for (place, &EventTime { count, weight, .. }) in self.times.iter().enumerate().rev() {
            if count == 0 {
                cumulative = 0.0;
            }
            // Rounding may leave too little, once those who have not yet entered are taken away.
            let whole = at_risk[place].max(of_cases[place]);
            for earlier in 0..count {
                let gone = if earlier == 0 { 0.0 } else { f64::from(earlier) / f64::from(count) };
                let denominator = whole - gone * of_cases[place];
                logs.add(weight, denominator);
                let hazard = weight / denominator;
                cumulative += hazard;
                spared[place] += gone * hazard;
            }
            hazards[place] = cumulative;
        }
        logs.total()
    }

    /// Each row's weighted expected number of events.
    pub(super) fn expected(&self, sums: &Sums) -> impl Iterator<Item = f64> {
        let rows = self.exits.iter().zip(&self.events).zip(&sums.risks).enumerate();
        rows.map(|(row, ((&exit, &event), risk))| {
            let before = self.entries.get(row).map_or(0.0, |&entry| sums.hazards[entry as usize]);
            let spared = f64::from(event > 0.0) * sums.spared[exit as usize];
            risk * (sums.hazards[exit as usize] - before - spared)
        })
    }

    /// That of the baseline of a row's stratum.
    pub(super) fn cumulative_hazard(&self, sums: &Sums, row: usize, time: f64) -> f64 {
        sums.hazards[self.latest(row, time)]
    }
}

/// A sum of `weight * ln(value)`. Values of weight one are multiplied together for as long as that is safe, which spares most logarithms.
struct SumOfLogs {
    sum: f64,
    product: f64,
}

impl Default for SumOfLogs {
    fn default() -> Self {
        Self { sum: 0.0, product: 1.0 }
    }
}

impl SumOfLogs {
    #[inline]
    fn add(&mut self, weight: f64, value: f64) {
        let product = self.product * value;
        if weight != 1.0 {
            self.sum += weight * value.ln();
        } else if (1e-200..1e200).contains(&product) {
            self.product = product;
        } else {
            (self.sum, self.product) = (self.total(), value);
        }
    }

    fn total(&self) -> f64 {
        self.sum + self.product.ln()
    }
}
