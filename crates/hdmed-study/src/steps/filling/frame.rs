//! What the regressions of all the metabolites with gaps share.

use std::collections::BTreeMap;

use hdmed_regression::{add_scaled, dot};

use super::censored::{Cause, Gap, Predictors};
use crate::columns::{Metabolite, UsedIn};
use crate::extra_column::ExtraColumn;
use crate::scale::Scale;
use crate::strata::Strata;
use crate::study::Study;

/// Neighbours are chosen and weighed on about so many evenly spaced rows.
const MOST_ROWS: usize = 2000;
/// A sample that lacks every value of a table with so many metabolites was not measured on that platform.
const FEWEST_ON_PLATFORM: usize = 5;
/// The weight of a case beside a control, for a rare outcome. It matters only where the controls say nothing.
const OF_RARE_CASE: f64 = 1e-3;

pub(super) struct Frame {
    /// The intercept, the exposure and the covariates, weighted to the population.
    pub(super) all: Predictors,
    /// The same at every `step`th row.
    pub(super) thinned: Predictors,
    pub(super) step: usize,
    /// Subjects or matched sets.
    pub(super) groups: Option<Strata>,
    /// For each table, whether each sample lacks it all.
    unmeasured: BTreeMap<usize, Vec<bool>>,
}

impl Frame {
    pub(super) fn new(study: &Study) -> Self {
        let rows = study.sample_ids.len();
        let variables =
            [&study.exposure].into_iter().chain(study.covariates.iter().map(|own| &own.variable));
        let standardised =
            variables.filter_map(|own| Some(Scale::standard(&own.values)?.apply_all(&own.values)));
        let all =
            Predictors::new([vec![1.0; rows]].into_iter().chain(standardised), population(study));
        // A prime step takes all the levels of a table in which arms, visits or cases come in turn.
        let step = if rows < 4 * MOST_ROWS {
            1
        } else {
            (rows / MOST_ROWS..)
                .find(|&step| (2..step).all(|divisor| step % divisor != 0))
                .unwrap_or(1)
        };
        let thinned = Predictors::new(
            all.columns.iter().map(|own| thin(own, step)),
            thin(&all.weights, step),
        );
        let groups = study.subjects().or(study.extra(ExtraColumn::MATCHED_SET));
        let mut tables = BTreeMap::<_, Vec<_>>::new();
        study.metabolites.iter().for_each(|own| tables.entry(own.table).or_default().push(own));
        let lacking = |table: &[&Metabolite]| {
            let lacks = |row: usize| {
                table.len() >= FEWEST_ON_PLATFORM
                    && table.iter().all(|own| own.values[row].is_nan())
            };
            Vec::from_iter((0..rows).map(lacks))
        };
        Self {
            all,
            thinned,
            step,
            groups: groups.map(|own| Strata::new(&own.values, UsedIn::Both)),
            unmeasured: tables.iter().map(|(&number, table)| (number, lacking(table))).collect(),
        }
    }

    /// `limit` is the metabolite's least value, on the scale of its regression.
    pub(super) fn gaps(&self, metabolite: &Metabolite, limit: f64) -> Vec<Gap> {
        let unmeasured = &self.unmeasured[&metabolite.table];
        let cause = |row: usize| match (metabolite.below_limit.get(row), unmeasured[row]) {
            (Some(true), _) => Cause::BelowLimit,
            (_, true) => Cause::NotMeasured,
            _ => Cause::Unknown,
        };
        let missing = metabolite.values.iter().enumerate().filter(|(_, value)| value.is_nan());
        missing.map(|(row, _)| Gap { row, cause: cause(row), limit }).collect()
    }

    /// Takes a regression on the exposure and the covariates from a complete column.
    pub(super) fn residuals(predictors: &Predictors, mut values: Vec<f64>) -> Vec<f64> {
        let coefficients = predictors.least_squares(&values);
        predictors
            .columns
            .iter()
            .zip(coefficients)
            .for_each(|(column, own)| add_scaled(&mut values, -own, column));
        values
    }

    /// For each row, the mean residual of the others in its group; zero if it is alone.
    pub(super) fn of_others(&self, values: &[f64]) -> Option<Vec<f64>> {
        let groups = self.groups.as_ref()?;
        let mut residuals = Self::residuals(&self.all, values.to_vec());
        for rows in &groups.rows {
            let sum: f64 = rows.iter().map(|&row| residuals[row]).sum();
            rows.iter().for_each(|&row| {
                residuals[row] = (sum - residuals[row]) / (rows.len() - 1).max(1) as f64
            });
        }
        Some(residuals)
    }

    /// The residual variance of a complete column, within the groups if only that counts.
    pub(super) fn variance(&self, values: Vec<f64>, is_within: bool) -> f64 {
        let (mut residuals, weights) = (Self::residuals(&self.all, values), &self.all.weights);
        let mut freedom = weights.iter().sum::<f64>() - self.all.columns.len() as f64;
        if let Some(groups) = self.groups.as_ref().filter(|_| is_within) {
            groups.centre(&mut residuals, |row| weights[row]);
            freedom -= groups.rows.len() as f64;
        }
        residuals.iter_mut().for_each(|own| *own *= *own);
        dot(weights, &residuals) / freedom.max(1.0)
    }
}

pub(super) fn thin(values: &[f64], step: usize) -> Vec<f64> {
    values.iter().copied().step_by(step).collect()
}

/// Each row's weight in the population, scaled to add up to Kish's effective sample size.
fn population(study: &Study) -> Vec<f64> {
    let outcome = &study.outcome;
    let mut weights =
        study.weights().map_or(vec![1.0; outcome.values.len()], |own| own.values.clone());
    let prevalence =
        study.companions.sampling.prevalence.or(study.extra(ExtraColumn::MATCHED_SET).map(|_| 0.0));
    if let Some((prevalence, [_, case])) = prevalence.zip(outcome.two_levels()) {
        let all = study.outcomes_of_all_arms();
        let sampled =
            all.clone().filter(|&value| value == case).count() as f64 / all.count() as f64;
        let of_case =
            (prevalence / sampled * (1.0 - sampled) / (1.0 - prevalence)).max(OF_RARE_CASE);
        weights =
            outcome.values.iter().map(|&value| if value == case { of_case } else { 1.0 }).collect();
    }
    let scale = weights.iter().sum::<f64>() / dot(&weights, &weights);
    weights.iter().map(|weight| weight * scale).collect()
}
