//! A continuous outcome with heavy tails. Each sample has a gamma weight, which an outlier loses.

use std::ops::RangeInclusive;

use hdmed_ising::ChainRng;
use hdmed_regression::{LogLikelihood, climb};
use hdmed_study::{Adjustment, Error, Notes, Scale, Study, UsedIn, WarningKind};
use rand::RngExt;
use rand_distr::Gamma;
use statrs::function::gamma::ln_gamma;

use crate::chain::LikelihoodChain;
use crate::coded::CodedOutcome;
use crate::contrast::Contrast;
use crate::density::{Density, Parameter, quantile};
use crate::grades::warn_of_grades;
use crate::scales::Scales;
use crate::shuffle::Shuffle;
use crate::traits::{Likelihood, NullOutcomes, Uses};
use crate::working::Working;

/// The degrees of freedom of the robust fit, which starts the chains.
const FIRST_FREEDOM: f64 = 4.0;
/// Scores are cut off this many robust standard deviations from the robust fit.
const CLIP: f64 = 3.0;
/// The prior of the degrees of freedom is Gamma(2, this), from 1 to about 400.
const PRIOR_RATE: f64 = 0.1;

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

    fn regress(
        &self,
        _: &Study,
        outcome: &CodedOutcome,
        columns: &[Vec<f64>],
    ) -> Option<Vec<LogLikelihood>> {
        let (predictor, errors, freedom) = fit(outcome, columns);
        // The weights of reweighted least squares are above the second derivative, and would claim too much.
        let room = freedom.value * errors.scale * errors.scale;
        let second = |row: usize| {
            let square = (outcome.values[row] - predictor[row]).powi(2);
            outcome.weights[row] * (freedom.value + 1.0) * (room - square) / (room + square).powi(2)
        };
        let mean =
            (0..predictor.len()).map(second).sum::<f64>() / outcome.weights.iter().sum::<f64>();
        let term = |(row, &at)| {
            let LogLikelihood { value, score, .. } = errors.term(row, at, freedom);
            LogLikelihood::new(value, score, outcome.weights[row] * mean.max(0.1 / room))
        };
        Some(predictor.iter().enumerate().map(term).collect())
    }

    fn predict(&self, _: &Study, outcome: &CodedOutcome, columns: &[Vec<f64>]) -> Option<Vec<f64>> {
        Some(fit(outcome, columns).0)
    }

    fn start<'a>(
        &self,
        study: &'a Study,
        outcome: &'a CodedOutcome,
    ) -> Box<dyn LikelihoodChain + 'a> {
        let samples: f64 = outcome.weights.iter().sum();
        let mut chain = Weights {
            errors: Errors { outcome, scale: 1.0 },
            freedom: Parameter::from_log(FIRST_FREEDOM.ln()),
            samples,
            weights: outcome.weights.clone(),
            weighted_response: outcome.values.clone(),
            squares: 0.0,
        };
        let columns = null_columns(study).unwrap_or_else(|_| vec![vec![1.0; outcome.values.len()]]);
        let (predictor, scale) = robust_fit(outcome, &columns);
        chain.errors.scale = scale;
        chain.reweigh(&predictor, |shape| shape);
        Box::new(chain)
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
        let (errors, freedom) =
            (Errors { outcome, scale }, Parameter::from_log(FIRST_FREEDOM.ln()));
        predictor =
            climb(columns, &mut coefficients, |_| 0.0, |row, at| errors.term(row, at, freedom));
        scale = robust_sd(outcome.values.iter().zip(&predictor).map(|(value, at)| value - at))
            .max(1e-3);
    }
    (predictor, scale)
}

/// The same at the scale and the degrees of freedom that the chain will find, roughly.
fn fit<'a>(outcome: &'a CodedOutcome, columns: &[Vec<f64>]) -> (Vec<f64>, Errors<'a>, Parameter) {
    let ((predictor, start), total) =
        (robust_fit(outcome, columns), outcome.weights.iter().sum::<f64>());
    let profile = |log: f64| {
        let (mut errors, freedom) = (Errors { outcome, scale: start }, Parameter::from_log(log));
        for _ in 0..8 {
            let squares = predictor
                .iter()
                .enumerate()
                .map(|(row, &at)| errors.term(row, at, freedom).score * (outcome.values[row] - at));
            errors.scale = (errors.scale * (squares.sum::<f64>() / total).sqrt()).max(1e-3);
        }
        (errors.log_posterior(&predictor, log) - total * errors.scale.ln(), errors, freedom)
    };
    let best =
        (1..=7).map(|step| profile(0.55 * f64::from(step))).max_by(|a, b| a.0.total_cmp(&b.0));
    let (_, errors, freedom) = best.expect("there are steps");
    let mut coefficients = Vec::new();
    let climbs = (0..8).map(|_| {
        climb(columns, &mut coefficients, |_| 0.0, |row, at| errors.term(row, at, freedom))
    });
    (climbs.last().unwrap_or(predictor), errors, freedom)
}

struct Errors<'a> {
    outcome: &'a CodedOutcome,
    scale: f64,
}

impl Density for Errors<'_> {
    const RANGE: RangeInclusive<f64> = 0.0..=6.0;

    #[inline]
    fn term(&self, row: usize, predictor: f64, freedom: Parameter) -> LogLikelihood {
        let (residual, room) =
            (self.outcome.values[row] - predictor, freedom.value * self.scale * self.scale);
        let weight = (freedom.value + 1.0) / (room + residual * residual);
        let value = -(freedom.value + 1.0) / 2.0 * (1.0 + residual * residual / room).ln();
        LogLikelihood::new(value, weight * residual, weight).times(self.outcome.weights[row])
    }

    fn rest(&self, Parameter { value, log }: Parameter) -> f64 {
        let each = ln_gamma((value + 1.0) / 2.0) - ln_gamma(value / 2.0) - log / 2.0;
        self.outcome.weights.iter().sum::<f64>() * each + 2.0 * log - PRIOR_RATE * value
    }
}

struct Weights<'a> {
    errors: Errors<'a>,
    freedom: Parameter,
    samples: f64,
    weights: Vec<f64>,
    weighted_response: Vec<f64>,
    squares: f64,
}

impl Weights<'_> {
    /// `gamma` draws with rate one and the shape that it is given.
    fn reweigh(&mut self, predictor: &[f64], mut gamma: impl FnMut(f64) -> f64) {
        let (Errors { outcome, scale }, freedom) = (&self.errors, self.freedom.value);
        self.squares = 0.0;
        for (row, (&value, at)) in outcome.values.iter().zip(predictor).enumerate() {
            let rate = (freedom + ((value - at) / scale).powi(2)) / 2.0;
            self.weights[row] = gamma(outcome.weights[row] * (freedom + 1.0) / 2.0) / rate;
            self.weighted_response[row] = self.weights[row] * value;
            self.squares += self.weighted_response[row] * value;
        }
    }
}

impl LikelihoodChain for Weights<'_> {
    fn working(&self) -> Option<Working<'_>> {
        Some(
            Working::new(&self.weights, &self.weighted_response)
                .with_unknown_variance(self.squares, self.samples),
        )
    }

    fn update_given(&mut self, predictor: &[f64], residual_sd: f64, rng: &mut ChainRng) {
        self.errors.scale = residual_sd;
        // Its posterior is narrow when the tails are heavy, and as wide as its prior when they are not.
        let mut height = self.errors.log_likelihood(predictor, self.freedom);
        for step in [(7.0 / self.samples.sqrt()).min(1.0), 1.5] {
            height = self.errors.walk(predictor, &mut self.freedom, height, |_| step, rng);
        }
        self.reweigh(predictor, |shape| {
            Gamma::new(shape, 1.0).map_or(0.0, |gamma| rng.sample(gamma))
        });
    }

    fn parameters(&self, residual_sd: f64, report: &mut dyn FnMut(&str, f64)) {
        report("sigma", residual_sd * self.errors.outcome.unit);
        report("degrees_of_freedom", self.freedom.value);
    }
}
