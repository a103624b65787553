//! An outcome with two values, by logistic regression. Polya-Gamma weights make it Gaussian.

use std::sync::Arc;

use hdmed_ising::{ChainRng, Coin};
use hdmed_regression::{
    LogLikelihood, climb, dot, draw_polya_gamma, draw_polya_gamma_of_shape, exponentiate,
    fit_logistic, rough,
};
use hdmed_study::{Adjustment, Error, ExtraColumn, Notes, Study, UsedIn, WarningKind};

use super::conditional::Conditional;
use crate::arms::warn_of_few_events;
use crate::chain::LikelihoodChain;
use crate::coded::CodedOutcome;
use crate::contrast::Contrast;
use crate::density::{BLOCK, LARGE};
use crate::scales::Scales;
use crate::traits::{Likelihood, NullOutcomes, Uses};
use crate::working::{Working, prior_precision};

/// Above this risk, a product of odds ratios is no longer a good proxy for the natural effects.
const RARE: f64 = 0.1;

pub(super) struct Binary;

impl Likelihood for Binary {
    fn name(&self) -> &str {
        "binary"
    }

    fn scales(&self) -> Scales {
        Scales::linked("logistic", "log-odds").with_ratio("odds ratio").with_difference("risk")
    }

    fn uses(&self) -> Uses {
        Uses { weights: true, case_control: true, ..Uses::default() }
    }

    fn extra_columns(&self) -> Vec<ExtraColumn> {
        vec![ExtraColumn::MATCHED_SET]
    }

    fn in_place_for(&self, study: &Study) -> Option<Arc<dyn Likelihood>> {
        study.extra(ExtraColumn::MATCHED_SET).map(|_| Arc::new(Conditional) as _)
    }

    fn code(&self, study: &Study) -> Result<CodedOutcome, Error> {
        CodedOutcome::events(study.outcome())
    }

    fn review(&self, study: &Study, _: &Contrast, notes: &mut Notes) -> Result<(), Error> {
        let events = self.code(study)?.values;
        warn_if_common(study, &events, notes);
        warn_of_few_events(study, &events, notes);
        warn_of_separation(study, &events, notes)
    }

    fn regress(
        &self,
        study: &Study,
        outcome: &CodedOutcome,
        columns: &[Vec<f64>],
    ) -> Option<Vec<LogLikelihood>> {
        let predictor = self.predict(study, outcome, columns)?;
        Some(predictor.iter().enumerate().map(|(row, &at)| term(outcome, row, at)).collect())
    }

    fn predict(&self, _: &Study, outcome: &CodedOutcome, columns: &[Vec<f64>]) -> Option<Vec<f64>> {
        let mut coefficients = Vec::new();
        (0..8)
            .map(|_| {
                climb(columns, &mut coefficients, prior_precision, |row, at| term(outcome, row, at))
            })
            .last()
    }

    fn start<'a>(&self, _: &'a Study, outcome: &'a CodedOutcome) -> Box<dyn LikelihoodChain + 'a> {
        Box::new(PolyaGamma::new(outcome))
    }

    /// Shuffled residuals would not be 0 or 1, so events are drawn from their fitted risks.
    fn null_outcomes(&self, study: &Study) -> Result<NullOutcomes, Error> {
        let log_odds = fit_log_odds(study, &self.code(study)?.values, 1.0)?;
        Ok(Box::new(move |rng| {
            log_odds
                .iter()
                .map(|&log_odds| f64::from(Coin::default().toss(log_odds, rng)))
                .collect()
        }))
    }
}

struct PolyaGamma<'a> {
    outcome: &'a CodedOutcome,
    weights: Vec<f64>,
    /// The events less one half, times the samples' own weights.
    centred_events: Vec<f64>,
    is_weighted: bool,
    /// One for an event, and otherwise minus one.
    signs: rough::Column,
}

impl<'a> PolyaGamma<'a> {
    /// Starts from the mean weights at even odds.
    fn new(outcome: &'a CodedOutcome) -> Self {
        Self {
            outcome,
            is_weighted: outcome.weights.iter().any(|&weight| weight != 1.0),
            weights: outcome.weights.iter().map(|weight| 0.25 * weight).collect(),
            centred_events: outcome
                .values
                .iter()
                .zip(&outcome.weights)
                .map(|(event, weight)| weight * (event - 0.5))
                .collect(),
            signs: outcome.values.iter().map(|event| 2.0 * event - 1.0).collect(),
        }
    }
}

impl LikelihoodChain for PolyaGamma<'_> {
    fn working(&self) -> Option<Working<'_>> {
        Some(Working::new(&self.weights, &self.centred_events))
    }

    fn update(&mut self, predictor: &[f64], rng: &mut ChainRng) {
        for ((weight, &log_odds), &shape) in
            self.weights.iter_mut().zip(predictor).zip(&self.outcome.weights)
        {
            *weight = if shape == 1.0 {
                draw_polya_gamma(log_odds, rng)
            } else {
                draw_polya_gamma_of_shape(shape, log_odds, rng)
            };
        }
    }

    fn error_sd(&self, _: f64) -> f64 {
        std::f64::consts::PI / 3_f64.sqrt()
    }

    #[inline]
    fn term(&self, row: usize, log_odds: f64) -> Option<LogLikelihood> {
        Some(term(self.outcome, row, log_odds))
    }

    fn log_likelihood(&self, predictor: &[f64]) -> f64 {
        if predictor.len() >= LARGE {
            let weights = self.is_weighted.then_some(&self.outcome.weights[..]);
            return rough::sum_of_terms(
                predictor,
                [&self.signs],
                weights,
                #[inline(always)]
                |at, [sign]| (sign * at - at.abs()) / 2.0 - rough::ln_1p(rough::exp(-at.abs())),
            );
        }
        if self.is_weighted {
            return predictor
                .iter()
                .enumerate()
                .map(|(row, &at)| term(self.outcome, row, at).value)
                .sum();
        }
        // One logarithm serves a whole block, since each factor is between one and two.
        let (mut sum, mut room) = (0.0, [0.0; BLOCK]);
        for (block, events) in predictor.chunks(BLOCK).zip(self.centred_events.chunks(BLOCK)) {
            let small = &mut room[..block.len()];
            small.iter_mut().zip(block).for_each(|(small, at)| *small = -at.abs());
            sum += dot(events, block) + dot(small, &[0.5; BLOCK]);
            exponentiate(small);
            let ((eights, rest), mut products) = (small.as_chunks::<8>(), [1.0; 8]);
            for factors in eights {
                (0..8).for_each(|lane| products[lane] *= 1.0 + factors[lane]);
            }
            sum -= rest.iter().map(|small| 1.0 + small).chain(products).product::<f64>().ln();
        }
        sum
    }

    fn mean(&self, predictor: f64) -> f64 {
        risk(predictor)
    }

    fn means(&self, predictors: &mut [f64]) {
        predictors.iter_mut().for_each(|at| *at = -*at);
        exponentiate(predictors);
        predictors
            .iter_mut()
            .for_each(|odds_against| *odds_against = (1.0 + *odds_against).recip());
    }
}

#[inline]
fn term(outcome: &CodedOutcome, row: usize, log_odds: f64) -> LogLikelihood {
    let centred_event = outcome.values[row] - 0.5;
    let small = (-log_odds.abs()).exp();
    let value = centred_event * log_odds - log_odds.abs() / 2.0 - (1.0 + small).ln();
    let rarer = small / (1.0 + small);
    LogLikelihood::new(
        value,
        centred_event - (0.5 - rarer).copysign(log_odds),
        rarer * (1.0 - rarer),
    )
    .times(outcome.weights[row])
}

fn risk(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

/// The log-odds of each 0/1 event at the posterior mode of its regression on the exposure and the
/// covariates, under the priors times `strength`.
fn fit_log_odds(study: &Study, events: &[f64], strength: f64) -> Result<Vec<f64>, Error> {
    let adjustment = Adjustment::new(study, UsedIn::OutcomeModel)?;
    let precision = |position| strength * prior_precision(position);
    Ok(fit_logistic(adjustment.projection().columns(), events, precision))
}

fn warn_if_common(study: &Study, events: &[f64], notes: &mut Notes) {
    let risk = match study.weights().map(|weights| weights.as_slice()) {
        Some(weights) => dot(weights, events) / weights.iter().sum::<f64>(),
        None => events.iter().sum::<f64>() / events.len() as f64,
    };
    // How common a case-control sample makes the outcome says nothing of the population.
    if risk > RARE && !notes.has_warning(WarningKind::CaseControl) {
        let message = format!(
            "The outcome is not rare ({:.0}% of samples), so the conditional odds ratios and the pathways' effects on the log-odds \
             only approximate the natural effects. In a cohort, report the marginal odds ratios or the risk differences, which do not need a rare outcome; \
             but if cases were sampled on purpose, say so (`case_control`).",
            100.0 * risk
        );
        notes.warn(WarningKind::CommonOutcome, message);
    }
}

fn warn_of_separation(study: &Study, events: &[f64], notes: &mut Notes) -> Result<(), Error> {
    // Almost without a prior, only separation drives a fitted risk to within 1e-7 of 0 or 1.
    let by_adjustment =
        fit_log_odds(study, events, 1e-9)?.iter().any(|log_odds| log_odds.abs() > 16.0);
    let by_metabolite =
        study.metabolites().iter().find(|metabolite| separates(metabolite.as_slice(), events));
    let cause = by_metabolite.map(|metabolite| format!("Metabolite {} predicts", metabolite.id()));
    if let Some(cause) =
        cause.or(by_adjustment.then(|| "The exposure and covariates predict".to_owned()))
    {
        let message = format!(
            "{cause} {} all but perfectly in some or all samples (separation). The size of the odds ratios then comes \
             from the priors and not from the data; rely on the risk differences.",
            study.outcome().name()
        );
        notes.warn(WarningKind::Separation, message);
    }
    Ok(())
}

fn separates(values: &[f64], events: &[f64]) -> bool {
    let mut ranges = [(f64::INFINITY, f64::NEG_INFINITY); 2];
    values.iter().zip(events).all(|(&value, &event)| {
        let range = &mut ranges[usize::from(event > 0.5)];
        *range = (range.0.min(value), range.1.max(value));
        ranges[0].1 < ranges[1].0 || ranges[1].1 < ranges[0].0
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_studys_log_likelihood_is_the_sum_of_its_terms() {
        let wave = |rate: f64| (0..LARGE + 7).map(move |row| (rate * row as f64).sin());
        let predictor = Vec::from_iter(wave(1.0).map(|own| 6.0 * own));
        for is_weighted in [false, true] {
            let mut outcome =
                CodedOutcome::new(wave(2.0).map(|own| f64::from(own > 0.5)).collect(), 1.0);
            if is_weighted {
                outcome.weights = wave(3.0).map(|own| 1.5 + own).collect();
            }
            let chain = PolyaGamma::new(&outcome);
            let exact: f64 =
                predictor.iter().enumerate().map(|(row, &at)| term(&outcome, row, at).value).sum();
            assert!((chain.log_likelihood(&predictor) / exact - 1.0).abs() < 1e-7, "{is_weighted}");
        }
    }
}
