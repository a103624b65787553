//! A time to an event, by a Weibull accelerated failure time model with right censoring.

mod assessment;
mod curves;
mod late_entry;
mod restricted_mean;
mod weibull;

use hdmed_regression::LogLikelihood;
use hdmed_study::{Error, ExtraColumn, Notes, Scale, Study, Text, Variable, WarningKind};

use crate::assessment::{Comparison, Fitted};
use crate::chain::LikelihoodChain;
use crate::coded::CodedOutcome;
use crate::contrast::Contrast;
use crate::density::{Density, quantile};
use crate::scales::Scales;
use crate::shuffle::Shuffle;
use crate::traits::{Likelihood, NullStudies, Uses};
use weibull::{Bumps, Weibull};

/// Fewer events than this, or than five for each coefficient that is always fitted, are few.
const FEW_EVENTS: usize = 30;
const HORIZON_SHARE: f64 = 0.9;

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
        // No one is seen from time 0, where a mean would start.
        if entries(study).is_some() {
            return self.scales().without_difference();
        }
        let competing = if !study.notes().settings.competing.is_empty() {
            ", if no competing event could occur"
        } else {
            ""
        };
        self.scales().qualified(&format!("(up to {}{competing})", horizon(study)))
    }

    fn uses(&self) -> Uses {
        Uses { events: true, weights: true, ..Uses::default() }
    }

    fn extra_columns(&self) -> Vec<ExtraColumn> {
        vec![ExtraColumn::EVENT, ExtraColumn::ENTRY]
    }

    fn linear_outcome(&self, study: &Study) -> Option<Vec<f64>> {
        study.events().map(|_| curves::log_rank_scores(study))
    }

    /// Log times, centred and scaled by the Weibull's fit without metabolites, so that the priors
    /// mean the same whatever the unit of time and the shape.
    fn code(&self, study: &Study) -> Result<CodedOutcome, Error> {
        check(study)?;
        let logs = log_times(study);
        let Some(plain) = Scale::standard(&logs) else {
            return Err(Error::unusable_column(
                "outcome",
                study.outcome().name(),
                format!("every time in '{}' is the same, or zero", study.outcome().name()),
            ));
        };
        let first = CodedOutcome::new(plain.apply_all(&logs), plain.unit);
        let mode = Weibull::new(study, &first).null_mode(study);
        let (centre, scale) = (mode.coefficients[0], mode.parameter.value);
        Ok(CodedOutcome::new(
            first.values.iter().map(|value| (value - centre) / scale).collect(),
            plain.unit * scale,
        ))
    }

    fn review(&self, study: &Study, _: &Contrast, notes: &mut Notes) -> Result<(), Error> {
        let (times, name) = (study.outcome().as_slice(), study.outcome().name());
        let count = events(study).iter().filter(|&&event| event == 1.0).count();
        notes.method(format!(
            "{count} of the {} times in {name} ended in the event, and the rest are censored.",
            times.len()
        ));
        let zeros = times.iter().filter(|&&time| time == 0.0).count();
        if zeros > 0 {
            notes.method(Text::quoting(|audience| {
let time = audience.aside(format_args!("{}: ", in_place_of_zero(times)));
format!("Times of 0, in {zeros} of the samples, were fitted as {time}half the shortest other time.")}));
        }
        if count < FEW_EVENTS.max(5 * (study.covariates().len() + 2)) {
            let message = format!(
                "Only {count} of the times in {name} ended in the event. The effects then owe much to the priors and to the Weibull \
                 shape, and only a very strong mediator can be found. Adjust for few covariates."
            );
            notes.warn(WarningKind::FewEvents, message);
        } else if let Some(arm) = crate::arms::without_events(study, events(study)) {
            let message = format!(
                "No time ended in the event where {arm}. The size of the ratios then comes from the priors; rely on the restricted mean survival."
            );
            notes.warn(WarningKind::Separation, message);
        }
        if entries(study).is_some() {
            late_entry::review(study, &self.code(study)?, notes);
        }
        let horizon = horizon(study);
        if times.iter().all(|&time| time < horizon) {
            let message = format!(
                "The horizon {horizon} is beyond every time in {name}, so the restricted mean survival is an extrapolation. Choose an earlier one (`horizon`)."
            );
            notes.warn(WarningKind::Extrapolation, message);
        }
        Ok(())
    }

    fn regress(
        &self,
        study: &Study,
        outcome: &CodedOutcome,
        columns: &[Vec<f64>],
    ) -> Option<Vec<LogLikelihood>> {
        Some(Weibull::new(study, outcome).mode(columns).terms)
    }

    fn predict(
        &self,
        study: &Study,
        outcome: &CodedOutcome,
        columns: &[Vec<f64>],
    ) -> Option<Vec<f64>> {
        let weibull = Weibull::new(study, outcome);
        let mode = weibull.mode(columns);
        Some(mode.predictor.iter().map(|at| at * weibull.unit(mode.parameter)).collect())
    }

    fn start<'a>(
        &self,
        study: &'a Study,
        outcome: &'a CodedOutcome,
    ) -> Box<dyn LikelihoodChain + 'a> {
        Box::new(Bumps::new(study, outcome, horizon(study)))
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
        let weibull = Weibull::new(study, &outcome);
        let mode = weibull.null_mode(study);
        let unit = outcome.unit * weibull.unit(mode.parameter);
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
        let hazards = assessment::Hazards::new(fitted)?;
        hazards.warn_of_misfit(notes);
        Some(hazards.beside_kaplan_meier())
    }
}

fn check(study: &Study) -> Result<(), Error> {
    let Some(events) = study.events() else {
        return Err(Error::MissingColumn {
            likelihood: Survival.name().to_owned(),
            column: ExtraColumn::EVENT,
        });
    };
    study.require_values(study.outcome(), "a time cannot be negative", |time| time >= 0.0)?;
    let requirement = "an event must be 1, or 0 where the time is censored";
    study.require_values(events, requirement, |event| event == 0.0 || event == 1.0)?;
    if !events.as_slice().contains(&1.0) {
        return Err(Error::unusable_column(
            ExtraColumn::EVENT.key,
            events.name(),
            format!(
                "'{}' has no event in any sample used, so nothing can be learnt of the times",
                events.name()
            ),
        ));
    }
    late_entry::check(study)?;
    let chosen = study.horizon().unwrap_or(1.0);
    Error::require(chosen > 0.0 && chosen.is_finite(), "the horizon", "a time above 0", chosen)
}

fn events(study: &Study) -> &[f64] {
    study.events().map_or(&[], Variable::as_slice)
}

fn entries(study: &Study) -> Option<&[f64]> {
    study.extra(ExtraColumn::ENTRY).map(Variable::as_slice)
}

/// By default, a high quantile of the times in all arms, to three digits.
fn horizon(study: &Study) -> f64 {
    study.horizon().unwrap_or_else(|| {
        let mut times = study.outcomes_of_all_arms();
        let time = quantile(times.clone().filter(|&time| time > 0.0), HORIZON_SHARE);
        let rounded = format!("{time:.2e}").parse().unwrap_or(time);
        if times.any(|other| other >= rounded) { rounded } else { time }
    })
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

/// A time in the sampler's units.
fn coded_time(study: &Study, outcome: &CodedOutcome) -> impl Fn(f64) -> f64 + use<> {
    let (centre, unit) = (log_times(study)[0] - outcome.unit * outcome.values[0], outcome.unit);
    move |time| (time.ln() - centre) / unit
}
