//! Whether the fitted Weibull suits the times.

use hdmed_study::{Notes, WarningKind};
use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::curves::kaplan_meier;
use super::{coded_time, events};
use crate::arms::groups;
use crate::assessment::{Comparison, Fitted};
use crate::density::quantile;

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
}

impl<'a> Hazards<'a> {
    pub(super) fn new(fitted: &'a Fitted<'a>) -> Option<Self> {
        Some(Self { fitted, shape: fitted.parameters.first()? * fitted.outcome.unit })
    }

    fn at(&self, row: usize, coded_time: f64) -> f64 {
        ((coded_time - self.fitted.predictor[row]) * self.shape).exp()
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
                (self.at(row, outcome.values[row]), outcome.weights[row], 0.0);
            let bounds = cuts.iter().map(|&cut| hazard(row, cut)).chain([f64::INFINITY]);
            for (cell, bound) in cells.iter_mut().zip(bounds) {
                cell[1] += weight * (bound.min(end) - start);
                if end <= bound {
                    cell[0] += weight * events(self.fitted.study)[row];
                    break;
                }
                start = bound;
            }
        }
        cells
    }

    pub(super) fn beside_kaplan_meier(&self) -> Comparison {
        let Fitted { study, outcome, .. } = self.fitted;
        let (times, coded) = (study.outcome().as_slice(), coded_time(study, outcome));
        let curve = |(name, rows): (String, Vec<usize>)| {
            let steps = kaplan_meier(times, events(study), &outcome.weights, &rows);
            let people = || rows.iter().step_by(rows.len().div_ceil(MOST_PEOPLE));
            let total: f64 = people().map(|&row| outcome.weights[row]).sum();
            // Even times keep the fitted curve smooth, and the steps' own keep the observed one true.
            let end = steps[steps.len() - 1][0];
            let even = (0..=50).map(|step| end * f64::from(step) / 50.0);
            let own = steps.iter().step_by(steps.len().div_ceil(MOST_POINTS)).map(|step| step[0]);
            let mut shown: Vec<_> = even.chain(own).collect();
            shown.sort_by(f64::total_cmp);
            shown.dedup();
            let point = |time: f64| {
                let passed = steps.partition_point(|step| step[0] <= time);
                let at = coded(time);
                let fitted: f64 =
                    people().map(|&row| outcome.weights[row] * (-self.at(row, at)).exp()).sum();
                [time, passed.checked_sub(1).map_or(1.0, |last| steps[last][1]), fitted / total]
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
