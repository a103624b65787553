//! Batches or sites that are coded by number, and so are fitted as a line.

use super::curved_effects::bends;
use super::groups::Groups;
use super::wording::is_named_as_groups;
use super::{Check, Prepared, worst_first};
use crate::columns::Form;
use crate::notes::{Text, WarningKind};

/// For the test that the outcome or a metabolite departs from the line.
const LEVEL: f64 = 0.0001;
const MOST_METABOLITES: usize = 20;

pub(super) struct NumberedCovariates;

impl Check for NumberedCovariates {
    fn kind(&self) -> WarningKind {
        WarningKind::NumberedCovariate
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Text> {
        let projection = prepared.adjustment.projection();
        let covariates = &prepared.study.covariates;
        let faults =
            covariates.iter().map(|covariate| &covariate.variable).filter_map(|variable| {
                let groups = Groups::of_whole_numbers(variable)?;
                let levels = groups.sizes.len();
                (levels >= 3 && 3 * levels <= variable.values.len()).then_some(())?;
                // A curve has its own warning, and groups are what it leaves.
                let is_curved = prepared.has_warned(&[WarningKind::CurvedEffect]);
                let curve = bends(variable).filter(|_| is_curved).and_then(|bends| {
                    prepared.least_squares(&[&projection.columns()[..1], &bends].concat())
                });
                let chance = |values: &[f64]| {
                    let left = curve.as_ref().map(|curve| curve.residuals(values));
                    groups.p_value(groups.ratio(left.as_deref().unwrap_or(values)))
                };
                let metabolites = prepared
                    .columns
                    .iter()
                    .step_by(prepared.columns.len().div_ceil(MOST_METABOLITES).max(1));
                let chances: Vec<_> = metabolites
                    .map(|column| chance(&projection.residuals(&column.values())))
                    .collect();
                let of_metabolites = chances
                    .iter()
                    .fold(1.0, |least: f64, chance| least.min(chance * chances.len() as f64));
                let least =
                    chance(&prepared.residuals).min(of_metabolites) * covariates.len() as f64;
                ((least < LEVEL && variable.form == Form::Plain)
                    || is_named_as_groups(&variable.name))
                .then(|| (-least, format!("{} ({levels} values)", variable.name)))
            });
        Some(Text::from(format!(
            "A covariate of whole numbers was fitted as a straight line, but its name or the data suggest groups: {}. Differences \
             between the groups are then not adjusted for, and can make false mediators. Read it as categories (`categorical`).",
            worst_first(faults.collect())?
        )))
    }
}
