//! A continuous outcome, by linear regression.

use hdmed_regression::{LogLikelihood, damped_newton_step, weighted_dot};
use hdmed_study::{Adjustment, Error, Notes, Scale, Study, UsedIn, WarningKind};

use crate::chain::LikelihoodChain;
use crate::coded::CodedOutcome;
use crate::contrast::Contrast;
use crate::grades::warn_of_grades;
use crate::scales::Scales;
use crate::shuffle::Shuffle;
use crate::traits::{Likelihood, NullOutcomes, Uses};
use crate::working::Working;

pub(super) struct Gaussian;

impl Likelihood for Gaussian {
    fn name(&self) -> &str {
        "gaussian"
    }

    fn scales(&self) -> Scales {
        Scales::natural()
    }

    fn uses(&self) -> Uses {
        Uses { weights: true, within_subject: true, ..Uses::default() }
    }

    fn code(&self, study: &Study) -> Result<CodedOutcome, Error> {
        let scale = Scale::of(study.outcome())?;
        Ok(CodedOutcome::new(scale.apply_all(study.outcome().as_slice()), scale.unit))
    }

    fn review(&self, study: &Study, _: &Contrast, notes: &mut Notes) -> Result<(), Error> {
        if study.outcome().two_levels().is_some() {
            let message = format!(
                "The outcome {} has only two values, but was fitted as continuous. Consider `family = binary`.",
                study.outcome().name()
            );
            notes.warn(WarningKind::TwoValuedOutcome, message);
        }
        warn_of_grades(study, notes);
        Ok(())
    }

    fn regress(
        &self,
        study: &Study,
        outcome: &CodedOutcome,
        columns: &[Vec<f64>],
    ) -> Option<Vec<LogLikelihood>> {
        let predictor = self.predict(study, outcome, columns)?;
        let terms: Vec<_> =
            predictor.iter().enumerate().map(|(row, &at)| term(outcome, row, at)).collect();
        let squares = -2.0 * terms.iter().map(|term| term.value).sum::<f64>();
        let precision = outcome.weights.iter().sum::<f64>() / squares.max(f64::MIN_POSITIVE);
        Some(terms.into_iter().map(|term| term.times(precision)).collect())
    }

    fn predict(&self, _: &Study, outcome: &CodedOutcome, columns: &[Vec<f64>]) -> Option<Vec<f64>> {
        Some(damped_newton_step(
            columns,
            &mut Vec::new(),
            |_| 0.0,
            |row, at| term(outcome, row, at),
        ))
    }

    fn start<'a>(&self, _: &'a Study, outcome: &'a CodedOutcome) -> Box<dyn LikelihoodChain + 'a> {
        let CodedOutcome { values, weights, .. } = outcome;
        let weighted = weights.iter().any(|&weight| weight != 1.0).then(|| {
            (
                values.iter().zip(weights).map(|(value, weight)| value * weight).collect(),
                weighted_dot(weights, values, values),
            )
        });
        Box::new(Plain { outcome, weighted })
    }

    fn null_outcomes(&self, study: &Study) -> Result<NullOutcomes, Error> {
        let (outcome, exposure) = (study.outcome().as_slice(), study.exposure());
        let residuals =
            Adjustment::new(study, UsedIn::OutcomeModel)?.projection().residuals(outcome);
        let fitted: Vec<_> =
            outcome.iter().zip(&residuals).map(|(value, residual)| value - residual).collect();
        let (outcome, shuffle) = (outcome.to_vec(), Shuffle::new(exposure));
        Ok(Box::new(move |rng| Shuffle::residuals(&outcome, &fitted, &shuffle.donors(rng))))
    }
}

fn term(outcome: &CodedOutcome, row: usize, predictor: f64) -> LogLikelihood {
    let residual = outcome.values[row] - predictor;
    LogLikelihood::new(-residual * residual / 2.0, residual, 1.0).times(outcome.weights[row])
}

struct Plain<'a> {
    outcome: &'a CodedOutcome,
    /// The weighted response and its sum of squares, if the samples have weights.
    weighted: Option<(Vec<f64>, f64)>,
}

impl LikelihoodChain for Plain<'_> {
    fn working(&self) -> Option<Working<'_>> {
        let ((response, squares), weights) = (self.weighted.as_ref()?, &self.outcome.weights);
        Some(
            Working::new(weights, response)
                .with_unknown_variance(*squares, weights.iter().sum())
                .unchanging(),
        )
    }

    fn parameters(&self, residual_sd: f64, report: &mut dyn FnMut(&str, f64)) {
        report("sigma", residual_sd * self.outcome.unit);
    }
}
