//! Crossover and before-and-after studies, in which each subject is their own control.
//!
//! **Within subjects,** each subject's mean is taken from every column, and the degrees of freedom count that. If there
//! are twenty subjects and any has over two rows, the variances are also clustered. With fewer, errors are taken as
//! uncorrelated within a subject.

use hdmed_fit::Settings;
use hdmed_likelihood::Likelihood;
use hdmed_study::Strata;
use hdmed_study::{Error, Notes, Study, UsedIn, WarningKind};

use super::subjects::FEW;
use super::{Scheme, family};
use crate::design::Design;

const OPTION: &str = "`within_subject`";

pub(super) struct WithinSubjects;

impl Scheme for WithinSubjects {
    fn option(&self, _: &Study, settings: &Settings) -> Option<&'static str> {
        settings.within_subject.then_some(OPTION)
    }

    fn excludes(&self) -> (&'static [&'static str], &'static str) {
        (
            &["`weights`", "`interaction`"],
            "each subject's own mean is taken away, which leaves no place for it",
        )
    }

    fn prepare(
        &self,
        study: &mut Study,
        likelihood: &dyn Likelihood,
        design: &mut Design,
    ) -> Result<(), Error> {
        if !likelihood.uses().within_subject {
            return Err(Error::incompatible(
                OPTION,
                family(likelihood),
                "use `family = gaussian`, or `subject` alone",
            ));
        }
        let strata = |study: &Study| {
            study
                .subjects()
                .map(|own| (Strata::new(own.as_slice(), UsedIn::Both), own.name().to_owned()))
        };
        let missing = || {
            Error::Failed(format!(
                "{OPTION} needs the column that says whose each row is (`subject`)"
            ))
        };
        let (all, name) = strata(study).ok_or_else(missing)?;
        let lone = study.drop_samples(|_, row| {
            (all.rows[all.of_row[row]].len() == 1)
                .then(|| format!("it is the only sample of its '{name}'"))
        });
        let (kept, _) = strata(study).ok_or_else(missing)?;
        let lone = if lone > 0 {
            format!(" {lone} with only one sample were left out.")
        } else {
            String::new()
        };
        design.sentences.push(format!("Both stages had an intercept for each {name}, so only the changes within those {} count.{lone}", kept.rows.len()));
        design.answered.push(WarningKind::RepeatedSamples);
        study.stratify(kept, &name)?;
        study.centre_metabolites();
        study.centre_outcome();
        study.drop_metabolites(|own| {
            own.as_slice()
                .iter()
                .all(|&value| value == 0.0)
                .then(|| format!("it never changes within a '{name}'"))
        });
        Ok(())
    }

    /// Two samples make one difference, but more may be correlated in ways that an intercept does not take out.
    fn describe(
        &self,
        study: &Study,
        _: &Settings,
        design: &mut Design,
        _: &mut Notes,
    ) -> Result<(), Error> {
        let subjects = study.rows_of_subjects();
        if subjects.len() >= FEW && subjects.iter().any(|rows| rows.len() > 2) {
            design.cluster(&subjects);
            design.sentences.push(
                "Variances were robust to any correlation that is left within them.".to_owned(),
            );
        }
        Ok(())
    }
}
