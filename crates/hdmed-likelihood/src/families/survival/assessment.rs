//! Whether the fitted Weibull suits the times.

use hdmed_study::{Notes, WarningKind};
use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::curves::kaplan_meier;
use super::weibull::Weibull;
use super::{coded_time, entries, events};
use crate::arms::groups;
use crate::assessment::{Comparison, Fitted};
use crate::density::{Parameter, quantile};

/// For each of the two tests.
const LEVEL: f64 = 0.005;
/// In a large study, a misfit matters only if the events depart from the expected by this share.
const MATTERS: f64 = 0.1;
const MOST_POINTS: usize = 150;
const MOST_PEOPLE: usize = 3000;

/// Each sample's cumulative hazard, at the posterior means.
pub(super) struct Hazards<'a> {
    fitted: &'a Fitted<'a>,
    /// In the sampler's units.
    shape: f64,
    offset_and_rate: [f64; 2],
    /// The times of entry, in those units too; empty if all enter at 0.
    entries: Vec<f64>,
}

impl<'a> Hazards<'a> {
    pub(super) fn new(fitted: &'a Fitted<'a>) -> Option<Self> {
        let entries = entries(fitted.study)
            .unwrap_or_default()
            .iter()
            .copied()
            .map(coded_time(fitted.study, fitted.outcome));
        let shape = fitted.parameters.first()? * fitted.outcome.unit;
        let offset_and_rate = Weibull::new(fitted.study, fitted.outcome)
            .offset_and_rate(Parameter::from_log(-shape.ln()));
        Some(Self { fitted, shape, offset_and_rate, entries: entries.collect() })
    }

    fn at(&self, row: usize, coded_time: f64) -> f64 {
        let [offset, rate] = self.offset_and_rate;
        (self.shape * coded_time + offset - rate * self.fitted.predictor[row]).exp()
    }

    fn at_entry(&self, row: usize) -> f64 {
        self.entries.get(row).map_or(0.0, |&entry| self.at(row, entry))
    }

    /// Sets the events beside those expected: by arm and period, which shows hazards that cross, and
    /// by each person's own cumulative hazard, which shows another shape.
    pub(super) fn warn_of_misfit(&self, notes: &mut Notes) {
        let (study, times) = (self.fitted.study, &self.fitted.outcome.values);
        let (all, arms) = (Vec::from_iter(0..times.len()), groups(study));
        let ended = || all.iter().copied().filter(|&row| events(study)[row] == 1.0);
        let own = |row: usize| self.at(row, times[row]);
        let cuts = |value: &dyn Fn(usize) -> f64, shares: &[f64]| {
            Vec::from_iter(shares.iter().map(|&share| quantile(ended().map(value), share)))
        };
        let periods = cuts(&|row| times[row], &[0.25, 0.5, 0.75]);
        let levels = cuts(&own, &[0.1, 0.25, 0.5, 0.75, 0.9]);
        let by_period = arms
            .iter()
            .flat_map(|(_, rows)| self.cells(rows, &periods, |row, time| self.at(row, time)));
        let tests = [(by_period.collect(), 3), (self.cells(&all, &levels, |_, level| level), 2)];
        let chance =
            tests.into_iter().filter_map(|(cells, fitted)| misfit(&cells, fitted)).reduce(f64::min);
        if let Some(chance) = chance {
            let message = format!(
                "The Weibull shape does not suit the times in {} (p = {:.0e}); compare the curves in the report. Intervals may \
                 be too narrow, and the hazard ratios and the restricted mean survival biased. Check the findings with a shorter \
                 follow-up, or with the event by a fixed time as a binary outcome.",
                study.outcome().name(),
                chance.max(1e-16)
            );
            notes.warn(WarningKind::PoorFit, message);
        }
    }

    /// The observed and the expected events between the cuts, each of which `hazard` turns into a
    /// row's cumulative hazard.
    fn cells(
        &self,
        rows: &[usize],
        cuts: &[f64],
        hazard: impl Fn(usize, f64) -> f64,
    ) -> Vec<[f64; 2]> {
        let (outcome, mut cells) = (self.fitted.outcome, vec![[0.0; 2]; cuts.len() + 1]);
        for &row in rows {
            let (end, weight, mut start) =
                (self.at(row, outcome.values[row]), outcome.weights[row], self.at_entry(row));
            let bounds = cuts.iter().map(|&cut| hazard(row, cut)).chain([f64::INFINITY]);
            for (cell, bound) in cells.iter_mut().zip(bounds) {
                cell[1] += weight * (bound.min(end) - start).max(0.0);
                if end <= bound {
                    cell[0] += weight * events(self.fitted.study)[row];
                    break;
                }
                start = start.max(bound);
            }
        }
        cells
    }

    /// The share of those at risk at one coded time who are expected to last until another.
    fn lasting(&self, people: &[usize], [from, to]: [f64; 2]) -> f64 {
        let outcome = self.fitted.outcome;
        let at_risk = people
            .iter()
            .copied()
            .filter(|&row| (self.entries[row]..outcome.values[row]).contains(&from));
        let total: f64 = at_risk.clone().map(|row| outcome.weights[row]).sum();
        let lasting: f64 = at_risk
            .map(|row| outcome.weights[row] * (self.at(row, from) - self.at(row, to)).exp())
            .sum();
        if total > 0.0 { lasting / total } else { 1.0 }
    }

    pub(super) fn beside_kaplan_meier(&self) -> Comparison {
        let Fitted { study, outcome, .. } = self.fitted;
        let coded = coded_time(study, outcome);
        // Before a tenth have entered, one event would rule the curve.
        let start = entries(study).map_or(0.0, |entries| quantile(entries.iter().copied(), 0.1));
        let curve = |(name, rows): (String, Vec<usize>)| {
            let steps = kaplan_meier(study, &outcome.weights, &rows, start);
            let people =
                Vec::from_iter(rows.iter().copied().step_by(rows.len().div_ceil(MOST_PEOPLE)));
            let total: f64 = people.iter().map(|&row| outcome.weights[row]).sum();
            // Even times keep the fitted curve smooth, and the steps' own keep the observed one true.
            let end = steps.last().map_or(start, |last| last[0]);
            let even = (0..=50).map(|step| start + (end - start) * f64::from(step) / 50.0);
            let own =
                steps.iter().step_by(steps.len().div_ceil(MOST_POINTS).max(1)).map(|step| step[0]);
            let mut shown: Vec<_> = even.chain(own).collect();
            shown.sort_by(f64::total_cmp);
            shown.dedup();
            let (mut last, mut fitted) = (coded(start), 1.0);
            let point = |time: f64| {
                let (passed, at) = (steps.partition_point(|step| step[0] <= time), coded(time));
                fitted = if self.entries.is_empty() {
                    people
                        .iter()
                        .map(|&row| outcome.weights[row] * (-self.at(row, at)).exp())
                        .sum::<f64>()
                        / total
                } else {
                    fitted * self.lasting(&people, [std::mem::replace(&mut last, at), at])
                };
                [time, passed.checked_sub(1).map_or(1.0, |last| steps[last][1]), fitted]
            };
            (name, shown.into_iter().map(point).collect())
        };
        Comparison {
            quantity: "Share without the event".to_owned(),
            method: "Kaplan-Meier".to_owned(),
            curves: groups(study).into_iter().map(curve).collect(),
        }
    }
}

/// The p-value of a likelihood-ratio test of the cells, if it fails and by enough to matter.
fn misfit(cells: &[[f64; 2]], fitted: usize) -> Option<f64> {
    let cells = || cells.iter().filter(|[_, expected]| *expected > 0.0);
    let deviance = |&[seen, expected]: &[f64; 2]| {
        2.0 * (expected - seen + if seen > 0.0 { seen * (seen / expected).ln() } else { 0.0 })
    };
    let (deviance, events) =
        (cells().map(deviance).sum::<f64>(), cells().map(|cell| cell[0]).sum::<f64>());
    // Fitting the times themselves, and not the cells, takes less than a whole degree of freedom each.
    let chance = ChiSquared::new((cells().count() + 1).checked_sub(fitted)? as f64)
        .ok()?
        .sf(deviance.max(0.0));
    (chance < LEVEL && deviance > MATTERS * MATTERS * events).then_some(chance)
}
