//! Filling each gap with its conditional mean, by regression calibration (Carroll and colleagues, 2006).
//!
//! A metabolite is first regressed on the exposure and the covariates alone, and then also on its neighbours as that has
//! filled them, so that no value helps to predict itself. The outcome is not used, and a linear slope is not attenuated.
//!
//! - **The correlated metabolites** are chosen one at a time, while `t^2 > 2 ln K` (Foster and George, 1994), as chance
//!   correlations would put noise in the filled values. They are sought within blocks of 1,200, in the order of their IDs.
//! - **The design** counts. The regression is weighted to the population, or to the controls, and with subjects or matched
//!   sets it also has the residuals of the group's other rows.
//! - **The intervals allow for it.** Conditional means vary too little, by the mean conditional variance v. If that is the
//!   share f of `s^2`, the exposure's effect has also lost that share of its information. So the residual variance in its
//!   standard error gains `v + v / (1 - f)`.

mod censored;
mod frame;
mod neighbours;

use hdmed_regression::{add_scaled, mean_and_sd};
use rayon::prelude::*;

use self::censored::{Estimate, Fill, Gap};
use self::frame::{Frame, thin};
use self::neighbours::Correlations;
use crate::columns::{Filled, Metabolite};
use crate::study::Study;

/// Neighbours are sought within blocks of at most so many metabolites, so that the cost is linear in their number.
const BLOCK: usize = 1200;
/// The most rounds of EM on the thinned rows, and then on all of them.
const MOST_ROUNDS: usize = 12;
const FINAL_ROUNDS: usize = 2;
/// The largest share of the information that is taken to be missing.
const MOST_MISSING_INFORMATION: f64 = 0.9;

/// A metabolite with gaps. Its regressions are of the standardised values.
struct Target {
    centre: f64,
    unit: f64,
    gaps: Vec<Gap>,
    estimate: Estimate,
}

impl Target {
    /// `None` unless it has both gaps and values.
    fn new(metabolite: &Metabolite, frame: &Frame) -> Option<Self> {
        let observed =
            Vec::from_iter(metabolite.values.iter().copied().filter(|value| !value.is_nan()));
        (1..metabolite.values.len()).contains(&observed.len()).then_some(())?;
        let (centre, sd) = mean_and_sd(&observed);
        let unit = if sd > 0.0 { sd } else { 1.0 };
        let gaps = frame.gaps(
            metabolite,
            (metabolite.observed().fold(f64::INFINITY, f64::min) - centre) / unit,
        );
        let loss_rate = gaps.len() as f64 / metabolite.values.len() as f64 / 4.0;
        Some(Self {
            centre,
            unit,
            gaps,
            estimate: Estimate { coefficients: Vec::new(), sd: 1.0, loss_rate },
        })
    }

    /// Fits it on the frame and these further columns, and returns each gap's fill. A large study ends with so many rounds on all its rows.
    fn fit(
        &mut self,
        values: &[f64],
        frame: &Frame,
        further: &[&[f64]],
        final_rounds: usize,
    ) -> Vec<Fill> {
        let (step, width) = (frame.step, frame.all.columns.len());
        let mut values =
            Vec::from_iter(values.iter().map(|value| (value - self.centre) / self.unit));
        self.gaps.iter().for_each(|gap| values[gap.row] = 0.0);
        let kept = self.gaps.iter().filter(|gap| gap.row % step == 0);
        let kept = Vec::from_iter(kept.map(|&gap| Gap { row: gap.row / step, ..gap }));
        let scales = Vec::from_iter(
            further
                .iter()
                .map(|own| mean_and_sd(&thin(own, step)))
                .map(|(mean, sd)| (mean, sd.max(1e-12))),
        );
        let standardised = further.iter().zip(&scales).map(|(own, (mean, sd))| {
            own.iter().step_by(step).map(|value| (value - mean) / sd).collect()
        });
        let fills = frame.thinned.extended(standardised).fit(
            &thin(&values, step),
            &kept,
            &mut self.estimate,
            MOST_ROUNDS,
        );
        if step == 1 {
            return fills;
        }
        // The exposure's effect must owe nothing to the thinning, so it is fitted again on all rows, the rest being an offset.
        let slopes = self.estimate.coefficients.split_off(width);
        let mut offset = vec![
            -slopes
                .iter()
                .zip(&scales)
                .map(|(slope, (mean, sd))| slope * mean / sd)
                .sum::<f64>();
            values.len()
        ];
        for ((column, slope), (_, sd)) in further.iter().zip(slopes).zip(scales) {
            add_scaled(&mut offset, slope / sd, column);
        }
        add_scaled(&mut values, -1.0, &offset);
        self.gaps.iter().for_each(|gap| values[gap.row] = 0.0);
        let gaps = Vec::from_iter(
            self.gaps.iter().map(|&gap| Gap { limit: gap.limit - offset[gap.row], ..gap }),
        );
        let fills = frame.all.fit(&values, &gaps, &mut self.estimate, final_rounds);
        gaps.iter()
            .zip(fills)
            .map(|(gap, fill)| Fill { mean: fill.mean + offset[gap.row], ..fill })
            .collect()
    }

    fn write(&self, fills: &[Fill], values: &mut [f64]) {
        self.gaps
            .iter()
            .zip(fills)
            .for_each(|(gap, fill)| values[gap.row] = self.centre + self.unit * fill.mean);
    }

    /// Conditional means vary less than the values would, by the mean conditional variance `v`. If that is the share `f` of
    /// the residual variance, the exposure's effect has also lost that share of its information, which adds `v / (1 - f)`.
    fn filled(&self, fills: &[Fill], values: &[f64], frame: &Frame, is_within: bool) -> Filled {
        let weights = &frame.all.weights;
        let each = self.gaps.iter().zip(fills).map(|(gap, fill)| weights[gap.row] * fill.variance);
        let unexplained = each.sum::<f64>() / weights.iter().sum::<f64>();
        let lost = (unexplained / self.estimate.sd.powi(2)).min(MOST_MISSING_INFORMATION);
        let apparent = frame.variance(values.to_vec(), is_within) / self.unit.powi(2);
        Filled {
            share: self.gaps.len() as f64 / values.len() as f64,
            excess_variance: unexplained * (1.0 + 1.0 / (1.0 - lost)) / apparent.max(1e-4),
        }
    }
}

/// For each metabolite, the expected share of its gaps that are below its limit of detection.
pub(super) fn shares_below_limit(study: &Study) -> Vec<f64> {
    let frame = Frame::new(study);
    let share = |metabolite: &Metabolite| {
        let fills = Target::new(metabolite, &frame)?.fit(&metabolite.values, &frame, &[], 0);
        Some(fills.iter().map(|fill| fill.below).sum::<f64>() / fills.len() as f64)
    };
    study.metabolites.par_iter().map(|own| share(own).unwrap_or(0.0)).collect()
}

/// Fills every gap, and returns what it did, if anything.
pub(super) fn fill(study: &mut Study) -> Option<String> {
    study.metabolites.iter().find(|own| own.gaps() > 0)?;
    let (frame, is_within) = (Frame::new(study), study.companions.sampling.is_within_subject);
    // The order of the columns changes nothing.
    let mut all =
        Vec::from_iter(study.metabolites.iter_mut().filter(|own| own.gaps() < own.values.len()));
    all.sort_by(|a, b| a.id.cmp(&b.id));
    let size = all.len().div_ceil(all.len().div_ceil(BLOCK).max(1)).max(1);
    let fills: Vec<_> =
        all.par_chunks_mut(size).flat_map(|block| fill_block(block, &frame, is_within)).collect();
    let [values, below] = [0, 1].map(|part| fills.iter().map(|own| own[part]).sum::<f64>());
    Some(format!(
        "{values} missing values in {} metabolites were filled by regression on the exposure, the covariates and correlated metabolites, \
         which put about {:.0}% of them below the limit of detection.",
        fills.len(),
        100.0 * below / values.max(1.0)
    ))
}

/// Returns the number of gaps in each metabolite that has any, and how many of them are expected to be below its limit.
fn fill_block(block: &mut [&mut Metabolite], frame: &Frame, is_within: bool) -> Vec<[f64; 2]> {
    let roughly = |metabolite: &mut &mut Metabolite| {
        let mut target = Target::new(metabolite, frame)?;
        let fills = target.fit(&metabolite.values, frame, &[], 0);
        target.write(&fills, &mut metabolite.values);
        Some(target)
    };
    let mut targets: Vec<_> = block.par_iter_mut().map(roughly).collect();
    let residuals: Vec<_> = block
        .par_iter()
        .map(|own| Frame::residuals(&frame.thinned, thin(&own.values, frame.step)))
        .collect();
    let correlations = Correlations::new(&residuals);
    let of_others: Vec<_> = block.par_iter().map(|own| frame.of_others(&own.values)).collect();
    let finely = |(place, target): (usize, &mut Option<Target>)| {
        let (target, values) = (target.as_mut()?, &block[place].values);
        let observed = 1.0 - target.gaps.len() as f64 / values.len() as f64;
        let freedom =
            observed * frame.thinned.weights.iter().sum::<f64>() - frame.all.columns.len() as f64;
        let neighbours = correlations.neighbours(place, freedom);
        let lasting =
            neighbours.iter().chain([&place]).filter_map(|&other| of_others[other].as_deref());
        let further =
            Vec::from_iter(neighbours.iter().map(|&other| &block[other].values[..]).chain(lasting));
        Some(target.fit(values, frame, &further, FINAL_ROUNDS))
    };
    let fills: Vec<_> = targets.par_iter_mut().enumerate().map(finely).collect();
    let finish = |((metabolite, target), fills): (
        (&mut &mut Metabolite, Option<Target>),
        Option<Vec<Fill>>,
    )| {
        let (target, fills) = target.zip(fills)?;
        target.write(&fills, &mut metabolite.values);
        metabolite.filled = target.filled(&fills, &metabolite.values, frame, is_within);
        Some([fills.len() as f64, fills.iter().map(|fill| fill.below).sum()])
    };
    block.par_iter_mut().zip(targets).zip(fills).filter_map(finish).collect()
}
