//! A count, by negative binomial regression.
//!
//! With `psi = ln(mean / size)`, a count's likelihood is `exp(y psi) / (1 + exp(psi))^(y + size)`.
//! One gamma draw turns that into a log-gamma kernel, in `psi` with shape `y` or in `-psi` with shape
//! `size`. The smaller shape hides less from the regression, so large counts mix as well as small.

use std::ops::RangeInclusive;

use hdmed_ising::ChainRng;
use hdmed_regression::{
    LogLikelihood, Projection, dot, draw_log_gamma, draw_log_gamma_bump, softplus,
};
use hdmed_study::{Adjustment, Error, Notes, Scale, Study, UsedIn, Variable, WarningKind};
use ndarray::Array2;
use rand::RngExt;
use rand_distr::Poisson;
use statrs::function::gamma::ln_gamma;

use crate::chain::LikelihoodChain;
use crate::coded::CodedOutcome;
use crate::contrast::Contrast;
use crate::density::{Density, Parameter};
use crate::scales::Scales;
use crate::traits::{Likelihood, NullOutcomes, Uses};
use crate::working::Working;

/// The mean and the SD of the normal prior of the log size.
const PRIOR: (f64, f64) = (1.5, 2.0);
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
        Uses { offset: true, weights: true, ..Uses::default() }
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

    fn regress(
        &self,
        study: &Study,
        outcome: &CodedOutcome,
        columns: &[Vec<f64>],
    ) -> Option<Vec<LogLikelihood>> {
        Some(Counts::new(study, outcome).mode(columns).terms)
    }

    fn predict(
        &self,
        study: &Study,
        outcome: &CodedOutcome,
        columns: &[Vec<f64>],
    ) -> Option<Vec<f64>> {
        Some(Counts::new(study, outcome).mode(columns).predictor)
    }

    fn start<'a>(
        &self,
        study: &'a Study,
        outcome: &'a CodedOutcome,
    ) -> Box<dyn LikelihoodChain + 'a> {
        let counts = Counts::new(study, outcome);
        let mode = counts.null_mode(study);
        let (weights, weighted_response) = mode.working();
        let step = (4.0 / outcome.weights.iter().sum::<f64>().sqrt()).min(1.0);
        let mean_count = outcome.values.iter().sum::<f64>().max(0.5) / outcome.values.len() as f64;
        Box::new(Bumps {
            mean_count,
            counts,
            size: mode.parameter,
            step,
            weights,
            weighted_response,
        })
    }

    /// Counts are drawn from their fitted distributions.
    fn null_outcomes(&self, study: &Study) -> Result<NullOutcomes, Error> {
        let outcome = self.code(study)?;
        let counts = Counts::new(study, &outcome);
        let mode = counts.null_mode(study);
        let size = mode.parameter;
        let levels: Vec<_> = mode
            .predictor
            .iter()
            .zip(&counts.offsets)
            .map(|(at, offset)| at + offset - size.log)
            .collect();
        Ok(Box::new(move |rng| {
            let draw = |level: &f64| {
                let mean = (level + draw_log_gamma(size.value, rng)).exp().min(1e14);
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
    let (mut counts, last) = (Counts::new(study, outcome), columns.len() - 1);
    // Without the offset the search starts near the data, however wrong the offset is.
    let level = outcome.values.iter().sum::<f64>() / outcome.values.len() as f64;
    counts.offsets.fill(level.ln());
    let mode = counts.mode(&columns);
    let weighted = Array2::from_shape_fn([mode.terms.len(), columns.len()], |(row, at)| {
        mode.terms[row].curvature.sqrt() * columns[at][row]
    });
    let own =
        Projection::new(weighted.view()).ok()?.coordinates(&weighted.column(last).to_vec())[last];
    let (power, error) = (mode.coefficients[last] / scale.unit, (own * scale.unit).recip());
    ((power - 1.0).abs() > (4.0 * error).max(0.4)).then_some(power)
}

struct Counts<'a> {
    outcome: &'a CodedOutcome,
    /// With the log of the overall rate, so that the intercept's prior is centred on that.
    offsets: Vec<f64>,
    /// Each count above zero that occurs, with the weight of its samples.
    tally: Vec<(f64, f64)>,
}

impl<'a> Counts<'a> {
    fn new(study: &Study, outcome: &'a CodedOutcome) -> Self {
        let mut offsets = centred_offsets(study);
        let at_risk =
            dot(&outcome.weights, &Vec::from_iter(offsets.iter().map(|offset| offset.exp())));
        let level = (dot(&outcome.weights, &outcome.values).max(0.5) / at_risk).ln();
        offsets.iter_mut().for_each(|offset| *offset += level);
        let pairs = outcome.values.iter().copied().zip(outcome.weights.iter().copied());
        let mut pairs: Vec<_> = pairs.filter(|pair| pair.0 > 0.0).collect();
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let tally = pairs
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, same.iter().map(|pair| pair.1).sum()));
        Self { outcome, offsets, tally: tally.collect() }
    }
}

impl Density for Counts<'_> {
    const RANGE: RangeInclusive<f64> = -5.0..=6.9;

    #[inline]
    fn term(&self, row: usize, predictor: f64, size: Parameter) -> LogLikelihood {
        let (count, psi) = (self.outcome.values[row], predictor + self.offsets[row] - size.log);
        let small = (-psi.abs()).exp();
        let value =
            count * psi.min(0.0) - size.value * psi.max(0.0) - (count + size.value) * small.ln_1p();
        let [share, rest] =
            if psi > 0.0 { [1.0, small] } else { [small, 1.0] }.map(|part| part / (1.0 + small));
        LogLikelihood::new(
            value,
            count * rest - size.value * share,
            (count + size.value) * share * rest,
        )
        .times(self.outcome.weights[row])
    }

    fn rest(&self, size: Parameter) -> f64 {
        let base = ln_gamma(size.value);
        let ways = self
            .tally
            .iter()
            .map(|&(count, weight)| weight * (ln_gamma_ratio(count, size.value) - base));
        ways.sum::<f64>() - ((size.log - PRIOR.0) / PRIOR.1).powi(2) / 2.0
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

struct Bumps<'a> {
    counts: Counts<'a>,
    size: Parameter,
    step: f64,
    mean_count: f64,
    weights: Vec<f64>,
    weighted_response: Vec<f64>,
}

impl LikelihoodChain for Bumps<'_> {
    fn working(&self) -> Option<Working<'_>> {
        Some(Working::new(&self.weights, &self.weighted_response))
    }

    #[inline]
    fn term(&self, row: usize, predictor: f64) -> Option<LogLikelihood> {
        Some(self.counts.term(row, predictor, self.size))
    }

    fn update_parameters(&mut self, predictor: &[f64], height: f64, rng: &mut ChainRng) -> f64 {
        // Counts that are nearly Poisson say little of the size, and need the longer step.
        let step = if rng.random_bool(0.7) { self.step } else { 2.0 };
        self.counts.walk(predictor, &mut self.size, height, |_| step, rng)
    }

    fn update(&mut self, predictor: &[f64], rng: &mut ChainRng) {
        self.update_parameters(predictor, self.log_likelihood(predictor), rng);
        let (Counts { outcome, offsets, .. }, size) = (&self.counts, self.size);
        for (row, at) in predictor.iter().enumerate() {
            let (count, weight) = (outcome.values[row], outcome.weights[row]);
            let side = if count <= size.value { 1.0 } else { -1.0 };
            let psi = side * (at + offsets[row] - size.log);
            let x = draw_log_gamma(weight * (count + size.value), rng) - softplus(-psi);
            let bump = draw_log_gamma_bump(weight * count.min(size.value), x, rng);
            self.weights[row] = bump.precision;
            self.weighted_response[row] = bump.precision * (at + side * (bump.centre - x));
        }
    }

    /// That of a log count at the mean count, by the delta method.
    fn error_sd(&self, _: f64) -> f64 {
        (self.size.value.recip() + self.mean_count.recip()).sqrt()
    }

    fn parameters(&self, _: f64, report: &mut dyn FnMut(&str, f64)) {
        report("dispersion", self.size.value.recip());
    }
}
