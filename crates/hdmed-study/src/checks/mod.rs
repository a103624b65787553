//! What may be wrong with a study. Each check is one file here, and one entry in [`CHECKS`].

mod case_control;
mod constant_sum;
mod copies_covariate;
mod copies_outcome;
mod curved_effects;
mod curved_slope;
mod effect_modifiers;
mod extreme_values;
mod groups;
mod interaction;
mod labels;
mod late_entry;
mod moved_covariates;
mod moving_together;
mod numbered_covariates;
mod numbered_exposure;
mod prepared;
mod reference_level;
mod repeated_samples;
mod score_test;
mod skewed;
mod slopes;
mod spare_columns;
mod sparse_samples;
mod unlogged;
mod weights_made_from;
mod within_and_between;
mod wording;

use hdmed_regression::LogLikelihood;

use crate::error::Error;
use crate::notes::{Notes, Text, WarningKind};
use crate::study::Study;
pub use prepared::Fitter;
use prepared::Prepared;
pub(crate) use unlogged::is_large_or_skewed;
pub use unlogged::look_raw;
pub(crate) use wording::worst_first;

/// A check may leave unsaid what one before it has said better.
const CHECKS: &[&dyn Check] = &[
    &unlogged::Unlogged,
    &constant_sum::ConstantSum,
    &sparse_samples::SparseSamples,
    &reference_level::ReferenceLevel,
    &spare_columns::SpareColumns,
    &copies_outcome::CopiesOutcome,
    &copies_covariate::CopiesCovariate,
    &repeated_samples::RepeatedSamples,
    &within_and_between::WithinAndBetween,
    &case_control::CaseControl,
    &late_entry::LateEntry,
    &numbered_exposure::NumberedExposure,
    &curved_effects::CurvedEffects,
    &numbered_covariates::NumberedCovariates,
    &weights_made_from::WeightsMadeFrom,
    &moved_covariates::MovedCovariates,
    &moving_together::MovingTogether,
    &skewed::Skewed,
    &extreme_values::ExtremeValues,
    &curved_slope::CurvedSlope,
    &interaction::Interaction,
    &effect_modifiers::EffectModifiers,
];

/// A check looks at one of two stages, and returns its one warning if that is due. The warning
/// names the column or sample, says what it does to the result, and gives the cure.
trait Check {
    /// The kind of its warning.
    fn kind(&self) -> WarningKind;

    /// Looks at the values before any is imputed or transformed.
    fn of_measurements(&self, _study: &Study, _will_be_transformed: bool) -> Option<Text> {
        None
    }

    /// Looks at the study as it will be fitted.
    fn of_prepared(&self, _prepared: &Prepared<'_>) -> Option<Text> {
        None
    }
}

pub(crate) fn of_measurements(study: &mut Study, will_be_transformed: bool) {
    for check in CHECKS {
        if let Some(message) = check.of_measurements(study, will_be_transformed) {
            study.notes.warn(check.kind(), message);
        }
    }
}

impl Study {
    /// Looks for what would give a plausible wrong answer, and adds a warning of each kind that it
    /// finds to the notes. It takes O(n K), and a fit does it after its steps.
    ///
    /// # Errors
    /// If a metabolite has a missing value, or the exposure, outcome and covariates cannot be fitted.
    pub fn check(&mut self) -> Result<(), Error> {
        let mut notes = self.check_with(|_| None)?;
        self.notes.warnings.append(&mut notes.warnings);
        Ok(())
    }

    /// Returns the same warnings for an outcome with its own likelihood. `regress` fits it on some
    /// columns, and gives each sample's log-likelihood there.
    ///
    /// # Errors
    /// As for [`check`](Self::check).
    pub fn check_with(
        &self,
        regress: impl Fn(&[Vec<f64>]) -> Option<Vec<LogLikelihood>>,
    ) -> Result<Notes, Error> {
        self.check_by(Fitter { regress: &regress, total: &|_| None, scale: None })
    }

    #[doc(hidden)]
    pub fn check_by(&self, fitter: Fitter<'_>) -> Result<Notes, Error> {
        let mut notes = Notes::default();
        let mut prepared = Prepared::new(self, fitter)?;
        for check in CHECKS {
            if let Some(message) = check.of_prepared(&prepared) {
                notes.warn(check.kind(), message);
                prepared.warned.push(check.kind());
            }
        }
        Ok(notes)
    }
}
