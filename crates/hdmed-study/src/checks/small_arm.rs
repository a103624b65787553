//! A level of the exposure with too few people to compare.

use super::{Check, Finding, Prepared};
use crate::notes::{FEWEST_NAMED, Proposal, Reading, WarningKind};

pub(super) struct SmallArm;

impl Check for SmallArm {
    fn kind(&self) -> WarningKind {
        WarningKind::SmallArm
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Finding> {
        let exposure = &prepared.study.exposure;
        let size = |level: f64| exposure.values.iter().filter(|&&value| value == level).count();
        let people = exposure
            .two_levels()?
            .map(size)
            .into_iter()
            .min()
            .filter(|&people| people < FEWEST_NAMED)?;
        let message = format!(
            "One level of {} is in only {people} of the samples. Every effect is then that of being one of those few, and no interval \
             can be trusted. Check the column, or choose another exposure.",
            exposure.name
        );
        let readings = [Reading::as_given("you want the fit all the same", self.kind())];
        Some(Finding::from(&*message).proposing(Proposal::ask(self.kind(), &*message, readings)))
    }
}
