//! The ways of drawing samples. Each is one file here, and one entry in [`SCHEMES`].

mod case_control;
mod subjects;
mod weights;

use hdmed_fit::Settings;
use hdmed_likelihood::Likelihood;
use hdmed_study::{Error, Notes, Study};

use crate::design::Design;
use crate::spread;

const SCHEMES: &[&dyn Scheme] =
    &[&weights::Weights, &subjects::Subjects, &case_control::CaseControl];

trait Scheme {
    /// The option that asks for it, if it is asked for.
    fn option(&self, study: &Study, settings: &Settings) -> Option<&'static str>;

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
    if design.population.is_empty() {
        spread::allow_for(study, likelihood, &mut design);
    }
    study.notes_mut().warnings.append(&mut notes.warnings);
    Ok(design)
}

fn family(likelihood: &dyn Likelihood) -> String {
    format!("`family = {}`", likelihood.name())
}
