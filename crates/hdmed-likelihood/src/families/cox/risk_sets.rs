//! The sums over the people at risk at each time of an event.
//!
//! With `r = weight * exp(predictor)`, let `S` be the sum of `r` over those at risk, and `D` that over the `d` who have the
//! event then. By Efron's (1977) rule for ties, that time's part of the log partial likelihood is
//!
//! ```text
//! sum over those d of weight * predictor  -  their mean weight * sum over k < d of ln(S - D k / d)
//! ```

use std::ops::Range;

use hdmed_regression::{exponentiate, weighted_sum_of_logs};
use hdmed_study::Strata;
use hdmed_study::{ExtraColumn, Study, UsedIn};

use crate::families::times::{entries, events};

/// So many rows are exponentiated and summed while they are in the processor's nearest cache.
const ROWS_AT_A_TIME: usize = 512;

#[derive(Default)]
pub(super) struct RiskSets {
    /// Each stratum's times of events, from the latest to the earliest, and then one with no event, which is before them all.
    pub(super) times: Vec<f64>,
    /// Where each time's cases start, and where the last one's end.
    starts: Vec<u32>,
    /// Each stratum's positions among those, and each row's stratum.
    pub(super) strata: Vec<Range<usize>>,
    pub(super) stratum_of: Vec<usize>,
    /// For each row, the position of the latest time at which it is at risk; and of the latest before it entered, if any did late.
    pub(super) exits: Vec<u32>,
    entries: Vec<u32>,
    weights: Vec<f64>,
    /// Each row's weight if it has the event, and otherwise zero; and their sum.
    pub(super) events: Vec<f64>,
    pub(super) event_count: f64,
    /// Those rows, in the order of the times; and for each, its time and the mean weight of that time's cases.
    pub(super) cases: Vec<u32>,
    pub(super) case_times: Vec<f64>,
    pub(super) case_weights: Vec<f64>,
}

/// What follows from a linear predictor.
#[derive(Default)]
pub(super) struct Sums {
    /// Each row's `r`.
    pub(super) risks: Vec<f64>,
    /// For each time, `S`; and for each case, its `S - D k / d`.
    at_risk: Vec<f64>,
    pub(super) denominators: Vec<f64>,
    /// For each time, the baseline's cumulative hazard; and how much less of that a unit of a tied case's weight is exposed to.
    /// Only [`RiskSets::accumulate`] renews them.
    hazards: Vec<f64>,
    spared: Vec<f64>,
}

impl RiskSets {
    pub(super) fn new(study: &Study, weights: &[f64]) -> Self {
        let (exits, is_event, none) =
            (study.outcome().as_slice(), events(study), vec![0.0; weights.len()]);
        let labels = study.extra(ExtraColumn::STRATA).map_or(&none[..], |column| column.as_slice());
        let Strata { of_row: stratum_of, rows, .. } = Strata::new(labels, UsedIn::Both);
        let events =
            Vec::from_iter(is_event.iter().zip(weights).map(|(event, weight)| event * weight));
        let mut sets = Self {
            stratum_of,
            starts: vec![0],
            weights: weights.to_vec(),
            event_count: events.iter().sum(),
            events,
            ..Self::default()
        };
        for rows in &rows {
            let first = sets.times.len();
            let cases =
                latest_first(exits, rows.iter().copied().filter(|&row| is_event[row] == 1.0));
            for tied in cases.chunk_by(|a, b| a.0 == b.0) {
                sets.push_time(tied[0].0, tied.iter().map(|case| case.1));
            }
            sets.push_time(f64::NEG_INFINITY, std::iter::empty());
            sets.strata.push(first..sets.times.len());
        }
        [sets.exits, sets.entries] = [exits, entries(study).unwrap_or_default()].map(|times| {
            times.iter().enumerate().map(|(row, &time)| sets.latest(row, time) as u32).collect()
        });
        sets
    }

    fn push_time(&mut self, time: f64, cases: impl ExactSizeIterator<Item = usize> + Clone) {
        let weight = cases.clone().map(|row| self.weights[row]).sum::<f64>() / cases.len() as f64;
        self.cases.extend(cases.map(|row| row as u32));
        self.case_times.resize(self.cases.len(), time);
        self.case_weights.resize(self.cases.len(), weight);
        self.times.push(time);
        self.starts.push(self.cases.len() as u32);
    }

    /// The positions among the cases of those at these times.
    #[inline]
    pub(super) fn cases_at(&self, times: Range<usize>) -> Range<usize> {
        self.starts[times.start] as usize..self.starts[times.end] as usize
    }

    /// The position of the latest time in a row's stratum that is not after this one.
    fn latest(&self, row: usize, time: f64) -> usize {
        let stratum = &self.strata[self.stratum_of[row]];
        stratum.start + self.times[stratum.clone()].partition_point(|&own| own > time)
    }

    /// For each time, the sum of these values over the rows at risk.
    pub(super) fn total_at_risk(&self, values: &[f64]) -> Vec<f64> {
        let mut totals = vec![0.0; self.times.len()];
        self.add_changes(0, values, &mut totals);
        self.cumulate(&mut totals);
        totals
    }

    /// Going back in time, each row from the `first` on joins the risk set at its exit, and leaves it at any entry.
    #[inline]
    fn add_changes(&self, first: usize, values: &[f64], changes: &mut [f64]) {
        let (exits, entries) =
            (&self.exits[first..], self.entries.get(first..).unwrap_or_default());
        exits.iter().zip(values).for_each(|(&exit, value)| changes[exit as usize] += value);
        entries.iter().zip(values).for_each(|(&entry, value)| changes[entry as usize] -= value);
    }

    fn cumulate(&self, changes: &mut [f64]) {
        for stratum in &self.strata {
            let mut sum = 0.0;
            changes[stratum.clone()]
                .iter_mut()
                .for_each(|total| (sum, *total) = (sum + *total, sum + *total));
        }
    }

    pub(super) fn sums(&self, predictor: &[f64]) -> Sums {
        let mut sums = Sums::default();
        self.update(predictor, &mut sums);
        self.accumulate(&mut sums);
        sums
    }

    /// Returns the weighted sum of the logarithms of the denominators.
    pub(super) fn update(
        &self,
        predictor: &[f64],
        Sums { risks, at_risk, denominators, .. }: &mut Sums,
    ) -> f64 {
        risks.resize(predictor.len(), 0.0);
        at_risk.clear();
        at_risk.resize(self.times.len(), 0.0);
        for (first, risks) in (0..).step_by(ROWS_AT_A_TIME).zip(risks.chunks_mut(ROWS_AT_A_TIME)) {
            risks.copy_from_slice(&predictor[first..][..risks.len()]);
            exponentiate(risks);
            risks.iter_mut().zip(&self.weights[first..]).for_each(|(risk, weight)| *risk *= weight);
            self.add_changes(first, risks, at_risk);
        }
        self.cumulate(at_risk);
        denominators.clear();
        denominators.extend(self.cases.iter().map(|&row| risks[row as usize]));
        for (ends, &at_risk) in self.starts.windows(2).zip(&*at_risk) {
            // Rounding may leave too little, once those who have not yet entered are taken away.
            match &mut denominators[ends[0] as usize..ends[1] as usize] {
                [alone] => *alone = at_risk.max(*alone),
                tied => {
                    let of_cases: f64 = tied.iter().sum();
                    let (whole, step) = (at_risk.max(of_cases), of_cases / tied.len() as f64);
                    (0..)
                        .zip(tied)
                        .for_each(|(earlier, own)| *own = whole - f64::from(earlier) * step);
                }
            }
        }
        weighted_sum_of_logs(&self.case_weights, denominators)
    }

    /// Finds the cumulative hazards from the denominators.
    pub(super) fn accumulate(&self, Sums { denominators, hazards, spared, .. }: &mut Sums) {
        hazards.resize(self.times.len(), 0.0);
        spared.resize(self.times.len(), 0.0);
        let mut cumulative = 0.0;
        for place in (0..self.times.len()).rev() {
            let (cases, mut later) = (self.cases_at(place..place + 1), 0.0);
            if cases.is_empty() {
                cumulative = 0.0;
            }
            for (earlier, case) in (0..).zip(cases.clone()) {
                let hazard = self.case_weights[case] / denominators[case];
                (cumulative, later) = (cumulative + hazard, later + f64::from(earlier) * hazard);
            }
            (hazards[place], spared[place]) = (cumulative, later / cases.len().max(1) as f64);
        }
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

/// The time and the number of each of these rows, from the latest to the earliest.
fn latest_first(times: &[f64], rows: impl Iterator<Item = usize>) -> Vec<(f64, usize)> {
    let mut timed = Vec::from_iter(rows.map(|row| (times[row], row)));
    timed.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    timed
}
