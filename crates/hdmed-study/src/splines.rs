//! Natural cubic splines, with as many knots as a study affords (Harrell, 2015).

use hdmed_regression::{add_scaled, dot};

use crate::columns::UsedIn;
use crate::study::Study;

/// The quantiles at which a spline has its knots, from so many samples on.
const KNOTS: [(usize, &[f64]); 3] = [
    (200, &[0.05, 0.275, 0.5, 0.725, 0.95]),
    (60, &[0.05, 0.35, 0.65, 0.95]),
    (0, &[0.1, 0.5, 0.9]),
];
/// Each coefficient of the outcome's regression needs so many samples, or so many events.
const SAMPLES_EACH: usize = 10;
const EVENTS_EACH: usize = 5;

/// Whether the exposure is one number with more than two values.
pub(crate) fn exposure_may_bend(study: &Study) -> bool {
    study.exposure.two_levels().is_none() && !study.has_co_exposures()
}

/// How many columns beyond its line each of so many splines can have.
pub(crate) fn afforded_bends(study: &Study, splines: usize) -> usize {
    let count = |values: &[f64], level: f64| values.iter().filter(|&&value| value == level).count();
    let coefficients = match (study.events(), study.outcome.two_levels()) {
        (Some(events), _) => count(&events.values, 1.0) / EVENTS_EACH,
        (None, Some(levels)) => {
            levels.map(|level| count(&study.outcome.values, level)).into_iter().min().unwrap_or(0)
                / EVENTS_EACH
        }
        (None, None) => study.sample_ids.len() / SAMPLES_EACH,
    };
    let lines =
        2 + study.covariates.iter().filter(|own| own.used_in != UsedIn::ExposureModel).count();
    coefficients.saturating_sub(lines) / splines.max(1)
}

/// Where many values are tied, the quantiles are those of the different ones.
pub(crate) fn knots(values: &[f64], most_bends: usize) -> Vec<f64> {
    let suits = |(samples, shares): &&(usize, &[f64])| {
        values.len() >= *samples && shares.len() - 2 <= most_bends
    };
    let shares = KNOTS.iter().find(suits).map_or(&[][..], |(_, shares)| shares);
    let quantiles = |sorted: &[f64]| {
        let mut knots = Vec::from_iter(
            shares
                .iter()
                .filter_map(|share| sorted.get((share * sorted.len() as f64) as usize).copied()),
        );
        knots.dedup();
        knots
    };
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let of_all = quantiles(&sorted);
    sorted.dedup();
    if of_all.len() == shares.len() { of_all } else { quantiles(&sorted) }
}

/// The spline's columns beyond the line. Each is what the line and those before it leave, so that none is nearly another.
pub(crate) fn bends(values: &[f64], knots: &[f64]) -> Vec<Vec<f64>> {
    let last = knots.len() - 1;
    let cube = |value: f64, knot: usize| {
        ((value - knots[knot]) / (knots[last] - knots[0])).max(0.0).powi(3)
    };
    let rise = |value, knot| (cube(value, knot) - cube(value, last)) / (knots[last] - knots[knot]);
    let bends = (0..last - 1).map(|knot| {
        values.iter().map(|&value| rise(value, knot) - rise(value, last - 1)).collect()
    });
    let mut columns = Vec::<Vec<f64>>::new();
    for mut column in [vec![1.0; values.len()], values.to_vec()].into_iter().chain(bends) {
        for earlier in &columns {
            let slope = dot(earlier, &column) / dot(earlier, earlier);
            add_scaled(&mut column, -slope, earlier);
        }
        columns.push(column);
    }
    columns.split_off(2)
}
