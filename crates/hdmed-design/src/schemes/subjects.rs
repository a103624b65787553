//! Repeated samples of a person, or people in a family or a centre.

use hdmed_fit::Settings;
use hdmed_likelihood::Likelihood;
use hdmed_study::{Error, Notes, Study, WarningKind};

use super::Scheme;
use crate::design::Design;

const TOO_FEW: usize = 6;
pub(super) const FEW: usize = 20;

pub(super) struct Subjects;

impl Scheme for Subjects {
    fn option(&self, study: &Study, settings: &Settings) -> Option<&'static str> {
        study.subjects().filter(|_| !settings.within_subject).map(|_| "`subject`")
    }

    fn prepare(
        &self,
        study: &mut Study,
        _: &dyn Likelihood,
        design: &mut Design,
    ) -> Result<(), Error> {
        let name = study.subjects().map_or("", |subjects| subjects.name()).to_owned();
        let (rows, count) = (study.sample_ids().len(), study.rows_of_subjects().len());
        if count == rows {
            return Err(Error::unusable_column(
                "subject",
                &name,
                format!(
                    "'{name}' is different in each of the {rows} samples used, so it groups nothing; name the column that repeats for a \
                 person or cluster, or leave out `subject`"
                ),
            ));
        } else if count < TOO_FEW {
            return Err(Error::unusable_column(
                "subject",
                &name,
                format!(
                    "'{name}' has only {count} groups, too few to learn how alike their samples are; adjust for it instead (`covariates`, `categorical`)"
                ),
            ));
        }
        design.answered.push(WarningKind::RepeatedSamples);
        if study.average_subjects() {
            design.sentences.push(format!(
                "The exposure and the outcome were constant within each {name}, so the {rows} samples were averaged into one row for each of the {count}."
            ));
        }
        Ok(())
    }

    fn describe(
        &self,
        study: &Study,
        _: &Settings,
        design: &mut Design,
        notes: &mut Notes,
    ) -> Result<(), Error> {
        let Some(name) = study.subjects().map(|subjects| subjects.name()) else { return Ok(()) };
        let (subjects, rows) = (study.rows_of_subjects(), study.sample_ids().len());
        design.cluster(&subjects);
        let count = subjects.len();
        if count < FEW {
            let message = format!(
                "{name} has only {count} groups, so how alike their samples are is poorly known, and intervals may be too narrow. \
                 If the exposure varies within them, adjust for them instead (`covariates`, `categorical`)."
            );
            notes.warn(WarningKind::WeakDesign, message);
        }
        design.sentences.push(format!(
            "The {rows} samples fell into {count} groups by {name}. Both stages were fitted as population averages, with variances robust to that clustering."
        ));
        Ok(())
    }
}
