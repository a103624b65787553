//! The allowance for mediators that a draw has not selected.
//!
//! A sparse prior is sure that they carry nothing, so their part lands in the direct effect (Hahn, Carvalho,
//! Puelz and He, 2018). Each kept draw is therefore moved to where it would be had the [`DoubleSelectionControls`] been in its
//! regression too. The chain never sees this, as they would take the mediators' place in the selection.
//!
//! A likelihood that is not Gaussian is replaced by a quadratic expansion, which depends on the draws that it was taken from. It is
//! taken again at intervals. If each chain kept its first, the chains would differ however long they ran.
//!
//! With `t_k` the exposure's least-squares effect on metabolite k, and
//! `z_k` its z-score, the joint model adds these terms, which are chosen without the outcome:
//!
//! | Term | Prior variance of its slope |
//! |---|---|
//! | One metabolite for every five degrees of freedom, up to 20: those with the largest z-scores, if above 2.5, once the background's components are taken out of them. Otherwise one cluster would fill the list | `0.1 sigma^2` each |
//! | One standardised score, `sum of t_k max(0, 1 - c^2 / z_k^2) M_k`. Here `c` is at least 1.5. So that thousands of unmoved metabolites do not add up to a copy of the exposure, it is raised until the false discovery rate is 0.5, or until chance would admit one metabolite for every eight degrees of freedom | `0.5 sigma^2` |
//!
//! In each kept draw, the outcome is regressed on the selected metabolites with and without these terms. The
//! selected slopes have all but flat priors, the score takes the signature's place, and the background and any
//! interactions keep their drawn slopes. A normal draw with the difference between the two regressions' means and
//! variances of `sum of t_k b_k` is then added to `nie_diffuse`, and taken from the direct effect. Its variance also
//! counts the error of `t` in what the terms explain. The other families use a quadratic approximation of the
//! likelihood, at the mode that it has with these terms, taken again every `max(100, n / 3)` draws. Their prior variances are then divided by the information of one sample,
//! as a share of a measurement's (from 0.1 to 1), as the same priors would shrink far more where each person tells little.
//! More coefficients inflate all those of a logistic regression, and that bias is taken off to first order (Cordeiro and McCullagh, 1991).

mod block;
mod control_adjustment;
mod indirect_effect;
mod overfitting;
#[cfg(test)]
mod tests;

use hdmed_ising::{ChainRng, Phase};
use hdmed_likelihood::Mode;
use hdmed_regression::{add_columns, add_scaled};
use hdmed_study::Error;
use rand::RngExt;
use rand_distr::StandardNormal;

use self::control_adjustment::{ControlAdjustment, SELECTED_PRECISION};
use super::draw::Draw;
use super::outcome_stage::OutcomeStage;
use crate::problem::{DoubleSelectionControls, Problem};
use crate::response::{Expansions, Quadratic, Response};

/// Expansions differ with a variance of order 1/n and cost of order n, so each serves `n / SAMPLES_PER_DRAW` draws, or this least number.
const SAMPLES_PER_DRAW: usize = 3;
const LEAST_DRAWS: usize = 100;
/// The least information of a sample, as a share of a measurement's, by which the priors are scaled.
const LEAST_INFORMATION: f64 = 0.1;

pub(super) struct Allowance<'a> {
    problem: &'a Problem,
    controls: &'a DoubleSelectionControls,
    /// For a likelihood that is not Gaussian, those since the last renewal.
    expansions: Option<Expansions>,
    /// The sum of the predictors about which those were taken.
    predictor_sum: Vec<f64>,
    /// The draws that have been kept.
    kept: usize,
    /// The present regression, with its response unless that is the chain's own.
    regression: Option<(ControlAdjustment<'a>, Option<Response<'a>>)>,
    /// Apart from the chain's, so that the allowance changes no other draw.
    rng: ChainRng,
}

/// The regression that stands for a likelihood which is not Gaussian.
struct Expansion {
    quadratic: Quadratic,
    /// The prior precision of the control variables' slopes.
    precision: f64,
    /// The share by which those slopes [inflate](overfitting) all the effects.
    inflation: f64,
}

impl<'a> Allowance<'a> {
    /// `None` if the model makes none.
    pub(super) fn new(
        problem: &'a Problem,
        stage: &OutcomeStage<'_>,
        chain: &ChainRng,
    ) -> Option<Self> {
        let mut rng = chain.clone();
        rng.long_jump();
        Some(Self {
            problem,
            controls: problem.controls.as_ref()?,
            expansions: (!stage.is_gaussian()).then(|| Expansions::new(problem.sample_count())),
            predictor_sum: vec![0.0; problem.sample_count()],
            kept: 0,
            regression: None,
            rng,
        })
    }

    /// Call it after every update of the outcome. Returns a normal draw of the amount to move from the direct effect
    /// to the diffuse indirect effect, in the sampler's units; zero during warm-up.
    pub(super) fn draw(
        &mut self,
        stage: &mut OutcomeStage<'a>,
        phase: Phase,
    ) -> Result<f64, Error> {
        if self.regression.is_none() || self.expansions.is_some() {
            self.learn(stage, phase)?;
        }
        let Some((widening, response)) =
            self.regression.as_mut().filter(|_| phase == Phase::Sampling)
        else {
            return Ok(0.0);
        };
        let (slopes, sd) = (&stage.draw.slopes, stage.draw.residual_sd);
        let [mean, variance] =
            widening.change(slopes, sd, response.as_mut().unwrap_or(&mut stage.draw.response));

        Ok(mean + variance.sqrt() * self.rng.sample::<f64, _>(StandardNormal))
    }

    /// Makes the regression at the end of warm-up, or at the first draw if there is none, and renews it when that is due.
    fn learn(&mut self, stage: &mut OutcomeStage<'a>, phase: Phase) -> Result<(), Error> {
        let (left, window) = match phase {
            Phase::Warmup { iteration, length } => (length - 1 - iteration, length / 2),
            _ if self.regression.is_none() => (0, 0),
            _ => {
                let interval = LEAST_DRAWS.max(self.problem.sample_count() / SAMPLES_PER_DRAW);
                self.kept += 1;
                (self.kept.next_multiple_of(interval) - self.kept, interval)
            }
        };
        let averaged = Expansions::worth_averaging(self.problem.sample_count());
        let is_due = left <= window && left.is_multiple_of(window.div_ceil(averaged));
        if let Some(expansions) = self.expansions.as_mut().filter(|_| is_due) {
            expansions.add(&*stage.draw.likelihood, &stage.draw.predictor);
            add_scaled(&mut self.predictor_sum, 1.0, &stage.draw.predictor);
        }
        if left > 0 {
            return Ok(());
        }
        let (precision, inflation, mut quadratic) = match self.expansions.take() {
            Some(mut expansions) => {
                let Expansion { precision, inflation, quadratic } =
                    self.expand(&mut stage.draw, &mut expansions);
                self.expansions = Some(expansions);
                self.predictor_sum.fill(0.0);
                (precision, inflation, Some(Response::of(self.problem, Some(quadratic.working()))))
            }
            None => (1.0, 0.0, None),
        };
        let response = quadratic.as_mut().unwrap_or(&mut stage.draw.response);
        response.check()?;
        self.regression = Some((
            ControlAdjustment::new(self.problem, (self.controls, precision), response)
                .deflated_by(inflation),
            quadratic,
        ));
        Ok(())
    }

    fn expand(&self, draw: &mut Draw<'_>, expansions: &mut Expansions) -> Expansion {
        let start = Vec::from_iter(self.predictor_sum.iter().map(|sum| sum / expansions.count()));
        let mean = expansions.take_mean();
        // The mean Fisher information of a sample, relative to a Gaussian outcome of unit variance. The controls'
        // prior precision is multiplied by it, so that the prior is worth the same number of samples in every family.
        let information = mean.weights.iter().sum::<f64>()
            / self.problem.outcome.coded.weights.iter().sum::<f64>();
        let precision = information.clamp(LEAST_INFORMATION, 1.0);
        if !draw.likelihood.is_exact() {
            return Expansion { precision, inflation: 0.0, quadratic: mean };
        }
        self.expand_at_wide_mode(draw, precision, &start)
    }

    /// Expands at the mode of the regression that has the control variables too, whose slopes have this precision. One step of
    /// Newton's method from the chain's own draws would stop short of it, as a missed mediator attenuates every other coefficient.
    fn expand_at_wide_mode(&self, draw: &mut Draw<'_>, precision: f64, start: &[f64]) -> Expansion {
        let (problem, DoubleSelectionControls { score, singles, .. }) =
            (self.problem, self.controls);
        let mut scored = vec![0.0; start.len()];
        add_columns(
            &mut scored,
            score.iter().map(|&(site, weight)| (problem.regressors.values(site), weight)),
        );
        let flat = problem.regressors.adjustment.projection().columns();
        let mut columns = Vec::from_iter(flat.iter().map(Vec::as_slice));
        let mut precisions =
            Vec::from_iter((0..columns.len()).map(|place| problem.prior_precision(place)));
        columns.extend(draw.slopes.iter().map(|(site, _)| problem.regressors.values(site)));
        precisions.resize(columns.len(), SELECTED_PRECISION);
        let first_added = columns.len();
        columns.push(&scored);
        precisions.push(precision);
        // A column times a weight is the column itself, under a prior that is wider by that weight.
        columns.extend(singles.iter().map(|&(site, _)| problem.regressors.values(site)));
        precisions.extend(singles.iter().map(|(_, weight)| precision / (weight * weight)));
        let mode = Mode::beside(start, &mut *draw.likelihood, &columns, &|place| precisions[place])
            .predictor;
        let quadratic = Quadratic::about(&*draw.likelihood, &mode);
        let added =
            overfitting::degrees_of_freedom(&columns, &precisions, &quadratic.weights, first_added);
        Expansion {
            precision,
            inflation: overfitting::inflation(&*draw.likelihood, &mode, added),
            quadratic,
        }
    }
}
