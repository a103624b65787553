//! The trait that says all that differs between kinds of outcome.

use std::sync::Arc;

use hdmed_ising::ChainRng;
use hdmed_regression::LogLikelihood;
use hdmed_study::{Error, ExtraColumn, Notes, Study};

use crate::assessment::{Comparison, Fitted};
use crate::chain::LikelihoodChain;
use crate::coded::CodedOutcome;
use crate::contrast::Contrast;
use crate::mode::Mode;
use crate::scales::Scales;
use crate::working::AdjustmentPrior;

/// The distribution of the outcome given its linear predictor, which is the intercept plus the
/// effects of the covariates, the exposure and the metabolites.
pub trait Likelihood: Send + Sync + 'static {
    /// A short name, such as `binary`.
    fn name(&self) -> &str;

    /// The scales on which effects are reported.
    fn scales(&self) -> Scales;

    /// The same, with any [qualifier](Scales::qualified) that depends on the study.
    fn scales_for(&self, _study: &Study) -> Scales {
        self.scales()
    }

    /// Another that takes its place for this study, as a conditional one does for matched sets.
    fn in_place_for(&self, _study: &Study) -> Option<Arc<dyn Likelihood>> {
        None
    }

    /// Which parts of a study it heeds. A study that has another is refused.
    fn uses(&self) -> Uses {
        Uses::default()
    }

    /// The columns that it reads with [`Study::extra`]. A study that has another is refused.
    fn extra_columns(&self) -> Vec<ExtraColumn> {
        Vec::new()
    }

    /// The prior of the coefficients that are always fitted.
    fn adjustment_prior(&self) -> AdjustmentPrior {
        AdjustmentPrior::Weak
    }

    /// Scores for [`Study::linear_outcome`], if the outcome itself would mislead least squares. The
    /// outcome has not been checked yet.
    fn linear_outcome(&self, _study: &Study) -> Option<Vec<f64>> {
        None
    }

    /// Checks that the outcome suits this likelihood, and puts it in the sampler's units.
    ///
    /// # Errors
    /// If it does not suit.
    fn code(&self, study: &Study) -> Result<CodedOutcome, Error>;

    /// Adds warnings about how well it suits. The study's metabolites are those in the model.
    ///
    /// # Errors
    /// Any error ends the fit.
    fn review(
        &self,
        _study: &Study,
        _contrast: &Contrast,
        _notes: &mut Notes,
    ) -> Result<(), Error> {
        Ok(())
    }

    /// Each sample's weighted log-likelihood at the mode of a regression on `columns`, of which the
    /// first is the intercept. By default an exact likelihood finds it by Newton's method. Without it, checks that need a
    /// regression use least squares.
    fn regress(
        &self,
        study: &Study,
        outcome: &CodedOutcome,
        columns: &[Vec<f64>],
    ) -> Option<Vec<LogLikelihood>> {
        let mut chain = Some(self.start(study, outcome)).filter(|chain| chain.is_exact())?;
        Some(
            Mode::new(&mut *chain, columns, &|place| self.adjustment_prior().precision(place))
                .terms(&*chain),
        )
    }

    /// The linear predictor at that mode, in the coded outcome's units, so that a warning can quote an effect.
    fn predict(
        &self,
        study: &Study,
        outcome: &CodedOutcome,
        columns: &[Vec<f64>],
    ) -> Option<Vec<f64>> {
        let mut chain = Some(self.start(study, outcome)).filter(|chain| chain.is_exact())?;
        let mode =
            Mode::new(&mut *chain, columns, &|place| self.adjustment_prior().precision(place));
        Some(mode.predictor.iter().map(|at| at * chain.unit()).collect())
    }

    /// Starts a chain, given the study and what [`code`](Self::code) made of it.
    fn start<'a>(
        &self,
        study: &'a Study,
        outcome: &'a CodedOutcome,
    ) -> Box<dyn LikelihoodChain + 'a>;

    /// The source of outcomes for the permutation check.
    ///
    /// # Errors
    /// By default, to say that there is none.
    fn null_outcomes(&self, _study: &Study) -> Result<NullOutcomes, Error> {
        Err(Error::Failed(format!("the {} likelihood has no permutation check", self.name())))
    }

    /// The same, for a likelihood that must change more of the study than its outcome.
    ///
    /// # Errors
    /// By default, those of [`null_outcomes`](Self::null_outcomes).
    fn null_studies(&self, study: &Study) -> Result<NullStudies, Error> {
        let outcomes = self.null_outcomes(study)?;
        Ok(Box::new(move |study, rng| study.set_outcome(outcomes(rng))))
    }

    /// Called once after sampling, to warn if the fit is poor and to give the report a figure of it.
    fn assess(&self, _fitted: &Fitted<'_>, _notes: &mut Notes) -> Option<Comparison> {
        None
    }
}

/// The parts of a study that a [`Likelihood`] heeds. Change the fields of the default, which has none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Uses {
    /// [`CodedOutcome::weights`], which weights and subjects need, with [`Likelihood::regress`].
    pub weights: bool,
    /// Case-control sampling. The outcome must be coded 1 for a
    /// case, and sampling on it must change only the intercept, as in a logistic regression.
    pub case_control: bool,
    /// Comparisons within subjects. Taking away each subject's mean must leave the likelihood as it is, as it does with
    /// normal errors.
    pub within_subject: bool,
}

/// Draws an outcome that depends on the exposure and the covariates as the study's does, and owes
/// nothing to the metabolites.
pub type NullOutcomes = Box<dyn Fn(&mut ChainRng) -> Vec<f64> + Send + Sync>;

/// Gives a copy of the study such an outcome.
pub type NullStudies = Box<dyn Fn(&mut Study, &mut ChainRng) -> Result<(), Error> + Send + Sync>;
