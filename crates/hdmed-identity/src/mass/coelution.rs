//! Which features are ions of one compound: they elute together, and rise and fall together.
//!
//! **Ions of one compound.** With retention times, features of one table and mode are grouped if they elute together and
//! their ranks are correlated, given the exposure and the covariates, beyond features that elute apart:
//!
//! | Their masses differ by | Times within, as a share of the run | Correlation at least |
//! |---|---|---|
//! | An isotope: 13C, 37Cl or 34S | 0.5% | 0.5 |
//! | A usual adduct or loss, or one is the other's dimer | 0.5% | 0.7 |
//! | Anything else, unless over 500 features elute there | 0.25% | 0.85 |
//!
//! A small study needs higher correlations.

use std::ops::Range;

use hdmed_regression::{add_scaled, dot};
use hdmed_study::doubled_ranks;

use super::features::{Form, Peak};
use super::formula::PROTON;

/// What 13C adds at charges one and two; then two of them, 37Cl and 34S.
const ISOTOPES: [f64; 5] = [1.003_355, 0.501_678, 2.006_710, 1.997_050, 1.995_796];
/// Between two adducts, or an ion and its fragment: Na or K for H, K for Na, and NH3, H2O, HCl, CO2,
/// formic acid, acetic acid and sodium formate.
const GAPS: [f64; 10] = [
    21.981_944, 37.955_882, 15.973_937, 17.026_549, 18.010_565, 35.976_678, 43.989_829, 46.005_479,
    60.021_129, 67.987_424,
];

/// What it takes to join two features.
#[derive(Clone, Copy)]
struct Bar {
    /// The most that their times may differ, as a share of the run's length.
    time: f64,
    /// The least rank correlation, beyond that of features that elute apart.
    correlation: f64,
    /// The least that it must be in standard errors, which matters in a small study.
    evidence: f64,
}

/// For masses that differ by an isotope; by an adduct or a usual loss; and for any others.
const ISOTOPIC: Bar = Bar { time: 0.005, correlation: 0.5, evidence: 3.0 };
const RELATED: Bar = Bar { correlation: 0.7, ..ISOTOPIC };
const UNRELATED: Bar = Bar { time: 0.0025, correlation: 0.85, evidence: 4.5 };
/// Among more features than this, as in the void volume, eluting together says too little on its own.
const CROWD: usize = 500;

/// The groups of one table's features, by their positions.
pub(crate) struct Groups {
    /// The feature that leads each one's group, which may be itself.
    pub(crate) leads: Vec<usize>,
    /// For an isotope peak, the lighter peak that it goes with.
    pub(crate) lighter: Vec<Option<usize>>,
    /// Each one's median value.
    pub(crate) heights: Vec<f64>,
}

impl Groups {
    /// The highest feature that is left leads a group, and takes in those that go with it directly,
    /// so that no chain of look-alikes joins two compounds. Takes each feature's values, and each predictor's.
    pub(crate) fn new(peaks: &[Peak], values: [&[&[f64]]; 2], ppm: f64) -> Self {
        let count = peaks.len();
        let mut groups = Self {
            leads: (0..count).collect(),
            lighter: vec![None; count],
            heights: vec![0.0; count],
        };
        let Some(run) = Run::new(peaks, values, ppm, &mut groups.heights) else { return groups };
        for &feature in &run.order {
            let is_lighter = |&other: &usize| {
                run.differ_by(other, feature, &ISOTOPES)
                    && run.go_together(feature, other, ISOTOPIC)
            };
            groups.lighter[feature] = run.near(feature, ISOTOPIC).iter().copied().find(is_lighter);
        }
        let mut is_free = Vec::from_iter(groups.lighter.iter().map(Option::is_none));
        let mut by_height = run.order.clone();
        by_height.sort_by(|&a, &b| groups.heights[b].total_cmp(&groups.heights[a]));
        for lead in by_height {
            if !std::mem::take(&mut is_free[lead]) {
                continue;
            }
            let is_crowded = run.near(lead, UNRELATED).len() > CROWD;
            for &other in run.near(lead, RELATED) {
                let joins = || match run.are_related(lead, other) {
                    true => run.go_together(lead, other, RELATED),
                    false => !is_crowded && run.go_together(lead, other, UNRELATED),
                };
                if is_free[other] && joins() {
                    (groups.leads[other], is_free[other]) = (lead, false);
                }
            }
        }
        for feature in 0..count {
            let lightest = std::iter::successors(Some(feature), |&own| groups.lighter[own]).last();
            groups.leads[feature] = groups.leads[lightest.unwrap_or(feature)];
        }
        groups
    }
}

/// The features that have a time.
struct Run<'a> {
    peaks: &'a [Peak],
    ppm: f64,
    /// In order of time, and those times.
    order: Vec<usize>,
    times: Vec<f64>,
    /// Each feature's ranks, less what the predictors explain, and of length one.
    scores: Vec<Vec<f64>>,
    /// The standard error of a correlation, on Fisher's scale.
    error: f64,
    /// The usual correlation of features that elute apart, as when samples differ in dilution.
    background: f64,
}

impl<'a> Run<'a> {
    /// `None` if there are no times, or too few samples for a correlation.
    fn new(
        peaks: &'a [Peak],
        [values, predictors]: [&[&[f64]]; 2],
        ppm: f64,
        heights: &mut [f64],
    ) -> Option<Self> {
        let timed = peaks.iter().enumerate().filter_map(|(place, peak)| Some((peak.time?, place)));
        let mut timed = Vec::from_iter(timed);
        timed.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (times, order): (Vec<_>, Vec<_>) = timed.into_iter().unzip();
        let (basis, samples) = (basis(predictors), values.first()?.len());
        if times.first()? == times.last()? || samples < basis.len() + 4 {
            return None;
        }
        let mut scores = vec![Vec::new(); peaks.len()];
        for &feature in &order {
            (scores[feature], heights[feature]) = scores_and_median(values[feature], &basis);
        }
        let error = ((samples - basis.len() - 3) as f64).sqrt().recip();
        let mut run = Self { peaks, ppm, order, times, scores, error, background: 0.0 };
        let pairs = run.order.iter().zip(&run.order[run.order.len() / 2..]);
        let apart = pairs.filter(|&(&a, &b)| !run.window(a, RELATED).contains(&run.time(b)));
        let mut usual = Vec::from_iter(apart.map(|(&a, &b)| dot(&run.scores[a], &run.scores[b])));
        usual.sort_by(f64::total_cmp);
        run.background = usual.get(usual.len() / 2).map_or(0.0, |median| median.max(0.0));
        Some(run)
    }

    fn time(&self, feature: usize) -> f64 {
        self.peaks[feature].time.unwrap_or(f64::NAN)
    }

    fn window(&self, feature: usize, bar: Bar) -> Range<f64> {
        let reach = bar.time * self.times[self.times.len() - 1];
        self.time(feature) - reach..self.time(feature) + reach
    }

    fn near(&self, feature: usize, bar: Bar) -> &[usize] {
        let Range { start, end } = self.window(feature, bar);
        let [first, last] =
            [start, end].map(|edge| self.times.partition_point(|&time| time < edge));
        &self.order[first..last.max(first)]
    }

    fn is_close(&self, observed: f64, expected: f64) -> bool {
        (observed - expected).abs() <= self.ppm.min(20.0) * 1e-6 * observed
    }

    fn differ_by(&self, lighter: usize, heavier: usize, gaps: &[f64]) -> bool {
        let [low, high] = [lighter, heavier].map(|feature| self.peaks[feature].mass);
        low < high && gaps.iter().any(|gap| self.is_close(high, low + gap))
    }

    fn are_related(&self, a: usize, b: usize) -> bool {
        let (a, b) = if self.peaks[a].mass < self.peaks[b].mass { (a, b) } else { (b, a) };
        let is_dimer =
            |proton| self.is_close(self.peaks[b].mass, 2.0 * self.peaks[a].mass + proton);
        self.differ_by(a, b, &GAPS) || is_dimer(PROTON) || is_dimer(-PROTON)
    }

    fn go_together(&self, a: usize, b: usize, bar: Bar) -> bool {
        // The two modes are separate runs, whose times cannot be compared.
        let are_apart = matches!(
            (self.peaks[a].form, self.peaks[b].form),
            (Form::Ion(first), Form::Ion(second)) if first != second
        );
        if are_apart || !self.window(a, bar).contains(&self.time(b)) {
            return false;
        }
        let (first, second) = (&self.scores[a], &self.scores[b]);
        let beyond = (dot(first, second) - self.background) / (1.0 - self.background);
        beyond >= bar.correlation.max((bar.evidence * self.error).tanh())
    }
}

/// A value that is missing was not detected, and so ranks lowest. A constant has scores of zero.
fn scores_and_median(values: &[f64], basis: &[Vec<f64>]) -> (Vec<f64>, f64) {
    let mut values = Vec::from_iter(values.iter().map(|value| value.max(f64::MIN)));
    let centre = values.len() as f64 - 1.0;
    let mut scores =
        Vec::from_iter(doubled_ranks(&values).iter().map(|&rank| rank as f64 - centre));
    take_out(basis, &mut scores, 1.0);
    let middle = values.len() / 2;
    (scores, *values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// Orthonormal columns that span the centred predictors, whose gaps count as their means.
fn basis(predictors: &[&[f64]]) -> Vec<Vec<f64>> {
    let mut basis = Vec::new();
    for values in predictors {
        let known = values.iter().filter(|value| !value.is_nan());
        let mean = known.clone().sum::<f64>() / known.count() as f64;
        let mut column = Vec::from_iter(
            values.iter().map(|value| if value.is_nan() { 0.0 } else { value - mean }),
        );
        let rounding = 1e-6 * dot(&column, &column).sqrt();
        if take_out(&basis, &mut column, rounding) {
            basis.push(column);
        }
    }
    basis
}

/// Leaves what the basis does not explain of a column, at length one; or zeros if that is no longer than `least`.
fn take_out(basis: &[Vec<f64>], column: &mut [f64], least: f64) -> bool {
    basis.iter().for_each(|unit| add_scaled(column, -dot(unit, column), unit));
    let length = dot(column, column).sqrt();
    column.iter_mut().for_each(|value| *value = if length > least { *value / length } else { 0.0 });
    length > least
}
