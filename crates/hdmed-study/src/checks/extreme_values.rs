//! Values so far from the rest, as after a slipped decimal mark, that they rule their metabolite.

use hdmed_regression::{StudentT, mean_and_sd};

use super::prepared::MetaboliteMoments;
use super::{Check, Finding, Prepared, worst_first};
use crate::notes::{Text, WarningKind};

/// The share of its sum of squares that the value must have.
const LEAST_SHARE: f64 = 0.2;
/// In standard deviations of the other values.
const LEAST_DISTANCE: f64 = 7.0;
const MOST_EXTREMES: usize = 3;
/// More than those must stand apart as a clump: at most this share of the samples, which skews the
/// metabolite at least so much, and this many times as far out as any other.
const MOST_IN_CLUMP: f64 = 0.25;
const LEAST_SKEWNESS: f64 = 1.0;
const LEAST_GAP: f64 = 2.0;

pub(super) struct ExtremeValues;

impl Check for ExtremeValues {
    fn kind(&self) -> WarningKind {
        WarningKind::ExtremeValue
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Finding> {
        if [WarningKind::Unlogged, WarningKind::Skewed]
            .iter()
            .any(|kind| prepared.warned.contains(kind))
            || prepared.study.notes.settings.rank_normal == Some(true)
        {
            return None;
        }
        let faults = Vec::from_iter(prepared.columns.iter().filter_map(|column| {
            let particulars = clump(column, prepared).or_else(|| extreme(column, prepared))?;
            Some((column, particulars))
        }));
        faults.first()?;
        Some(Finding::from(Text::quoting(|audience| {
            let told = faults.iter().map(|(column, particulars)| {
                (column.reach, column.name().to_owned() + &audience.aside(particulars))
            });
            format!(
                "A value far from the rest makes up much of a metabolite's variance, and can hide its effect: {}. Correct it if it \
                 is a mistake, or use ranks (`rank_normal`).",
                worst_first(told.collect()).unwrap_or_default()
            )
        })))
    }
}

fn extreme(column: &MetaboliteMoments<'_>, prepared: &Prepared<'_>) -> Option<String> {
    let samples = prepared.samples();
    if column.reach.powi(2) < LEAST_SHARE * samples {
        return None;
    }
    // Others nearly as far out are left aside too, lest they mask it.
    let values = column.values();
    let rest: Vec<_> =
        values.iter().copied().filter(|value| value.abs() < 0.6 * column.reach).collect();
    let row = (0..values.len()).max_by(|&a, &b| values[a].abs().total_cmp(&values[b].abs()))?;
    let ((mean, sd), id) = (mean_and_sd(&rest), &prepared.study.sample_ids[row]);
    let distance = (values[row] - mean).abs() / sd;
    let tries = samples * prepared.columns.len() as f64;
    let by_chance = StudentT::new(distance, 1.0, rest.len() as f64 - 1.0).p_value() * tries;
    let how_far = if distance < 1e4 {
        format!("{distance:.0} SD from the others")
    } else {
        "the others are all alike".to_owned()
    };
    (values.len() - rest.len() <= MOST_EXTREMES && distance > LEAST_DISTANCE && by_chance < 0.001)
        .then(|| format!(" in sample '{id}' ({how_far})"))
}

/// Values in other units, or zeros that stand for "not detected", mask one another.
fn clump(column: &MetaboliteMoments<'_>, prepared: &Prepared<'_>) -> Option<String> {
    // A clump that the exposure or a covariate makes is no mistake.
    if column.skewness.abs() < LEAST_SKEWNESS || column.unexplained < 0.5 {
        return None;
    }
    let (by_row, side) = (column.metabolite.as_slice(), column.skewness.signum());
    let mut values: Vec<_> = column.values().iter().map(|value| side * value).collect();
    let (samples, most) = (values.len(), (MOST_IN_CLUMP * values.len() as f64) as usize);
    let median = *values.select_nth_unstable_by(samples / 2, f64::total_cmp).1;
    values.select_nth_unstable_by(samples - most - 1, f64::total_cmp);
    values[samples - most..].sort_unstable_by(f64::total_cmp);
    let stands_apart =
        |&first: &usize| values[first] - median > LEAST_GAP * (values[first - 1] - median);
    let first = (samples - most..samples.saturating_sub(MOST_EXTREMES)).rev().find(stands_apart)?;
    let (mean, sd) = mean_and_sd(&values[..first]);
    let distance = (values[first] - mean) / sd;
    let row = (0..samples).max_by(|&a, &b| (side * by_row[a]).total_cmp(&(side * by_row[b])))?;
    let (count, id) = (samples - first, &prepared.study.sample_ids[row]);
    let are_at_floor = side < 0.0 && values[first] == values[samples - 1];
    let hint = if are_at_floor { ", all alike; see `zeros_missing` and `impute`" } else { "" };
    // Where most values are tied, as after imputation, any others would seem to be a clump.
    (distance > LEAST_DISTANCE && values[first - 1] > median).then(|| {
        format!(" in sample '{id}' and {} more ({distance:.0} SD from the others{hint})", count - 1)
    })
}
