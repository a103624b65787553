//! A count, by negative binomial regression.
//!
//! With `psi = ln(mean / size)`, a count's likelihood is `exp(y psi) / (1 + exp(psi))^(y + size)`.

use std::ops::RangeInclusive;

use hdmed_regression::{LogLikelihood, Projection, dot, draw_log_gamma, single_precision};
use hdmed_study::{
    Adjustment, Error, ExtraColumn, Notes, Scale, Study, UsedIn, Variable, WarningKind,
};
use ndarray::Array2;
use rand::RngExt;
use rand_distr::Poisson;
use statrs::function::gamma::ln_gamma;

use crate::chain::LikelihoodChain;
use crate::coded::CodedOutcome;
use crate::contrast::Contrast;
use crate::mode::Mode;
use crate::rows::{Rows, Term};
use crate::scales::Scales;
use crate::traits::{Likelihood, NullOutcomes, Uses};
use crate::working::AdjustmentPrior;

/// The mean and the SD of the normal prior of the log size.
const PRIOR: (f64, f64) = (1.5, 2.0);
/// It has no mass outside these.
const RANGE: RangeInclusive<f64> = -5.0..=6.9;
const FEWEST_COUNTS: usize = 20;

pub(super) struct Count;

impl Likelihood for Count {
    fn name(&self) -> &str {
        "count"
    }

    fn scales(&self) -> Scales {
        Scales::linked("negative binomial", "log rate")
            .with_ratio("rate ratio")
            .with_scores("as a log rate")
    }

    fn uses(&self) -> Uses {
        Uses { weights: true, ..Uses::default() }
    }

    fn extra_columns(&self) -> Vec<ExtraColumn> {
        vec![ExtraColumn::OFFSET]
    }

    fn linear_outcome(&self, study: &Study) -> Option<Vec<f64>> {
        // Adding in proportion to the time at risk gives every zero the same rate.
        let (counts, offsets) = (study.outcome().as_slice(), centred_offsets(study));
        Some(
            counts
                .iter()
                .zip(offsets)
                .map(|(count, offset)| (count.max(0.0) / offset.exp() + 0.5).ln())
                .collect(),
        )
    }

    fn code(&self, study: &Study) -> Result<CodedOutcome, Error> {
        let is_count = |value: f64| (0.0..=1e15).contains(&value) && value.fract() == 0.0;
        study.require_values(
            study.outcome(),
            "a count must be a whole number from 0 to 1e15",
            is_count,
        )?;
        if let Some(offset) = study.offset() {
            study.require_values(offset, "an offset is a logarithm, from -50 to 50", |value| {
                value.abs() <= 50.0
            })?;
        }
        Ok(CodedOutcome::new(study.outcome().as_slice().to_vec(), 1.0))
    }

    fn review(&self, study: &Study, _: &Contrast, notes: &mut Notes) -> Result<(), Error> {
        let outcome = self.code(study)?;
        let positive = outcome.values.iter().filter(|&&count| count > 0.0).count();
        if positive < FEWEST_COUNTS {
            let message = format!(
                "Only {positive} samples have a count of {} above zero. The rate ratios then owe much to the priors, and only a \
                 very strong mediator can be found.",
                study.outcome().name()
            );
            notes.warn(WarningKind::FewEvents, message);
        } else if let Some(arm) = crate::arms::without_events(study, &outcome.values) {
            let message = format!(
                "Every count of {} is zero where {arm}. The size of the rate ratios then comes from the priors, and not from the data.",
                study.outcome().name()
            );
            notes.warn(WarningKind::Separation, message);
        }
        if let Some((offset, power)) =
            study.offset().and_then(|offset| Some((offset, odd_power(study, &outcome, offset)?)))
        {
            let message = format!(
                "The counts of {} do not rise in proportion to the time at risk, but as its power {power:.2}, so the rates may \
                 mislead. Check whether {} holds times or their logarithms, or make it a covariate instead.",
                study.outcome().name(),
                offset.name()
            );
            notes.warn(WarningKind::Offset, message);
        }
        Ok(())
    }

    fn start<'a>(
        &self,
        study: &'a Study,
        outcome: &'a CodedOutcome,
    ) -> Box<dyn LikelihoodChain + 'a> {
        Box::new(Counts::new(outcome, &offsets(study, outcome)))
    }

    /// Counts are drawn from their fitted distributions.
    fn null_outcomes(&self, study: &Study) -> Result<NullOutcomes, Error> {
        let outcome = self.code(study)?;
        let offsets = offsets(study, &outcome);
        let mut counts = Counts::new(&outcome, &offsets);
        let (mode, [log_size]) = (Mode::without_metabolites(&mut counts, study), counts.log_size);
        let levels = Vec::from_iter(
            mode.predictor.iter().zip(offsets).map(|(at, offset)| at + offset - log_size),
        );
        Ok(Box::new(move |rng| {
            let draw = |level: &f64| {
                let mean = (level + draw_log_gamma(log_size.exp(), rng)).exp().min(1e14);
                Poisson::new(mean).map_or(0.0, |poisson| rng.sample(poisson))
            };
            levels.iter().map(draw).collect()
        }))
    }
}

fn centred_offsets(study: &Study) -> Vec<f64> {
    let Some(offset) = study.offset().map(Variable::values) else {
        return vec![0.0; study.sample_ids().len()];
    };
    (&offset - offset.mean().unwrap_or(0.0)).to_vec()
}

/// The offset's own coefficient, if that is far from one, and evidently so.
fn odd_power(study: &Study, outcome: &CodedOutcome, offset: &Variable) -> Option<f64> {
    let (scale, adjustment) =
        (Scale::of(offset).ok()?, Adjustment::new(study, UsedIn::OutcomeModel).ok()?);
    let columns =
        [adjustment.projection().columns(), &[scale.apply_all(offset.as_slice())]].concat();
    // Without the offset the search starts near the data, however wrong the offset is.
    let level = outcome.values.iter().sum::<f64>() / outcome.values.len() as f64;
    let (mut counts, last) =
        (Counts::new(outcome, &vec![level.ln(); outcome.values.len()]), columns.len() - 1);
    let mode = Mode::new(&mut counts, &columns, &|place| AdjustmentPrior::Weak.precision(place));
    let terms = mode.terms(&counts);
    let weighted = Array2::from_shape_fn([terms.len(), columns.len()], |(row, at)| {
        terms[row].curvature.sqrt() * columns[at][row]
    });
    let own =
        Projection::new(weighted.view()).ok()?.coordinates(&weighted.column(last).to_vec())[last];
    let (power, error) = (mode.coefficients[last] / scale.unit, (own * scale.unit).recip());
    ((power - 1.0).abs() > (4.0 * error).max(0.4)).then_some(power)
}

/// With the log of the overall rate, so that the intercept's prior is centred on that.
fn offsets(study: &Study, outcome: &CodedOutcome) -> Vec<f64> {
    let offsets = centred_offsets(study);
    let at_risk = dot(&outcome.weights, &Vec::from_iter(offsets.iter().map(|offset| offset.exp())));
    let level = (dot(&outcome.weights, &outcome.values).max(0.5) / at_risk).ln();
    offsets.iter().map(|offset| offset + level).collect()
}

struct Counts {
    /// Each count, and its offset.
    rows: Rows<2>,
    /// Each count above zero that occurs, with the weight of its samples.
    tally: Vec<(f64, f64)>,
    mean_count: f64,
    log_size: [f64; 1],
    /// The part of the log density that is free of the predictor.
    of_size: f64,
}

impl Counts {
    fn new(CodedOutcome { values, weights, .. }: &CodedOutcome, offsets: &[f64]) -> Self {
        let mut pairs = Vec::from_iter(
            values.iter().copied().zip(weights.iter().copied()).filter(|pair| pair.0 > 0.0),
        );
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let tally = pairs
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, same.iter().map(|pair| pair.1).sum()));
        let mut counts = Self {
            rows: Rows::new(weights, |row| [values[row], offsets[row]]),
            tally: tally.collect(),
            mean_count: values.iter().sum::<f64>().max(0.5) / values.len() as f64,
            log_size: [0.0],
            of_size: 0.0,
        };
        counts.set_free_parameters(&[0.0]);
        counts
    }

    fn formula(&self) -> impl Term<2> {
        let (log_size, size) = (self.log_size[0] as f32, self.log_size[0].exp() as f32);
        #[inline(always)]
        move |at: f32, [count, offset]: [f32; 2]| {
            let psi = at + offset - log_size;
            let ([log_share, share, rest], [log_rest, ..]) =
                (single_precision::logistic(psi), single_precision::logistic(-psi));
            [
                count * log_share + size * log_rest,
                count * rest - size * share,
                (count + size) * share * rest,
            ]
        }
    }
}

impl LikelihoodChain for Counts {
    fn term(&self, row: usize, predictor: f64) -> Option<LogLikelihood> {
        Some(self.rows.one(row, predictor, self.formula()))
    }

    fn log_density(&mut self, predictor: &[f64], scores: Option<&mut [f32]>) -> f64 {
        self.rows.sum(predictor, scores, self.formula()) + self.of_size
    }

    fn free_parameters(&self) -> &[f64] {
        &self.log_size
    }

    fn set_free_parameters(&mut self, values: &[f64]) {
        let (log_size, size) = (values[0], values[0].exp());
        let base = ln_gamma(size);
        let ways: f64 = self
            .tally
            .iter()
            .map(|&(count, weight)| weight * (ln_gamma_ratio(count, size) - base))
            .sum();
        let prior = if RANGE.contains(&log_size) {
            -((log_size - PRIOR.0) / PRIOR.1).powi(2) / 2.0
        } else {
            f64::NEG_INFINITY
        };
        (self.log_size, self.of_size) = ([log_size], ways + prior);
    }

    /// That of a log count at the mean count, by the delta method.
    fn error_sd(&self, _: f64) -> f64 {
        ((-self.log_size[0]).exp() + self.mean_count.recip()).sqrt()
    }

    fn parameters(&self, _: f64, report: &mut dyn FnMut(&str, f64)) {
        report("dispersion", (-self.log_size[0]).exp());
    }
}

/// `ln(Gamma(count + size))`, less a term in the count alone. For a large count that term would
/// drown the rest in rounding, so Stirling's series is taken without it.
fn ln_gamma_ratio(count: f64, size: f64) -> f64 {
    if count < 20.0 {
        return ln_gamma(count + size);
    }
    let sum = count + size;
    (count - 0.5) * (size / count).ln_1p()
        + size * (sum.ln() - 1.0)
        + (1.0 - 1.0 / (30.0 * sum * sum)) / (12.0 * sum)
}
