//! A time to an event, by Cox's proportional hazards model.

mod baseline;
mod proportionality;
mod risk_sets;

use hdmed_ising::ChainRng;
use hdmed_regression::{LogLikelihood, dot};
use hdmed_study::{Error, ExtraColumn, Notes, Study};

use self::baseline::Baseline;
use self::risk_sets::{RiskSets, Sums};
use super::survival::Survival;
use super::times::{self, curves, entries, events, horizon, late_entry};
use crate::assessment::{Comparison, Fitted};
use crate::chain::LikelihoodChain;
use crate::coded::CodedOutcome;
use crate::contrast::Contrast;
use crate::mode::Mode;
use crate::rows::LOG_EXPONENTIAL_SD;
use crate::scales::Scales;
use crate::traits::{Likelihood, NullStudies, Uses};
use crate::working::AdjustmentPrior;

pub(super) struct Cox;

impl Likelihood for Cox {
    fn name(&self) -> &str {
        "cox"
    }

    fn scales(&self) -> Scales {
        Scales::linked("Cox proportional hazards", "log hazard")
            .with_ratio("hazard ratio")
            .with_difference("risk")
            .with_second_difference("restricted mean survival")
            .with_scores("as a martingale residual")
    }

    fn scales_for(&self, study: &Study) -> Scales {
        times::up_to_horizon(self.scales(), study)
    }

    fn uses(&self) -> Uses {
        Uses { weights: true, ..Uses::default() }
    }

    fn extra_columns(&self) -> Vec<ExtraColumn> {
        vec![ExtraColumn::EVENT, ExtraColumn::ENTRY, ExtraColumn::STRATA]
    }

    fn adjustment_prior(&self) -> AdjustmentPrior {
        AdjustmentPrior::FlatIntercept
    }

    fn linear_outcome(&self, study: &Study) -> Option<Vec<f64>> {
        times::check(study, self.name()).ok()?;
        let none = vec![0.0; study.sample_ids().len()];
        let likelihood = PartialLikelihood::new(study, &vec![1.0; none.len()]);
        Some(
            Mode { coefficients: Vec::new(), predictor: none }
                .terms(&likelihood)
                .iter()
                .map(|term| term.score)
                .collect(),
        )
    }

    fn code(&self, study: &Study) -> Result<CodedOutcome, Error> {
        times::check(study, self.name())?;
        Ok(CodedOutcome::new(events(study).to_vec(), 1.0))
    }

    fn review(&self, study: &Study, _: &Contrast, notes: &mut Notes) -> Result<(), Error> {
        times::review(study, notes);
        if entries(study).is_some() {
            let mut likelihood = PartialLikelihood::new(study, &self.code(study)?.weights);
            let predictor = Mode::without_metabolites(&mut likelihood, study).predictor;
            let (sets, sums) = (&likelihood.sets, likelihood.sets.sums(&predictor));
            late_entry::review(
                study,
                |row, time| sets.cumulative_hazard(&sums, row, time) * predictor[row].exp(),
                notes,
            );
        }
        Ok(())
    }

    fn start<'a>(
        &self,
        study: &'a Study,
        outcome: &'a CodedOutcome,
    ) -> Box<dyn LikelihoodChain + 'a> {
        Box::new(PartialLikelihood::new(study, &outcome.weights))
    }

    /// Only the order of the times counts, so a Weibull's shuffled residuals serve.
    fn null_studies(&self, study: &Study) -> Result<NullStudies, Error> {
        Survival.null_studies(study)
    }

    fn assess(&self, fitted: &Fitted<'_>, notes: &mut Notes) -> Option<Comparison> {
        let sets = RiskSets::new(fitted.study, &fitted.outcome.weights);
        let sums = sets.sums(fitted.predictor);
        proportionality::warn_if_not(fitted, &sets, &sums, notes);
        Some(curves::beside_kaplan_meier(fitted, |row, time| {
            sets.cumulative_hazard(&sums, row, time) * fitted.predictor[row].exp()
        }))
    }
}

/// The partial likelihood says nothing of the intercept, but its diagonal curvature needs one to stand for the means of the risk
/// sets. So the intercept gets a normal distribution of its own, under which the events' mean predictor is near zero. With
/// its flat prior that integrates to a constant, and changes no other parameter's posterior.
struct PartialLikelihood {
    sets: RiskSets,
    sums: Sums,
    baseline: Baseline,
    /// The predictors that the sums and the baseline's posterior are for.
    summed_for: Option<Fingerprint>,
    conditioned_on: Option<Fingerprint>,
}

/// A few rows of a predictor, which tell one draw from another, as every draw has its own intercept and slopes.
type Fingerprint = [f64; 8];

fn fingerprint(predictor: &[f64]) -> Fingerprint {
    std::array::from_fn(|part| predictor[part * predictor.len() / 8])
}

impl PartialLikelihood {
    fn new(study: &Study, weights: &[f64]) -> Self {
        let sets = RiskSets::new(study, weights);
        Self {
            sums: Sums::default(),
            summed_for: None,
            conditioned_on: None,
            baseline: Baseline::new(&sets, horizon(study)),
            sets,
        }
    }

    fn mean_of_events(&self, predictor: &[f64]) -> f64 {
        dot(&self.sets.events, predictor) / self.sets.event_count
    }
}

impl LikelihoodChain for PartialLikelihood {
    fn is_exact(&self) -> bool {
        true
    }

    /// The curvature is each person's expected number of events.
    fn expand(&self, predictor: &[f64], each: &mut dyn FnMut(usize, LogLikelihood)) {
        let (sums, mean) = (self.sets.sums(predictor), self.mean_of_events(predictor));
        for (row, (expected, event)) in self.sets.expected(&sums).zip(&self.sets.events).enumerate()
        {
            each(row, LogLikelihood::new(0.0, event * (1.0 - mean) - expected, expected));
        }
    }

    fn log_density(&mut self, predictor: &[f64], scores: Option<&mut [f32]>) -> f64 {
        let (denominators, mean) =
            (self.sets.update(predictor, &mut self.sums), self.mean_of_events(predictor));
        self.summed_for = Some(fingerprint(predictor));
        if let Some(scores) = scores {
            self.sets.accumulate(&mut self.sums);
            for (score, (expected, event)) in
                scores.iter_mut().zip(self.sets.expected(&self.sums).zip(&self.sets.events))
            {
                *score = (event * (1.0 - mean) - expected) as f32;
            }
        }
        self.sets.event_count * (mean - mean * mean / 2.0) - denominators
    }

    /// With strong effects the risk sets differ in their mean predictor, as the baseline hazard takes up much of its size.
    fn needs_stretching(&self) -> bool {
        true
    }

    fn error_sd(&self, _: f64) -> f64 {
        LOG_EXPONENTIAL_SD
    }

    fn prepare_means(&mut self, predictor: &[f64], rng: &mut ChainRng) {
        // As a rule the draw is the last one again, or the proposal that has just been evaluated.
        let wanted = Some(fingerprint(predictor));
        if self.conditioned_on != wanted {
            if self.summed_for != wanted {
                self.log_density(predictor, None);
            }
            self.baseline.condition_on(&self.sets, &self.sums);
            self.conditioned_on = wanted;
        }
        self.baseline.draw(rng);
    }

    fn means(&self, people: &mut [[f64; 3]]) {
        self.baseline.risks(&self.sets, people);
    }

    fn second_means(&self, people: &mut [[f64; 3]]) {
        self.baseline.restricted_means(&self.sets, people);
    }
}
