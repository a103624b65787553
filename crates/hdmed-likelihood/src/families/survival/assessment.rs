//! Whether the fitted Weibull suits the times.

use hdmed_study::{Notes, WarningKind};
use statrs::distribution::{ChiSquared, ContinuousCDF};

use crate::arms::groups;
use crate::assessment::Fitted;
use crate::families::times::{entries, events};
use crate::quantile::quantile;

/// For each of the two tests.
const LEVEL: f64 = 0.005;
/// In a large study, a misfit matters only if the events depart from the expected by this share.
const MATTERS: f64 = 0.1;

/// Sets the events beside those expected: by arm and period, which shows hazards that cross, and by each person's own cumulative
/// hazard, which shows another shape. `hazard` gives a row's fitted cumulative hazard at a time.
pub(super) fn warn_of_misfit(
    fitted: &Fitted<'_>,
    hazard: &dyn Fn(usize, f64) -> f64,
    notes: &mut Notes,
) {
    let (study, weights) = (fitted.study, &fitted.outcome.weights);
    let least = super::in_place_of_zero(study.outcome().as_slice());
    let time = |row: usize| study.outcome().as_slice()[row].max(least);
    let all = Vec::from_iter(0..weights.len());
    let cuts = |value: &dyn Fn(usize) -> f64, shares: &[f64]| {
        let ended = || all.iter().copied().filter(|&row| events(study)[row] == 1.0);
        Vec::from_iter(shares.iter().map(|&share| quantile(ended().map(value), share)))
    };
    // The observed and the expected events between the cuts, each of which `bound` turns into a row's cumulative hazard.
    let cells = |rows: &[usize], cuts: &[f64], bound: &dyn Fn(usize, f64) -> f64| {
        let mut cells = vec![[0.0; 2]; cuts.len() + 1];
        for &row in rows {
            let (end, mut start) = (
                hazard(row, time(row)),
                entries(study).map_or(0.0, |entries| hazard(row, entries[row])),
            );
            for (cell, bound) in
                cells.iter_mut().zip(cuts.iter().map(|&cut| bound(row, cut)).chain([f64::INFINITY]))
            {
                cell[1] += weights[row] * (bound.min(end) - start).max(0.0);
                if end <= bound {
                    cell[0] += weights[row] * events(study)[row];
                    break;
                }
                start = start.max(bound);
            }
        }
        cells
    };
    let periods = cuts(&time, &[0.25, 0.5, 0.75]);
    let levels = cuts(&|row| hazard(row, time(row)), &[0.1, 0.25, 0.5, 0.75, 0.9]);
    let by_period = groups(study).into_iter().flat_map(|(_, rows)| cells(&rows, &periods, hazard));
    let tests = [(by_period.collect(), 3), (cells(&all, &levels, &|_, level| level), 2)];
    if let Some(chance) =
        tests.into_iter().filter_map(|(cells, fitted)| misfit(&cells, fitted)).reduce(f64::min)
    {
        let message = format!(
            "The Weibull shape does not suit the times in {} (p = {:.0e}); compare the curves in the report. Intervals may \
             be too narrow, and every effect biased. Use `family = cox`, which assumes no shape.",
            study.outcome().name(),
            chance.max(1e-16)
        );
        notes.warn(WarningKind::PoorFit, message);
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
