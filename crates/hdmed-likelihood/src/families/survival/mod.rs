//! A time to an event, by a Weibull accelerated failure time model with right censoring.

mod assessment;

mod restricted_mean;
mod weibull;

use hdmed_study::{Error, ExtraColumn, Notes, Scale, Study, Text};

use super::times::{self, curves, entries, events, horizon, late_entry};
use crate::assessment::{Comparison, Fitted};
use crate::chain::LikelihoodChain;
use crate::coded::CodedOutcome;
use crate::contrast::Contrast;
use crate::mode::Mode;
use crate::scales::Scales;
use crate::shuffle::Shuffle;
use crate::traits::{Likelihood, NullStudies, Uses};
use crate::working::AdjustmentPrior;
use weibull::Weibull;

pub(super) struct Survival;

impl Likelihood for Survival {
    fn name(&self) -> &str {
        "survival"
    }

    fn scales(&self) -> Scales {
        Scales::linked("Weibull accelerated failure time", "log time")
            .with_ratio("time ratio")
            .with_inverse_ratio("hazard ratio", "shape")
            .with_difference("restricted mean survival")
            .with_scores("as a log-rank score")
    }

    fn scales_for(&self, study: &Study) -> Scales {
        times::up_to_horizon(self.scales(), study)
    }

    fn uses(&self) -> Uses {
        Uses { weights: true, ..Uses::default() }
    }

    fn extra_columns(&self) -> Vec<ExtraColumn> {
        vec![ExtraColumn::EVENT, ExtraColumn::ENTRY]
    }

    fn adjustment_prior(&self) -> AdjustmentPrior {
        AdjustmentPrior::FlatIntercept
    }

    fn linear_outcome(&self, study: &Study) -> Option<Vec<f64>> {
        study.events().map(|_| curves::log_rank_scores(study))
    }

    /// Log times, scaled by the Weibull's fit without metabolites, on which the prior of the shape is centred.
    fn code(&self, study: &Study) -> Result<CodedOutcome, Error> {
        times::check(study, self.name())?;
        let logs = log_times(study);
        let Some(plain) = Scale::standard(&logs) else {
            return Err(Error::unusable_column(
                "outcome",
                study.outcome().name(),
                format!("every time in '{}' is the same, or zero", study.outcome().name()),
            ));
        };
        let first = CodedOutcome::new(plain.apply_all(&logs), plain.unit);
        let mut weibull = Weibull::new(study, &first);
        Mode::without_metabolites(&mut weibull, study);
        let scale = weibull.unit();
        Ok(CodedOutcome::new(
            first.values.iter().map(|value| value / scale).collect(),
            plain.unit * scale,
        ))
    }

    fn review(&self, study: &Study, _: &Contrast, notes: &mut Notes) -> Result<(), Error> {
        times::review(study, notes);
        let times = study.outcome().as_slice();
        let zeros = times.iter().filter(|&&time| time == 0.0).count();
        if zeros > 0 {
            notes.method(Text::quoting(|audience| {
let time = audience.aside(format_args!("{}: ", in_place_of_zero(times)));
format!("Times of 0, in {zeros} of the samples, were fitted as {time}half the shortest other time.")}));
        }
        if entries(study).is_some() {
            let outcome = self.code(study)?;
            let mut weibull = Weibull::new(study, &outcome);
            let mode = Mode::without_metabolites(&mut weibull, study);
            late_entry::review(
                study,
                |row, time| weibull.cumulative_hazard(mode.predictor[row], time),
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
        Box::new(Weibull::new(study, outcome).up_to(horizon(study)))
    }

    /// Each residual of log time is shuffled together with its event.
    fn null_studies(&self, study: &Study) -> Result<NullStudies, Error> {
        if entries(study).is_some() {
            return Err(Error::incompatible(
                "`permutations`",
                "`entry`",
                "shuffled outcomes would not keep that design",
            ));
        }
        let (outcome, shuffle) = (self.code(study)?, Shuffle::new(study.exposure()));
        let mut weibull = Weibull::new(study, &outcome);
        let mode = Mode::without_metabolites(&mut weibull, study);
        let unit = outcome.unit * weibull.unit();
        let fitted: Vec<_> = mode.predictor.iter().map(|at| at * unit).collect();
        let (logs, events) = (log_times(study), events(study).to_vec());
        Ok(Box::new(move |study, rng| {
            let donors = shuffle.donors(rng);
            study.set_outcome(
                Shuffle::residuals(&logs, &fitted, &donors).into_iter().map(f64::exp).collect(),
            )?;
            study.set_events(donors.iter().map(|&donor| events[donor]).collect())
        }))
    }

    fn assess(&self, fitted: &Fitted<'_>, notes: &mut Notes) -> Option<Comparison> {
        let mut weibull = Weibull::new(fitted.study, fitted.outcome);
        weibull.set_free_parameters(&[-(fitted.parameters.first()? * fitted.outcome.unit).ln()]);
        let hazard = |row: usize, time: f64| weibull.cumulative_hazard(fitted.predictor[row], time);
        assessment::warn_of_misfit(fitted, &hazard, notes);
        Some(curves::beside_kaplan_meier(fitted, hazard))
    }
}

/// A time of zero is one that was shorter than the clock could tell.
fn in_place_of_zero(times: &[f64]) -> f64 {
    times.iter().copied().filter(|&time| time > 0.0).fold(f64::MAX, f64::min) / 2.0
}

fn log_times(study: &Study) -> Vec<f64> {
    let times = study.outcome().as_slice();
    let least = in_place_of_zero(times);
    times.iter().map(|time| time.max(least).ln()).collect()
}
