//! The ways of drawing samples. Each is one file here, and one entry in [`SCHEMES`].

mod baseline_strata;
mod case_control;
mod matched_sets;
mod subjects;
mod weights;
mod within_subjects;

use hdmed_fit::Settings;
use hdmed_likelihood::Likelihood;
use hdmed_study::{Adjustment, Error, Notes, Study, UsedIn};

use crate::design::Design;
use crate::spread;

const SCHEMES: &[&dyn Scheme] = &[
    &weights::Weights,
    &subjects::Subjects,
    &within_subjects::WithinSubjects,
    &case_control::CaseControl,
    &matched_sets::MatchedSets,
    &baseline_strata::BaselineStrata,
];

trait Scheme {
    /// The option that asks for it, if it is asked for.
    fn option(&self, study: &Study, settings: &Settings) -> Option<&'static str>;

    /// The options that it cannot be combined with, and why.
    fn excludes(&self) -> (&'static [&'static str], &'static str) {
        (&[], "")
    }

    /// Checks what it is given, and makes any change to the rows.
    fn prepare(
        &self,
        study: &mut Study,
        likelihood: &dyn Likelihood,
        design: &mut Design,
    ) -> Result<(), Error>;

    /// Says what the rows stand for, once they are settled.
    fn describe(
        &self,
        study: &Study,
        settings: &Settings,
        design: &mut Design,
        notes: &mut Notes,
    ) -> Result<(), Error>;
}

/// Applies each scheme that is asked for, which may change the rows. A simple sample gets sandwich variances
/// too, if the model's own would be too small.
///
/// # Errors
/// If one cannot be applied to this study, or with these settings.
pub fn design_of(
    study: &mut Study,
    settings: &Settings,
    likelihood: &dyn Likelihood,
) -> Result<Design, Error> {
    let asked: Vec<_> = SCHEMES
        .iter()
        .filter_map(|scheme| Some((scheme, scheme.option(study, settings)?)))
        .collect();
    let (mut design, mut notes) = (Design::default(), Notes::default());
    for (scheme, option) in &asked {
        if settings.permutations > 0 {
            return Err(Error::incompatible(
                "`permutations`",
                option,
                "shuffled outcomes would not keep that design",
            ));
        }
        let (excluded, reason) = scheme.excludes();
        let others = [
            (settings.interaction, "`interaction`"),
            (settings.prevalence.is_some(), "`prevalence`"),
        ];
        let mut others = others
            .into_iter()
            .filter(|own| own.0)
            .map(|own| own.1)
            .chain(asked.iter().map(|own| own.1));
        if let Some(other) = others.find(|other| excluded.contains(other)) {
            return Err(Error::incompatible(option, other, reason));
        }
        scheme.prepare(study, likelihood, &mut design)?;
    }
    for (scheme, option) in &asked {
        scheme.describe(study, settings, &mut design, &mut notes)?;
        if !design.outcome.is_empty() && !likelihood.uses().weights {
            return Err(Error::incompatible(
                option,
                family(likelihood),
                "that likelihood takes no weights",
            ));
        }
    }
    // A category that no control is in has no part in regressions among the controls.
    while design.oversamples_cases
        && let Err(Error::Collinear { column, .. }) =
            Adjustment::weighted(study, UsedIn::ExposureModel, &design.population)
        && study.adjust_only_outcome_for(&column)
    {}
    if design.population.is_empty() && study.strata(UsedIn::OutcomeModel).is_none() {
        spread::allow_for(study, likelihood, &mut design);
    }
    study.notes_mut().warnings.append(&mut notes.warnings);
    Ok(design)
}

fn family(likelihood: &dyn Likelihood) -> String {
    format!("`family = {}`", likelihood.name())
}
