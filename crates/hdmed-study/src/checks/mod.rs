//! What may be wrong with a study. Each check is one file here, and one entry in [`CHECKS`].

mod case_control;
mod constant_sum;
mod continuous_covariates;
mod copies_covariate;
mod copies_outcome;
mod curved_effects;
mod curved_slope;
mod effect_modifiers;
mod extreme_values;
mod family;
mod groups;
mod interaction;
mod labels;
mod late_entry;
mod moved_covariates;
mod moving_together;
mod non_detects;
mod numbered_covariates;
mod numbered_exposure;
mod one_metabolite;
mod prepared;
mod reference_level;
mod repeated_samples;
mod score_test;
mod several_visits;
mod skewed;
mod slopes;
mod small_arm;
mod spare_columns;
mod sparse_samples;
mod time_to_event;
mod unlogged;
mod weights_made_from;
mod within_and_between;
mod wording;

use hdmed_regression::LogLikelihood;

use crate::error::Error;
use crate::notes::{Notes, Proposal, Text, WarningKind};
use crate::study::Study;
pub use labels::band;
pub use prepared::Fitter;
use prepared::Prepared;
pub use several_visits::is_baseline_visit;
pub use spare_columns::is_named_as_phenotype;
pub use unlogged::look_raw;
pub(crate) use unlogged::{are_from_a_baseline, dips_below_zero};
pub(crate) use wording::worst_first;

/// A check may leave unsaid what one before it has said better.
const CHECKS: &[&dyn Check] = &[
    &time_to_event::TimeToEvent,
    &family::Family,
    &small_arm::SmallArm,
    &one_metabolite::OneMetabolite,
    &several_visits::SeveralVisits,
    &unlogged::Unlogged,
    &non_detects::NonDetects,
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
    &numbered_covariates::NumberedCovariates,
    &continuous_covariates::ContinuousCovariates,
    &curved_effects::CurvedEffects,
    &weights_made_from::WeightsMadeFrom,
    &moved_covariates::MovedCovariates,
    &moving_together::MovingTogether,
    &skewed::Skewed,
    &extreme_values::ExtremeValues,
    &curved_slope::CurvedSlope,
    &interaction::Interaction,
    &effect_modifiers::EffectModifiers,
];

/// A check looks at a study in any of three states. It ends by deciding, by asking, or by telling. A warning names the
/// column or sample, says what it does to the result, and gives the cure.
trait Check {
    /// The kind of its warning.
    fn kind(&self) -> WarningKind;

    /// Looks at the study as it was read, before any step.
    fn of_given(&self, _study: &Study) -> Vec<Proposal> {
        Vec::new()
    }

    /// Looks at the values before any is imputed or transformed.
    fn of_measurements(&self, _study: &Study, _will_be_transformed: bool) -> Option<Text> {
        None
    }

    /// Looks at the study as it will be fitted.
    fn of_prepared(&self, _prepared: &Prepared<'_>) -> Option<Finding> {
        None
    }
}

/// What a check of the prepared study has found. The warning stands if the proposal is not taken up.
struct Finding {
    warning: Option<Text>,
    proposal: Option<Proposal>,
}

impl<Words: Into<Text>> From<Words> for Finding {
    fn from(warning: Words) -> Self {
        Self { warning: Some(warning.into()), proposal: None }
    }
}

impl Finding {
    fn proposing(self, proposal: impl Into<Option<Proposal>>) -> Self {
        Self { proposal: proposal.into(), ..self }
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
    /// What the checks would decide or ask of the study as it was read.
    pub fn proposals(&self) -> Vec<Proposal> {
        let of_checks = CHECKS.iter().flat_map(|check| check.of_given(self));
        self.notes.proposals.iter().cloned().chain(of_checks).collect()
    }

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

    /// Runs every check, with a family's own regression for the outcome.
    ///
    /// # Errors
    /// If the exposure and the covariates cannot be fitted.
    pub fn check_by(&self, fitter: Fitter<'_>) -> Result<Notes, Error> {
        let mut notes = Notes::default();
        let mut prepared = Prepared::new(self, fitter)?;
        for check in CHECKS {
            let Some(Finding { warning, proposal }) = check.of_prepared(&prepared) else {
                continue;
            };
            notes.proposals.extend(proposal);
            if let Some(message) = warning {
                notes.warn(check.kind(), message);
                prepared.warned.push(check.kind());
            }
        }
        Ok(notes)
    }
}
