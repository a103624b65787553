//! Matched sets of cases and controls, by conditional logistic regression.
//!
//! The design has centred every column within the sets, and holds the intercept at zero.

mod set;

use hdmed_regression::LogLikelihood;
use hdmed_study::Strata;
use hdmed_study::{Error, ExtraColumn, Notes, Study, UsedIn};

use crate::arms::warn_of_few_events;
use crate::chain::LikelihoodChain;
use crate::coded::CodedOutcome;
use crate::contrast::Contrast;
use crate::mode::Mode;
use crate::rows::LOGISTIC_SD;
use crate::scales::Scales;
use crate::traits::Likelihood;
use set::{MOST_OF_THE_RARER, Set};

pub(super) struct Conditional;

impl Likelihood for Conditional {
    fn name(&self) -> &str {
        "binary"
    }

    fn scales(&self) -> Scales {
        Scales::linked("conditional logistic", "log-odds")
            .with_ratio("odds ratio")
            .with_scores("less its matched set's mean")
    }

    fn extra_columns(&self) -> Vec<ExtraColumn> {
        vec![ExtraColumn::MATCHED_SET]
    }

    fn linear_outcome(&self, study: &Study) -> Option<Vec<f64>> {
        let mut events = CodedOutcome::events(study.outcome()).ok()?.values;
        strata(study).centre(&mut events, |_| 1.0);
        Some(events)
    }

    fn code(&self, study: &Study) -> Result<CodedOutcome, Error> {
        let outcome = CodedOutcome::events(study.outcome())?;
        if let Some(set) =
            sets(study, &outcome).into_iter().find(|set| set.chosen > MOST_OF_THE_RARER)
        {
            let message = format!(
                "the set of sample '{}' has over {MOST_OF_THE_RARER} cases and as many controls; strata so large are better adjusted for \
                 (`covariates`, `categorical`, `case_control`)",
                study.sample_ids()[set.rows[0]]
            );
            return Err(Error::unusable_column(
                "matched_set",
                study.extra(ExtraColumn::MATCHED_SET).map_or("", |own| own.name()),
                message,
            ));
        }
        Ok(outcome)
    }

    fn review(&self, study: &Study, _: &Contrast, notes: &mut Notes) -> Result<(), Error> {
        warn_of_few_events(study, &self.code(study)?.values, notes);
        Ok(())
    }

    fn regress(
        &self,
        study: &Study,
        outcome: &CodedOutcome,
        columns: &[Vec<f64>],
    ) -> Option<Vec<LogLikelihood>> {
        let predictor = self.predict(study, outcome, columns)?;
        Some(Mode { coefficients: Vec::new(), predictor }.terms(&Sets(sets(study, outcome))))
    }

    fn predict(
        &self,
        study: &Study,
        outcome: &CodedOutcome,
        columns: &[Vec<f64>],
    ) -> Option<Vec<f64>> {
        let (strata, mut columns) = (strata(study), columns.to_vec());
        columns.iter_mut().for_each(|column| strata.centre(column, |_| 1.0));
        Some(
            Mode::new(&mut Sets(sets(study, outcome)), &columns, &|place| {
                self.adjustment_prior().precision(place)
            })
            .predictor,
        )
    }

    fn start<'a>(
        &self,
        study: &'a Study,
        outcome: &'a CodedOutcome,
    ) -> Box<dyn LikelihoodChain + 'a> {
        Box::new(Sets(sets(study, outcome)))
    }
}

fn strata(study: &Study) -> Strata {
    Strata::new(
        study.extra(ExtraColumn::MATCHED_SET).map_or(&[], |own| own.as_slice()),
        UsedIn::OutcomeModel,
    )
}

fn sets(study: &Study, outcome: &CodedOutcome) -> Vec<Set> {
    strata(study).rows.into_iter().map(|rows| Set::new(rows, &outcome.values)).collect()
}

struct Sets(Vec<Set>);

impl LikelihoodChain for Sets {
    fn is_exact(&self) -> bool {
        true
    }

    fn expand(&self, predictor: &[f64], each: &mut dyn FnMut(usize, LogLikelihood)) {
        self.0.iter().for_each(|set| set.expand(predictor, each));
    }

    fn log_density(&mut self, predictor: &[f64], scores: Option<&mut [f32]>) -> f64 {
        if let Some(scores) = scores {
            let mut sum = 0.0;
            self.expand(predictor, &mut |row, term| {
                (scores[row], sum) = (term.score as f32, sum + term.value)
            });
            return sum;
        }
        self.0.iter().map(|set| set.log_likelihood(predictor)).sum()
    }

    fn error_sd(&self, _: f64) -> f64 {
        LOGISTIC_SD
    }
}
