//! Ordered grades, by the proportional odds model (McCullagh, 1980).
//!
//! The log-odds of a grade above the cut `c` are `predictor - c`. So a grade between the cuts `l` and `u` has the probability
//!
//! ```text
//! logistic(predictor - l) * logistic(u - predictor) * (1 - exp(l - u))
//! ```
//!
//! The free parameters are the logarithms of the gaps between the cuts. The cuts average zero, and the intercept places them.

use hdmed_ising::ChainRng;
use hdmed_regression::{LogLikelihood, dot, mean_and_sd, single_precision};
use hdmed_study::{Error, Notes, Study, WarningKind};
use rand::RngExt;

use crate::assessment::{Comparison, Fitted};
use crate::chain::LikelihoodChain;
use crate::coded::CodedOutcome;
use crate::contrast::Contrast;
use crate::departures::{Departure, evident};
use crate::mode::Mode;
use crate::rows::{LOGISTIC_SD, Rows};
use crate::scales::Scales;
use crate::traits::{Likelihood, NullOutcomes, Uses};

const MOST_GRADES: usize = 20;
/// That of the normal prior of each log gap, about zero.
const LOG_GAP_SD: f64 = 2.0;
/// Stands for the cut below the lowest grade, and for that above the highest.
const FAR: f64 = 1e3;
/// A cut with fewer samples than this on one side is not tested.
const FEWEST_TESTED: f64 = 10.0;

pub(super) struct Ordinal;

impl Likelihood for Ordinal {
    fn name(&self) -> &str {
        "ordinal"
    }

    fn scales(&self) -> Scales {
        Scales::linked("proportional odds", "cumulative log-odds")
            .with_ratio("odds ratio")
            .with_scores("as the rank of its grade")
    }

    fn uses(&self) -> Uses {
        Uses { weights: true, ..Uses::default() }
    }

    fn linear_outcome(&self, study: &Study) -> Option<Vec<f64>> {
        let grades = self.code(study).ok()?.values;
        let counts = totals(&grades, &vec![1.0; grades.len()]);
        let rank = |grade: usize| {
            (counts[..grade].iter().sum::<f64>() + counts[grade] / 2.0) / grades.len() as f64
        };
        Some(grades.iter().map(|&grade| rank(grade as usize)).collect())
    }

    /// The values that occur, numbered in order from zero.
    fn code(&self, study: &Study) -> Result<CodedOutcome, Error> {
        let (name, values) = (study.outcome().name(), study.outcome().as_slice());
        let mut grades = values.to_vec();
        grades.sort_by(f64::total_cmp);
        grades.dedup();
        if !(2..=MOST_GRADES).contains(&grades.len()) {
            let message = format!(
                "an ordinal outcome needs from 2 to {MOST_GRADES} grades, but '{name}' has {} different values",
                grades.len()
            );
            return Err(Error::unusable_column("outcome", name, message));
        }
        Ok(CodedOutcome::new(
            values
                .iter()
                .map(|value| grades.partition_point(|grade| grade < value) as f64)
                .collect(),
            1.0,
        ))
    }

    fn review(&self, study: &Study, _: &Contrast, notes: &mut Notes) -> Result<(), Error> {
        let outcome = self.code(study)?;
        let count = totals(&outcome.values, &outcome.weights).len();
        notes.method(format!(
            "{} has {count} grades, and each odds ratio is that of a higher grade, at any cut.",
            study.outcome().name()
        ));
        Ok(())
    }

    fn start<'a>(&self, _: &'a Study, outcome: &'a CodedOutcome) -> Box<dyn LikelihoodChain + 'a> {
        Box::new(Grades::new(outcome))
    }

    /// Grades are drawn from their fitted distributions.
    fn null_outcomes(&self, study: &Study) -> Result<NullOutcomes, Error> {
        let outcome = self.code(study)?;
        let mut grades = Grades::new(&outcome);
        let (predictor, cuts) =
            (Mode::without_metabolites(&mut grades, study).predictor, grades.inner_cuts().to_vec());
        Ok(Box::new(move |rng: &mut ChainRng| {
            let draw = |at: &f64| {
                let uniform: f64 = rng.random();
                cuts.iter().filter(|&cut| uniform < logistic(at - cut)).count() as f64
            };
            predictor.iter().map(draw).collect()
        }))
    }

    fn assess(&self, fitted: &Fitted<'_>, notes: &mut Notes) -> Option<Comparison> {
        let mut grades = Grades::new(fitted.outcome);
        grades.set_free_parameters(&Vec::from_iter(fitted.parameters.iter().map(|gap| gap.ln())));
        let names = evident(fitted, |values| slopes_by_cut(fitted, grades.inner_cuts(), values))?;
        let message = format!(
            "The odds are not proportional for {names}: the odds ratio differs from one cut between the grades to another, and the one \
             reported is an average. Check the findings by comparing two grades at a time (`outcome_levels`)."
        );
        notes.warn(WarningKind::PoorFit, message);
        None
    }
}

fn logistic(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

/// The weight of each grade.
fn totals(grades: &[f64], weights: &[f64]) -> Vec<f64> {
    let mut totals = vec![0.0; grades.iter().fold(0.0, |most, &own| own.max(most)) as usize + 1];
    grades.iter().zip(weights).for_each(|(&grade, weight)| totals[grade as usize] += weight);
    totals
}

/// For each cut, how far the slope in its own logistic regression is from the mean of all the cuts' slopes, as in Brant's
/// (1990) test. Each slope is one step of Newton's method from the fit.
fn slopes_by_cut(
    Fitted { outcome, predictor, .. }: &Fitted<'_>,
    cuts: &[f64],
    values: &[f64],
) -> Vec<Departure> {
    let (weights, sd, rows) = (&outcome.weights, mean_and_sd(values).1, || 0..values.len());
    let is_above = |cut: usize, row: usize| f64::from(outcome.values[row] > cut as f64);
    let is_tested = |&cut: &usize| {
        let above: f64 = rows().map(|row| is_above(cut, row)).sum();
        above.min(values.len() as f64 - above) >= FEWEST_TESTED
    };
    // Each cut's fitted probabilities, the values centred by their variances, and its score.
    let fits = Vec::from_iter((0..cuts.len()).filter(is_tested).map(|cut| {
        let chances = Vec::from_iter(predictor.iter().map(|at| logistic(at - cuts[cut])));
        let variances = Vec::from_iter(
            chances.iter().zip(weights).map(|(chance, weight)| weight * chance * (1.0 - chance)),
        );
        let centre = dot(&variances, values) / variances.iter().sum::<f64>();
        let centred = Vec::from_iter(values.iter().map(|value| (value - centre) / sd));
        let score: f64 = rows()
            .map(|row| weights[row] * centred[row] * (is_above(cut, row) - chances[row]))
            .sum();
        (chances, centred, score)
    }));
    let covariance = |a: usize, b: usize| -> f64 {
        let (low, high) = (&fits[a.min(b)], &fits[a.max(b)]);
        rows()
            .map(|row| weights[row] * low.1[row] * high.1[row] * high.0[row] * (1.0 - low.0[row]))
            .sum()
    };
    let each = || 0..fits.len();
    let covariances =
        Vec::from_iter(each().map(|a| Vec::from_iter(each().map(|b| covariance(a, b)))));
    let information: f64 = each().map(|cut| covariances[cut][cut]).sum();
    let departure = |cut: usize| {
        let contrast =
            Vec::from_iter(each().map(|other| {
                f64::from(other == cut) / covariances[cut][cut] - information.recip()
            }));
        Departure {
            estimate: each().map(|other| contrast[other] * fits[other].2).sum(),
            variance: each()
                .map(|other| contrast[other] * dot(&covariances[other], &contrast))
                .sum(),
        }
    };
    each().map(departure).collect()
}

struct Grades {
    /// The cuts below and above each sample's grade.
    rows: Rows<2>,
    grades: Vec<u8>,
    totals: Vec<f64>,
    /// Each cut's weight in their mean, which is about its share of the information.
    shares: Vec<f64>,
    log_gaps: Vec<f64>,
    names: Vec<String>,
    /// With those that stand for the two ends.
    cuts: Vec<f64>,
}

impl Grades {
    /// The cuts start at those of the grades' own frequencies.
    fn new(CodedOutcome { values, weights, .. }: &CodedOutcome) -> Self {
        let (totals, whole) = (totals(values, weights), weights.iter().sum::<f64>());
        let below =
            Vec::from_iter((1..totals.len()).map(|cut| totals[..cut].iter().sum::<f64>() / whole));
        let (variances, log_odds): (Vec<_>, Vec<_>) =
            below.iter().map(|share| (share * (1.0 - share), (share / (1.0 - share)).ln())).unzip();
        let log_gaps =
            Vec::from_iter(log_odds.windows(2).map(|pair| (pair[1] - pair[0]).max(1e-3).ln()));
        let mut grades = Self {
            rows: Rows::new(weights, |_| [0.0; 2]),
            grades: values.iter().map(|&grade| grade as u8).collect(),
            shares: variances.iter().map(|own| own / variances.iter().sum::<f64>()).collect(),
            names: (2..totals.len()).map(|grade| format!("width_of_grade_{grade}")).collect(),
            cuts: [&[-FAR][..], &log_odds, &[FAR]].concat(),
            log_gaps: log_gaps.clone(),
            totals,
        };
        grades.set_free_parameters(&log_gaps);
        grades
    }

    fn inner_cuts(&self) -> &[f64] {
        &self.cuts[1..self.cuts.len() - 1]
    }
}

#[inline(always)]
fn term(at: f32, [lower, upper]: [f32; 2]) -> [f32; 3] {
    let ([log_above, above, not_above], [log_below, below, not_below]) =
        (single_precision::logistic(at - lower), single_precision::logistic(upper - at));
    [log_above + log_below, not_above - not_below, above * not_above + below * not_below]
}

impl LikelihoodChain for Grades {
    fn term(&self, row: usize, predictor: f64) -> Option<LogLikelihood> {
        Some(self.rows.one(row, predictor, term))
    }

    #[expect(
        clippy::redundant_closure,
        reason = "only a closure is sure to be inlined into the vector code"
    )]
    fn log_density(&mut self, predictor: &[f64], scores: Option<&mut [f32]>) -> f64 {
        let of_gap = |(log_gap, total): (&f64, &f64)| {
            total * (-(-log_gap.exp()).exp_m1()).ln() - (log_gap / LOG_GAP_SD).powi(2) / 2.0
        };
        let of_gaps: f64 = self.log_gaps.iter().zip(&self.totals[1..]).map(of_gap).sum();
        of_gaps
            + self.rows.sum(
                predictor,
                scores,
                #[inline(always)]
                |at, cuts| term(at, cuts),
            )
    }

    fn free_parameters(&self) -> &[f64] {
        &self.log_gaps
    }

    fn set_free_parameters(&mut self, values: &[f64]) {
        self.log_gaps.copy_from_slice(values);
        let cuts = &mut self.cuts[1..values.len() + 2];
        cuts[0] = 0.0;
        values
            .iter()
            .enumerate()
            .for_each(|(place, log_gap)| cuts[place + 1] = cuts[place] + log_gap.exp());
        let mean = dot(cuts, &self.shares);
        cuts.iter_mut().for_each(|cut| *cut -= mean);
        for (column, cuts) in self.rows.columns.iter_mut().zip([&self.cuts[..], &self.cuts[1..]]) {
            column
                .values_mut()
                .zip(&self.grades)
                .for_each(|(cut, &grade)| *cut = cuts[usize::from(grade)] as f32);
        }
    }

    fn stretch_power(&self, _: usize) -> f64 {
        1.0
    }

    fn error_sd(&self, _: f64) -> f64 {
        LOGISTIC_SD
    }

    fn parameters(&self, _: f64, report: &mut dyn FnMut(&str, f64)) {
        self.names
            .iter()
            .zip(&self.log_gaps)
            .for_each(|(name, log_gap)| report(name, log_gap.exp()));
    }
}
