//! A continuous outcome with heavy tails.
//!
//! The linear predictor is in units of the scale sigma, so that the priors of the slopes are those of a plain regression:
//! `y = sigma (predictor + t)`.

use std::ops::RangeInclusive;

use hdmed_regression::{LogLikelihood, damped_newton_step, single_precision};
use hdmed_study::{Adjustment, Error, Notes, Scale, Study, UsedIn, WarningKind};

use statrs::function::gamma::ln_gamma;

use crate::chain::LikelihoodChain;
use crate::coded::CodedOutcome;
use crate::contrast::Contrast;
use crate::grades::warn_of_grades;
use crate::quantile::quantile;
use crate::rows::{Rows, Term};
use crate::scales::Scales;
use crate::shuffle::Shuffle;
use crate::traits::{Likelihood, NullOutcomes, Uses};
use crate::working::AdjustmentPrior;

/// The degrees of freedom of the robust fit, and where the chains start.
const FIRST_FREEDOM: f64 = 4.0;
/// Scores are cut off this many robust standard deviations from the robust fit.
const CLIP: f64 = 3.0;
/// The prior of the degrees of freedom is Gamma(2, this), from 1 to about 400.
const PRIOR_RATE: f64 = 0.1;
const LOG_FREEDOM: RangeInclusive<f64> = 0.0..=6.0;
/// The shape and the scale of the inverse gamma prior of the square of sigma.
const VARIANCE_PRIOR: f64 = 0.01;

pub(super) struct StudentT;

impl Likelihood for StudentT {
    fn name(&self) -> &str {
        "student-t"
    }

    fn scales(&self) -> Scales {
        Scales::natural().named("Student t").with_scores("winsorised")
    }

    fn uses(&self) -> Uses {
        Uses { weights: true, ..Uses::default() }
    }

    fn adjustment_prior(&self) -> AdjustmentPrior {
        AdjustmentPrior::Flat
    }

    fn linear_outcome(&self, study: &Study) -> Option<Vec<f64>> {
        let (outcome, values) = (self.code(study).ok()?, study.outcome().as_slice());
        let (fitted, scale) = robust_fit(&outcome, &null_columns(study).ok()?);
        let excess = |residual: f64| residual - residual.clamp(-CLIP * scale, CLIP * scale);
        let residuals = outcome.values.iter().zip(fitted).map(|(value, fitted)| value - fitted);
        Some(
            values
                .iter()
                .zip(residuals)
                .map(|(value, residual)| value - outcome.unit * excess(residual))
                .collect(),
        )
    }

    /// By the median and a robust spread, so that the priors owe nothing to an outlier.
    fn code(&self, study: &Study) -> Result<CodedOutcome, Error> {
        let (plain, values) = (Scale::of(study.outcome())?, study.outcome().as_slice());
        let centre = quantile(values.iter().copied(), 0.5);
        let spread = robust_sd(values.iter().map(|value| value - centre));
        let unit = if spread > 0.0 { spread } else { plain.unit };
        Ok(CodedOutcome::new(values.iter().map(|value| (value - centre) / unit).collect(), unit))
    }

    fn review(&self, study: &Study, _: &Contrast, notes: &mut Notes) -> Result<(), Error> {
        let mut values = study.outcome().as_slice().to_vec();
        values.sort_by(f64::total_cmp);
        let ties = values.chunk_by(|a, b| a == b).max_by_key(|tied| tied.len()).unwrap_or_default();
        if 3 * ties.len() > values.len() {
            let instead = if study.outcome().two_levels().is_some() {
                "`family = binary`"
            } else if values.iter().all(|&value| value >= 0.0 && value.fract() == 0.0) {
                "`family = count`"
            } else {
                "`family = gaussian`"
            };
            let message = format!(
                "The outcome {} is {} in {} of the {} samples. The Student t can take all the others for outliers, and then \
                 finds no effect. Consider {instead}.",
                study.outcome().name(),
                ties[0],
                ties.len(),
                values.len()
            );
            notes.warn(WarningKind::PoorFit, message);
        }
        warn_of_grades(study, notes);
        Ok(())
    }

    fn start<'a>(
        &self,
        study: &'a Study,
        outcome: &'a CodedOutcome,
    ) -> Box<dyn LikelihoodChain + 'a> {
        let flat_columns = null_columns(study).map_or(1, |columns| columns.len());
        Box::new(Errors {
            rows: Rows::new(&outcome.weights, |row| [outcome.values[row].clamp(-1e12, 1e12)]),
            samples: outcome.weights.iter().sum(),
            lost_freedom: flat_columns as f64 - outcome.spare_freedom,
            unit: outcome.unit,
            logs: [0.0, FIRST_FREEDOM.ln()],
        })
    }

    fn null_outcomes(&self, study: &Study) -> Result<NullOutcomes, Error> {
        let (outcome, shuffle) = (self.code(study)?, Shuffle::new(study.exposure()));
        let fitted: Vec<_> = robust_fit(&outcome, &null_columns(study)?)
            .0
            .iter()
            .map(|value| value * outcome.unit)
            .collect();
        let values = study.outcome().as_slice().to_vec();
        Ok(Box::new(move |rng| Shuffle::residuals(&values, &fitted, &shuffle.donors(rng))))
    }
}

fn null_columns(study: &Study) -> Result<Vec<Vec<f64>>, Error> {
    Ok(Adjustment::new(study, UsedIn::OutcomeModel)?.projection().columns().to_vec())
}

fn robust_sd(residuals: impl Iterator<Item = f64>) -> f64 {
    1.4826 * quantile(residuals.map(f64::abs), 0.5)
}

/// The fitted values and the residuals' robust SD, by iteratively reweighted least squares.
fn robust_fit(outcome: &CodedOutcome, columns: &[Vec<f64>]) -> (Vec<f64>, f64) {
    let (mut coefficients, mut predictor, mut scale) = (Vec::new(), Vec::new(), 1.0);
    for _ in 0..12 {
        let term = |row: usize, at: f64| {
            let (residual, room) = (outcome.values[row] - at, FIRST_FREEDOM * scale * scale);
            let weight = (room + residual * residual).recip();
            LogLikelihood::new(weight.ln() / 2.0, weight * residual, weight)
        };
        predictor = damped_newton_step(columns, &mut coefficients, |_| 0.0, term);
        scale = robust_sd(outcome.values.iter().zip(&predictor).map(|(value, at)| value - at))
            .max(1e-3);
    }
    (predictor, scale)
}

struct Errors {
    rows: Rows<1>,
    /// Their weighted number.
    samples: f64,
    /// The number of coefficients whose priors are flat in the outcome's units. Each brings a factor of sigma.
    lost_freedom: f64,
    unit: f64,
    /// Of sigma, and of the degrees of freedom.
    logs: [f64; 2],
}

impl Errors {
    /// The curvature is the expected one, as the observed one is negative for an outlier.
    fn formula(&self) -> impl Term<1> {
        let [precision, freedom] = [-self.logs[0], self.logs[1]].map(|log| log.exp() as f32);
        #[inline(always)]
        move |at: f32, [value]: [f32; 1]| {
            let residual = value * precision - at;
            let ratio = 1.0 + residual * residual / freedom;
            [
                -(freedom + 1.0) / 2.0 * single_precision::ln(ratio),
                (freedom + 1.0) * residual / (freedom * ratio),
                (freedom + 1.0) / (freedom + 3.0),
            ]
        }
    }
}

impl LikelihoodChain for Errors {
    fn term(&self, row: usize, predictor: f64) -> Option<LogLikelihood> {
        Some(self.rows.one(row, predictor, self.formula()))
    }

    fn log_density(&mut self, predictor: &[f64], scores: Option<&mut [f32]>) -> f64 {
        let ([log_sigma, log_freedom], freedom) = (self.logs, self.logs[1].exp());
        if !LOG_FREEDOM.contains(&log_freedom) {
            return f64::NEG_INFINITY;
        }
        let constant = ln_gamma((freedom + 1.0) / 2.0)
            - ln_gamma(freedom / 2.0)
            - log_freedom / 2.0
            - log_sigma;
        let of_sigma = self.lost_freedom * log_sigma
            - VARIANCE_PRIOR * (2.0 * log_sigma + (-2.0 * log_sigma).exp());
        let of_freedom = 2.0 * log_freedom - PRIOR_RATE * freedom;
        self.rows.sum(predictor, scores, self.formula())
            + self.samples * constant
            + of_sigma
            + of_freedom
    }

    fn free_parameters(&self) -> &[f64] {
        &self.logs
    }

    fn set_free_parameters(&mut self, values: &[f64]) {
        self.logs.copy_from_slice(values);
    }

    fn stretch_power(&self, parameter: usize) -> f64 {
        [-1.0, 0.0][parameter]
    }

    fn unit(&self) -> f64 {
        self.logs[0].exp()
    }

    fn parameters(&self, _: f64, report: &mut dyn FnMut(&str, f64)) {
        report("sigma", self.unit() * self.unit);
        report("degrees_of_freedom", self.logs[1].exp());
    }
}
