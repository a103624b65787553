//! A lasting trait of each subject that confounds a metabolite and the outcome, by Mundlak's test.

use super::{Check, Finding, Prepared, worst_first};
use crate::columns::UsedIn;
use crate::notes::{Choice, Proposal, Reading, WarningKind};
use crate::strata::Strata;

/// Over the likely mediators, by Bonferroni.
const LEVEL: f64 = 0.002;

pub(super) struct WithinAndBetween;

impl Check for WithinAndBetween {
    fn kind(&self) -> WarningKind {
        WarningKind::WithinAndBetween
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Finding> {
        let study = prepared.study;
        let subjects = study.subjects().filter(|_| study.strata(UsedIn::OutcomeModel).is_none())?;
        let strata = Strata::new(&subjects.values, UsedIn::Both);
        [&study.exposure, &study.outcome]
            .iter()
            .all(|own| strata.vary(&own.values, |_| 1.0))
            .then_some(())?;
        let likely = prepared.likely_mediators();
        let faults = likely.iter().filter_map(|column| {
            let mut within = column.values();
            let (regression, residuals) = prepared.of_outcome(
                &[prepared.adjustment.projection().columns(), &[column.values()]].concat(),
            )?;
            strata.centre(&mut within, |_| 1.0);
            let chance = regression.test(&regression.directions(&[&within]), 0, &residuals).p_value;
            (chance * (likely.len() as f64) < LEVEL)
                .then(|| (-chance, format!("{} (p = {chance:.0e})", column.name())))
        });
        let cure = if prepared.fitter.scale.is_none() {
            "Use only the changes within each (`within_subject`, `family = gaussian`)"
        } else {
            "Adjust for those traits, if they were measured"
        };
        let found = format!(
            "A metabolite's slope on the outcome within each {} is not its slope between them: {}. Lasting traits then confound it, \
 and can make a false mediator.",
            subjects.name,
            worst_first(faults.collect())?
        );
        let within = [Choice::of("subject", [&subjects.name]), Choice::on("within_subject")];
        let readings = [
            Reading::new(
                format!("only the changes within each {} should count", subjects.name),
                within,
            ),
            Reading::as_given("you want the population's average slope", self.kind()),
        ];
        // Only a measurement can be fitted within subjects.
        let question =
            prepared.fitter.scale.is_none().then(|| Proposal::ask(self.kind(), &*found, readings));
        Some(Finding::from(format!("{found} {cure}.")).proposing(question))
    }
}
