//! Continuous covariates, which enter as splines with no pretest: a curve that a line leaves out makes false mediators,
//! and one that was not needed costs little.

use super::Check;
use super::curved_effects::is_continuous;
use super::wording::is_named_as_groups;
use crate::columns::Form;
use crate::notes::{Choice, Proposal, WarningKind};
use crate::splines::{afforded_bends, exposure_may_bend, knots};
use crate::study::Study;

pub(super) struct ContinuousCovariates;

impl Check for ContinuousCovariates {
    fn kind(&self) -> WarningKind {
        WarningKind::CurvedEffect
    }

    fn of_given(&self, study: &Study) -> Vec<Proposal> {
        let covariates = study.covariates.iter().map(|covariate| &covariate.variable);
        let continuous = Vec::from_iter(covariates.filter(|own| {
            own.form == Form::Plain
                && is_continuous(own)
                && !(own.is_whole() && is_named_as_groups(&own.name))
        }));
        let bends = afforded_bends(study, continuous.len() + usize::from(exposure_may_bend(study)));
        let decisions =
            continuous.into_iter().filter(|own| knots(&own.values, bends).len() >= 3).map(|own| {
                let text = format!(
                    "The covariate {} is continuous, so it was fitted as a curve.",
                    own.name
                );
                Proposal::decide(self.kind(), text, [Choice::of("curved", [&own.name])])
            });
        decisions.collect()
    }
}
