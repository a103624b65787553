//! The variables of the samples that were analysed, by exposure group.

use std::collections::HashSet;

use hdmed_fit::{Described, Descriptives, Statistic};
use hdmed_regression::mean_and_sd;
use hdmed_study::{DroppedKind, Study, Variable};

/// A smaller group's figures would tell of single people.
const FEWEST: usize = 5;

/// The values are those of the study as it was `given`, since steps and designs log, centre and average them.
pub(crate) fn describe(given: &Study, fitted: &Study) -> Descriptives {
    let dropped: HashSet<_> = left_out(fitted).skip(left_out(given).count()).collect();
    let rows = Vec::from_iter(
        (0..given.sample_ids().len()).filter(|&row| !dropped.contains(&given.sample_ids()[row])),
    );
    let (exposure, values) = (given.exposure(), given.exposure().as_slice());
    let (cut, names) = match exposure.two_levels() {
        Some([low, _]) => (low, [0, 1].map(|level| with_level(exposure, level))),
        None => (
            middle(rows.iter().map(|&row| values[row]).collect()),
            ["Lower", "Higher"].map(|side| format!("{side} {}", exposure.name())),
        ),
    };
    let (lower, higher): (Vec<_>, Vec<_>) = rows.iter().partition(|&&row| values[row] <= cut);
    let groups = [lower, higher];
    let is_described = |(key, _): &(&str, _)| ["event", "entry"].contains(key);
    let variables = exposure
        .two_levels()
        .is_none()
        .then_some(exposure)
        .into_iter()
        .chain([given.outcome()])
        .chain(given.extras().filter(is_described).map(|own| own.1))
        .chain(given.covariates().iter().map(|own| &own.variable));
    // The time of entry can be a covariate too.
    let mut seen = HashSet::new();
    let variables = variables.filter(|variable| seen.insert(variable.name()));
    Descriptives {
        groups: names,
        samples: groups.each_ref().map(Vec::len),
        variables: variables.map(|variable| summarise(variable, &groups)).collect(),
    }
}

fn left_out(study: &Study) -> impl Iterator<Item = &String> {
    let samples = study.notes().dropped.iter().filter(|own| own.kind == DroppedKind::Sample);
    samples.map(|own| &own.id)
}

/// The median, or the value below it if nothing is above it.
fn middle(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    let below_top = values.partition_point(|value| Some(value) < values.last());
    values.get(values.len().div_ceil(2).min(below_top).saturating_sub(1)).copied().unwrap_or(0.0)
}

/// An indicator's name has its level already.
fn with_level(variable: &Variable, level: usize) -> String {
    let value = variable.two_levels().map(|levels| levels[level].to_string());
    match variable.labels().map(|labels| labels[level].clone()).or(value) {
        Some(value) if level == 0 || value != "1" || !variable.name().contains('=') => {
            format!("{} = {value}", variable.name())
        }
        _ => variable.name().replacen('=', " = ", 1),
    }
}

fn summarise(variable: &Variable, groups: &[Vec<usize>; 2]) -> Described {
    let levels = variable.two_levels();
    let statistic = |rows: &Vec<usize>| {
        let values = Vec::from_iter(rows.iter().map(|&row| variable.as_slice()[row]));
        match levels {
            _ if rows.len() < FEWEST => None,
            Some([_, high]) => {
                Some(Statistic::Count(values.iter().filter(|&&own| own == high).count()))
            }
            None => Some(Statistic::MeanAndSd(mean_and_sd(&values).into())),
        }
    };
    Described { name: with_level(variable, 1), groups: groups.each_ref().map(statistic) }
}
