//! An outcome with two values, by logistic regression.
//!
//! It also has Polya-Gamma latent variables, for an outcome model that cannot take exact steps.

use std::sync::Arc;

use hdmed_ising::{ChainRng, Coin};
use hdmed_regression::{
    LogLikelihood, dot, draw_polya_gamma, draw_polya_gamma_of_shape, exponentiate, fit_logistic,
    single_precision,
};
use hdmed_study::{Adjustment, Error, ExtraColumn, Notes, Study, UsedIn, WarningKind};

use super::conditional::Conditional;
use crate::arms::warn_of_few_events;
use crate::chain::LikelihoodChain;
use crate::coded::CodedOutcome;
use crate::contrast::Contrast;
use crate::rows::{LOGISTIC_SD, Rows};
use crate::scales::Scales;
use crate::traits::{Likelihood, NullOutcomes, Uses};
use crate::working::{AdjustmentPrior, Working};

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

    fn start<'a>(&self, _: &'a Study, outcome: &'a CodedOutcome) -> Box<dyn LikelihoodChain + 'a> {
        Box::new(Logistic::new(outcome))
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

struct Logistic<'a> {
    /// One for an event, and otherwise minus one.
    signs: Rows<1>,
    outcome: &'a CodedOutcome,
    polya_gamma: Vec<f64>,
    /// The events less one half, times the samples' own weights.
    centred_events: Vec<f64>,
}

impl<'a> Logistic<'a> {
    /// The latent variables start at their means for even odds.
    fn new(outcome: &'a CodedOutcome) -> Self {
        let CodedOutcome { values, weights, .. } = outcome;
        Self {
            signs: Rows::new(weights, |row| [2.0 * values[row] - 1.0]),
            outcome,
            polya_gamma: weights.iter().map(|weight| 0.25 * weight).collect(),
            centred_events: values
                .iter()
                .zip(weights)
                .map(|(event, weight)| weight * (event - 0.5))
                .collect(),
        }
    }
}

#[inline(always)]
fn term(log_odds: f32, [sign]: [f32; 1]) -> [f32; 3] {
    let [log_chance, chance, rest] = single_precision::logistic(sign * log_odds);
    [log_chance, sign * rest, chance * rest]
}

impl LikelihoodChain for Logistic<'_> {
    fn term(&self, row: usize, log_odds: f64) -> Option<LogLikelihood> {
        Some(self.signs.one(row, log_odds, term))
    }

    #[expect(
        clippy::redundant_closure,
        reason = "only a closure is sure to be inlined into the vector code"
    )]
    fn log_density(&mut self, predictor: &[f64], scores: Option<&mut [f32]>) -> f64 {
        self.signs.sum(
            predictor,
            scores,
            #[inline(always)]
            |at, values| term(at, values),
        )
    }

    fn working(&self) -> Option<Working<'_>> {
        Some(Working::new(&self.polya_gamma, &self.centred_events))
    }

    fn update(&mut self, predictor: &[f64], rng: &mut ChainRng) {
        for ((latent, &log_odds), &shape) in
            self.polya_gamma.iter_mut().zip(predictor).zip(&self.outcome.weights)
        {
            *latent = if shape == 1.0 {
                draw_polya_gamma(log_odds, rng)
            } else {
                draw_polya_gamma_of_shape(shape, log_odds, rng)
            };
        }
    }

    fn error_sd(&self, _: f64) -> f64 {
        LOGISTIC_SD
    }

    fn means(&self, people: &mut [[f64; 3]]) {
        let values = people.as_flattened_mut();
        values.iter_mut().for_each(|log_odds| *log_odds = -*log_odds);
        exponentiate(values);
        values.iter_mut().for_each(|odds_against| *odds_against = (1.0 + *odds_against).recip());
    }
}

/// The log-odds of each 0/1 event at the posterior mode of its regression on the exposure and the
/// covariates, under the priors times `strength`.
fn fit_log_odds(study: &Study, events: &[f64], strength: f64) -> Result<Vec<f64>, Error> {
    let adjustment = Adjustment::new(study, UsedIn::OutcomeModel)?;
    let precision = |position| strength * AdjustmentPrior::Weak.precision(position);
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
             from the priors and not from the data; rely on the risk differences, if the design gives any.",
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
