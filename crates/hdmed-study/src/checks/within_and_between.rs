//! A lasting trait of each subject that confounds a metabolite and the outcome, by Mundlak's test.

use super::{Check, Prepared, worst_first};
use crate::columns::UsedIn;
use crate::notes::{Text, WarningKind};
use crate::strata::Strata;

/// Over the likely mediators, by Bonferroni.
const LEVEL: f64 = 0.005;

pub(super) struct WithinAndBetween;

impl Check for WithinAndBetween {
    fn kind(&self) -> WarningKind {
        WarningKind::WithinAndBetween
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Text> {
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
            "Use only the changes within each (`within_subject` `family = gaussian`)"
        } else {
            "Adjust for those traits, if they were measured"
        };
        Some(Text::from(format!(
            "A metabolite's slope on the outcome within each {} is not its slope between them: {}. Lasting traits then confound it, \
             and can make a false mediator. {cure}.",
            subjects.name,
            worst_first(faults.collect())?
        )))
    }
}
