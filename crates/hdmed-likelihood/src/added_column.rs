//! Maximum likelihood for many regressions that each add one column to the same others.
//!
//! Only the log-likelihood and its scores are used, so any exact likelihood serves. The shared columns, the added one and the
//! likelihood's own parameters are first whitened under the curvature at the shared model's maximum. The Hessian H is then near the
//! identity, and a few steps of L-BFGS reach each maximum. The variance `t' H^-1 t` of the reported coefficient, whose gradient is `t`,
//! comes from conjugate gradients, with each product by H taken as a difference of gradients.

use hdmed_regression::{add_columns, add_scaled, dot, push_dots, weighted_dot};

use crate::chain::LikelihoodChain;
use crate::mode::Mode;

/// It keeps the shared model finite if a rare category has no events, and moves nothing else.
const RIDGE: f64 = 1e-6;
/// The search ends when the maximum is about this many standard errors away.
const TOLERANCE: f64 = 1e-3;
/// From so many samples the log-likelihood is so near a quadratic that the one more step which follows takes up all but a few
/// hundredths of this distance.
const LARGE_STUDY: usize = 10_000;
const TOLERANCE_IF_LARGE: f64 = 0.03;
const MOST_STEPS: usize = 60;
const MOST_HALVINGS: i32 = 10;
/// A coefficient beyond this, for a standard deviation, is on its way to infinity.
const SEPARATED: f64 = 25.0;
/// The root mean square change in the predictor, and the change in a parameter, over which differences are taken.
const PREDICTOR_STEP: f64 = 2e-3;
const PARAMETER_STEP: f64 = 0.02;

/// The regression on the shared columns.
#[derive(Debug)]
pub struct SharedModel {
    predictor: Vec<f64>,
    curvatures: Vec<f64>,
    /// Orthonormal under the curvatures.
    columns: Vec<Vec<f64>>,
    /// Each free parameter's estimate, and roughly its standard error.
    parameters: Vec<(f64, f64)>,
    /// Every search starts here.
    at_maximum: Evaluation,
}

/// The log-likelihood at a point, its gradient, and each row's score.
#[derive(Debug, Default)]
struct Evaluation {
    value: f64,
    gradient: Vec<f64>,
    scores: Vec<f64>,
}

/// The added column's coefficient, times the likelihood's [`unit`](LikelihoodChain::unit).
#[derive(Debug)]
pub struct AddedColumn {
    /// Its estimate.
    pub estimate: f64,
    /// Its variance, from the observed information.
    pub variance: f64,
    /// If they were asked for, each row's part of its error, for a sandwich variance.
    pub influences: Vec<f64>,
}

impl SharedModel {
    /// Fits it.
    pub fn new(likelihood: &mut dyn LikelihoodChain, columns: &[Vec<f64>]) -> Self {
        let mode = Mode::new(likelihood, columns, &|_| RIDGE);
        let curvatures = Vec::from_iter(mode.terms(likelihood).iter().map(|term| term.curvature));
        let estimates = likelihood.free_parameters().to_vec();
        let with_error = |place: usize| {
            let [below, at, above] = [-1.0, 0.0, 1.0].map(|side| {
                let mut trial = estimates.clone();
                trial[place] += side * 5.0 * PARAMETER_STEP;
                likelihood.set_free_parameters(&trial);
                likelihood.log_density(&mode.predictor, None)
            });
            let information = (2.0 * at - below - above) / (5.0 * PARAMETER_STEP).powi(2);
            (estimates[place], information.max(1.0).sqrt().recip())
        };
        let parameters = (0..estimates.len()).map(with_error).collect();
        let mut model = Self {
            predictor: mode.predictor,
            curvatures,
            columns: Vec::new(),
            parameters,
            at_maximum: Evaluation::default(),
        };
        for column in columns {
            model.columns.extend(model.whitened(column).map(|(column, _)| column));
        }
        let mut alone = Wider::new(&model, likelihood, None);
        let (value, gradient) =
            alone.evaluate(&vec![0.0; model.columns.len() + model.parameters.len()]);
        let at_maximum = Evaluation { value, gradient, scores: alone.wide_scores };
        Self { at_maximum, ..model }
    }

    /// What the columns so far leave of one, scaled to length one, and its length before. `None` if they determine it.
    fn whitened(&self, values: &[f64]) -> Option<(Vec<f64>, f64)> {
        let mut left = Vec::from_iter(
            values.iter().zip(&self.curvatures).map(|(value, curvature)| value * curvature),
        );
        let (whole, columns, mut parts) =
            (dot(&left, values), || self.columns.iter().map(Vec::as_slice), Vec::new());
        push_dots(&left, columns(), &mut parts);
        left.copy_from_slice(values);
        add_columns(&mut left, columns().zip(parts.iter().map(|part| -part)));
        let length = weighted_dot(&self.curvatures, &left, &left).sqrt();
        left.iter_mut().for_each(|value| *value /= length);
        (length > 1e-6 * whole.sqrt()).then_some((left, length))
    }

    /// Adds a standardised column. `None` if its coefficient has no finite estimate.
    pub fn add(
        &self,
        likelihood: &mut dyn LikelihoodChain,
        values: &[f64],
        wants_influences: bool,
    ) -> Option<AddedColumn> {
        let (added, length) = self.whitened(values)?;
        let mut wider = Wider::new(self, likelihood, Some(&added));
        let (maximum, gradient) = wider.maximise(SEPARATED * length)?;
        let scores = if wants_influences { wider.wide_scores.clone() } else { Vec::new() };

        let mut reported = |point: &[f64]| {
            wider.set_parameters(point);
            wider.likelihood.unit() * point[0] / length
        };
        // The gradient is known only for the point before the last step, which is too short to change the Hessian.
        let (mut last, mut target) = (maximum.clone(), vec![0.0; maximum.len()]);
        add_scaled(&mut last, 1.0, &gradient);
        let estimate = reported(&last);
        for place in [0].into_iter().chain(self.columns.len() + 1..last.len()) {
            let mut moved = last.clone();
            moved[place] += TOLERANCE;
            target[place] = (reported(&moved) - estimate) / TOLERANCE;
        }
        let solution = wider.solve(&maximum, &gradient, &target)?;
        let mut influences = vec![0.0; scores.len()];
        if wants_influences {
            add_columns(
                &mut influences,
                wider.columns.iter().copied().zip(solution.iter().copied()),
            );
            influences.iter_mut().zip(scores).for_each(|(own, score)| *own *= score);
        }
        Some(AddedColumn { estimate, variance: dot(&target, &solution), influences })
    }
}

/// The model with the added column. A point has that column's coefficient, then the others', then the parameters, all whitened
/// and measured from the shared model's maximum.
struct Wider<'a> {
    shared: &'a SharedModel,
    likelihood: &'a mut dyn LikelihoodChain,
    columns: Vec<&'a [f64]>,
    predictor: Vec<f64>,
    scores: Vec<f32>,
    wide_scores: Vec<f64>,
}

impl<'a> Wider<'a> {
    fn new(
        shared: &'a SharedModel,
        likelihood: &'a mut dyn LikelihoodChain,
        added: Option<&'a [f64]>,
    ) -> Self {
        Self {
            shared,
            likelihood,
            columns: added.into_iter().chain(shared.columns.iter().map(Vec::as_slice)).collect(),
            predictor: Vec::new(),
            scores: vec![0.0; shared.predictor.len()],
            wide_scores: shared.at_maximum.scores.clone(),
        }
    }

    fn set_parameters(&mut self, point: &[f64]) -> Vec<f64> {
        let moves = self.shared.parameters.iter().zip(&point[self.columns.len()..]);
        let values = Vec::from_iter(moves.map(|((estimate, error), step)| estimate + error * step));
        self.likelihood.set_free_parameters(&values);
        values
    }

    /// The log-likelihood and its gradient.
    fn evaluate(&mut self, point: &[f64]) -> (f64, Vec<f64>) {
        self.predictor.clone_from(&self.shared.predictor);
        add_columns(&mut self.predictor, self.columns.iter().copied().zip(point.iter().copied()));
        let parameters = self.set_parameters(point);
        let value = self.likelihood.log_density(&self.predictor, Some(&mut self.scores));
        self.wide_scores.clear();
        self.wide_scores.extend(self.scores.iter().copied().map(f64::from));
        let mut gradient = Vec::new();
        push_dots(&self.wide_scores, self.columns.iter().copied(), &mut gradient);
        for (place, (_, error)) in self.shared.parameters.iter().enumerate() {
            let step = PARAMETER_STEP.min(*error);
            let [below, above] = [-step, step].map(|step| {
                let mut trial = parameters.clone();
                trial[place] += step;
                self.likelihood.set_free_parameters(&trial);
                self.likelihood.log_density(&self.predictor, None)
            });
            gradient.push(error * (above - below) / (2.0 * step));
        }
        (value, gradient)
    }

    /// The maximum, and what is left of the gradient there. `None` if the added coefficient passes `bound`.
    fn maximise(&mut self, bound: f64) -> Option<(Vec<f64>, Vec<f64>)> {
        let mut point = vec![0.0; self.columns.len() + self.shared.parameters.len()];
        let Evaluation { value, gradient, scores } = &self.shared.at_maximum;
        let mut gradient = [&[dot(self.columns[0], scores)], &gradient[..]].concat();
        let (mut value, mut history) = (*value, Vec::new());
        let tolerance = if scores.len() < LARGE_STUDY { TOLERANCE } else { TOLERANCE_IF_LARGE };
        for _ in 0..MOST_STEPS {
            let direction = quasi_newton_step(&gradient, &history);
            if dot(&direction, &direction).max(dot(&gradient, &gradient)) < tolerance * tolerance {
                return Some((point, gradient));
            }
            let attempt = |halvings| {
                let step = Vec::from_iter(direction.iter().map(|own| own * 0.5_f64.powi(halvings)));
                let trial = Vec::from_iter(point.iter().zip(&step).map(|(from, step)| from + step));
                let (reached, slope) = self.evaluate(&trial);
                // The terms are in single precision.
                (reached > value - 1e-6 * value.abs()).then_some((step, trial, reached, slope))
            };
            let (step, trial, reached, slope) = (0..MOST_HALVINGS).find_map(attempt)?;
            let fall =
                Vec::from_iter(gradient.iter().zip(&slope).map(|(before, after)| before - after));
            if dot(&step, &fall) > 0.0 {
                history.push((step, fall));
            }
            (point, value, gradient) = (trial, reached, slope);
            (point[0].abs() < bound).then_some(())?;
        }
        (dot(&gradient, &gradient) < TOLERANCE).then_some((point, gradient))
    }

    /// Solves `H x = target` at a point whose gradient is known. `None` if H is not positive there.
    fn solve(&mut self, point: &[f64], gradient: &[f64], target: &[f64]) -> Option<Vec<f64>> {
        let reach = PREDICTOR_STEP * self.shared.curvatures.iter().sum::<f64>().sqrt();
        let (mut solution, mut residual, mut direction) =
            (vec![0.0; point.len()], target.to_vec(), target.to_vec());
        for _ in 0..point.len() {
            let (step, mut moved) = (reach / dot(&direction, &direction).sqrt(), point.to_vec());
            add_scaled(&mut moved, step, &direction);
            let slope = self.evaluate(&moved).1;
            let product =
                Vec::from_iter(gradient.iter().zip(slope).map(|(at, moved)| (at - moved) / step));
            let squares = dot(&residual, &residual);
            let length = Some(squares / dot(&direction, &product)).filter(|&own| own > 0.0)?;
            add_scaled(&mut solution, length, &direction);
            add_scaled(&mut residual, -length, &product);
            let left = dot(&residual, &residual);
            if left < 1e-4 * dot(target, target) {
                break;
            }
            direction
                .iter_mut()
                .zip(&residual)
                .for_each(|(own, residual)| *own = residual + left / squares * *own);
        }
        Some(solution)
    }
}

/// The two-loop recursion of L-BFGS (Nocedal, 1980), from the identity. `history` has each step, and the gradient's fall over it.
fn quasi_newton_step(gradient: &[f64], history: &[(Vec<f64>, Vec<f64>)]) -> Vec<f64> {
    let (mut direction, mut shares) = (gradient.to_vec(), Vec::new());
    for (step, fall) in history.iter().rev() {
        let share = dot(step, &direction) / dot(step, fall);
        add_scaled(&mut direction, -share, fall);
        shares.push(share);
    }
    for ((step, fall), share) in history.iter().zip(shares.into_iter().rev()) {
        let correction = share - dot(fall, &direction) / dot(step, fall);
        add_scaled(&mut direction, correction, step);
    }
    direction
}
