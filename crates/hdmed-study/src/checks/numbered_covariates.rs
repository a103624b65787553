//! Batches or sites that are coded by number, and so are fitted as a line.

use super::curved_effects::bends;
use super::groups::Groups;
use super::wording::is_named_as_groups;
use super::{Check, Finding, Prepared, worst_first};
use crate::columns::{Form, Variable};
use crate::notes::{Choice, Proposal, WarningKind};
use crate::study::Study;

/// For the test that the outcome or a metabolite departs from the line.
const LEVEL: f64 = 0.0001;
const MOST_METABOLITES: usize = 20;

pub(super) struct NumberedCovariates;

impl Check for NumberedCovariates {
    fn kind(&self) -> WarningKind {
        WarningKind::NumberedCovariate
    }

    fn of_given(&self, study: &Study) -> Vec<Proposal> {
        let covariates = study.covariates.iter().map(|covariate| &covariate.variable);
        let named = covariates.filter(|own| {
            own.form == Form::Plain && is_named_as_groups(&own.name) && may_be_groups(own).is_some()
        });
        named.map(|own| self.decision(&own.name, "its name says")).collect()
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Finding> {
        let projection = prepared.adjustment.projection();
        let covariates = &prepared.study.covariates;
        let faults =
            covariates.iter().map(|covariate| &covariate.variable).filter_map(|variable| {
                let groups = may_be_groups(variable)?;
                let levels = groups.sizes.len();
                // Groups are what a smooth curve would leave.
                let curve = bends(variable).and_then(|bends| {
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
                ((least < LEVEL && variable.form != Form::CoExposure)
                    || is_named_as_groups(&variable.name))
                .then(|| (&variable.name, (-least, format!("{} ({levels} values)", variable.name))))
            });
        let (names, faults): (Vec<_>, Vec<_>) = faults.unzip();
        let decision = self.decision(names.first()?, "the data show");
        Some(Finding::from(format!(
            "A covariate of whole numbers was fitted as a straight line, but its name or the data suggest groups: {}. Differences \
             between the groups are then not adjusted for, and can make false mediators. Read it as categories (`categorical`).",
            worst_first(faults)? )).proposing(decision))
    }
}

impl NumberedCovariates {
    fn decision(&self, name: &str, grounds: &str) -> Proposal {
        let text = format!(
            "The numbers in {name} stand for groups, as {grounds}, so it was read as categories."
        );
        Proposal::decide(self.kind(), text, [Choice::of("categorical", [name])])
    }
}

/// Its groups, if it has whole numbers with a few samples for each.
fn may_be_groups(variable: &Variable) -> Option<Groups> {
    Groups::of_whole_numbers(variable)
        .filter(|groups| groups.sizes.len() >= 3 && 4 * groups.sizes.len() <= variable.values.len())
}
