//! Pulling extreme values in, so that a spike or a slipped decimal mark cannot rule a metabolite.
//!
//! A value is extreme if it is over four robust standard deviations (1.4826 MAD) from the median. But the exposure or a
//! covariate may have put it there, as a drug does to its own metabolite. So it must be as far from the samples that are
//! like it in each of those.

use rayon::prelude::*;

use crate::columns::{Metabolite, Variable};
use crate::study::Study;

const ROBUST_SDS: f64 = 4.0;
/// A normal distribution's standard deviation, over its median absolute deviation.
const SD_PER_MAD: f64 = 1.4826;
/// A median is taken of at least so many values, and of no more than so many.
const FEWEST: usize = 5;
const MOST: usize = 2000;
/// If over this share of the values are tied at the least, they are the laboratory's fill for "not detected".
const FILL_SHARE: f64 = 0.05;

/// Works on the logarithms if they are about to be taken. Returns what it did, if anything.
pub(super) fn winsorise(study: &mut Study, on_logs: bool) -> Option<String> {
    let rows = Vec::from_iter(0..study.sample_ids.len());
    let variables =
        [&study.exposure].into_iter().chain(study.covariates.iter().map(|own| &own.variable));
    let peers = Vec::from_iter(variables.map(Peers::of));
    let counts = study.metabolites.par_iter_mut().map(|own| pull_in(own, on_logs, &rows, &peers));
    let counts: Vec<_> = counts.filter(|&count| count > 0).collect();
    (!counts.is_empty()).then(|| {
        format!(
            "Values over {ROBUST_SDS} robust standard deviations from the median were winsorised ({} in {} metabolites).",
            counts.iter().sum::<usize>(),
            counts.len()
        )
    })
}

/// The samples that are alike in one variable.
enum Peers<'a> {
    /// The rows of each of its two levels.
    Levels([Vec<usize>; 2]),
    /// Its values, and the rows of its lowest and its highest third.
    Line(&'a [f64], [Vec<usize>; 2]),
}

impl<'a> Peers<'a> {
    fn of(variable: &'a Variable) -> Self {
        let values = variable.as_slice();
        let mut rows = Vec::from_iter(0..values.len());
        if let Some([low, _]) = variable.two_levels() {
            let (lower, higher) = rows.iter().partition(|&&row| values[row] == low);
            return Self::Levels([lower, higher]);
        }
        rows.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        let third = rows.len() / 3;
        Self::Line(values, [rows[..third].to_vec(), rows[rows.len() - third..].to_vec()])
    }

    /// Widens the limits of some rows to those that their peers have.
    fn widen(
        &self,
        values: &[f64],
        all_rows: &[usize],
        extremes: &mut [(usize, [f64; 2])],
    ) -> Option<()> {
        let union =
            |own: &mut [f64; 2], [low, high]: [f64; 2]| *own = [own[0].min(low), own[1].max(high)];
        match self {
            Self::Levels(levels) => {
                for rows in levels {
                    let Some(limits) = limits(rows, |row| values[row]) else { continue };
                    let own =
                        extremes.iter_mut().filter(|(row, _)| rows.binary_search(row).is_ok());
                    own.for_each(|(_, own)| union(own, limits));
                }
            }
            Self::Line(across, [low, high]) => {
                // Tukey's resistant line, through the medians of the outer thirds.
                let rise = |of: &[f64]| {
                    Some(
                        median(some_of(high, |row| of[row]))?
                            - median(some_of(low, |row| of[row]))?,
                    )
                };
                let slope =
                    Some(rise(values)? / rise(across)?).filter(|slope| slope.is_finite())?;
                let limits = limits(all_rows, |row| values[row] - slope * across[row])?;
                extremes.iter_mut().for_each(|(row, own)| {
                    union(own, limits.map(|limit| limit + slope * across[*row]))
                });
            }
        }
        Some(())
    }
}

/// Returns how many values were changed.
fn pull_in(
    metabolite: &mut Metabolite,
    on_logs: bool,
    rows: &[usize],
    peers: &[Peers<'_>],
) -> usize {
    let least = metabolite.values.iter().copied().fold(f64::INFINITY, f64::min);
    let ties = metabolite.values.iter().filter(|&&value| value == least).count();
    let is_fill =
        |value: f64| value == least && ties > 2 && ties as f64 > FILL_SHARE * rows.len() as f64;
    let measured = |&value: &f64| match (is_fill(value), on_logs) {
        (true, _) => f64::NAN,
        (false, true) if value > 0.0 => value.log2(),
        (false, true) => f64::NAN,
        (false, false) => value,
    };
    let values = Vec::from_iter(metabolite.values.iter().map(measured));
    let Some([mut low, mut high]) = limits(rows, |row| values[row]) else { return 0 };
    if is_fill(least) {
        // What was detected is only the top of the distribution, and understates its spread.
        (low, high) = (f64::NEG_INFINITY, high + (high - low) / 2.0);
    }
    let extreme = rows.iter().filter(|&&row| values[row] < low || values[row] > high);
    let mut extremes = Vec::from_iter(extreme.map(|&row| (row, [low, high])));
    for peers in peers {
        if !extremes.is_empty() {
            peers.widen(&values, rows, &mut extremes);
            extremes.retain(|&(row, [low, high])| values[row] < low || values[row] > high);
        }
    }
    for &(row, [low, high]) in &extremes {
        let limit = values[row].clamp(low, high);
        metabolite.values[row] = if on_logs { limit.exp2() } else { limit };
    }
    extremes.len()
}

/// The median, less and plus so many robust standard deviations. `None` if the values are few, or mostly the same.
fn limits(rows: &[usize], value: impl Fn(usize) -> f64) -> Option<[f64; 2]> {
    let values = some_of(rows, value);
    let centre = median(values.clone())?;
    let reach = ROBUST_SDS
        * SD_PER_MAD
        * median(values.iter().map(|value| (value - centre).abs()).collect())?;
    (reach > 0.0).then_some([centre - reach, centre + reach])
}

/// The values of these rows but for gaps; of a large study, those of evenly spaced rows.
fn some_of(rows: &[usize], value: impl Fn(usize) -> f64) -> Vec<f64> {
    // An odd step takes both arms of a table in which they alternate.
    let rows = rows.iter().step_by((rows.len() / MOST) | 1);
    rows.map(|&row| value(row)).filter(|value| !value.is_nan()).collect()
}

fn median(values: Vec<f64>) -> Option<f64> {
    (values.len() >= FEWEST).then(|| crate::ranks::median(values))
}
