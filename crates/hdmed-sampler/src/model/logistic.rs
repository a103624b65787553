//! A binary outcome, made Gaussian by Polya-Gamma weights.
//!
//! Given the weights, the likelihood is that of a weighted regression with unit variance. The
//! intercept, covariates and exposure are integrated out as for a continuous outcome, but under
//! proper priors, so that separation still has a finite answer.

use hdmed_effects::Slopes;
use hdmed_graph::MetaboliteIndex;
use hdmed_ising::ChainRng;
use hdmed_regression::{Cholesky, add_scaled, dot, draw_polya_gamma, weighted_dot};

use crate::Problem;

const INTERCEPT_SD: f64 = 10.0;
/// For a standard deviation of a covariate or the exposure, or between the exposure's two levels.
const COEFFICIENT_SD: f64 = 2.5;

/// Factorises the weighted products of `columns`, plus their prior precisions times `strength`.
fn factorise(
    factor: &mut Cholesky,
    columns: &[Vec<f64>],
    weights: &[f64],
    strength: f64,
    row: &mut Vec<f64>,
) -> bool {
    factor.clear();
    columns.iter().enumerate().all(|(position, column)| {
        row.clear();
        row.extend(columns[..position].iter().map(|other| weighted_dot(weights, column, other)));
        let sd = if position == 0 { INTERCEPT_SD } else { COEFFICIENT_SD };
        factor.push(row, weighted_dot(weights, column, column) + strength / (sd * sd)).is_ok()
    })
}

/// The log-odds of each 0/1 event at the posterior mode of its regression on `columns`, under
/// the priors times `strength`.
pub(super) fn fit_log_odds(columns: &[Vec<f64>], events: &[f64], strength: f64) -> Vec<f64> {
    let (mut log_odds, mut factor) = (vec![0.0_f64; events.len()], Cholesky::default());
    for _ in 0..40 {
        let risks: Vec<_> =
            log_odds.iter().map(|log_odds| 1.0 / (1.0 + (-log_odds).exp())).collect();
        let weights: Vec<_> = risks.iter().map(|risk| risk * (1.0 - risk)).collect();
        if !factorise(&mut factor, columns, &weights, strength, &mut Vec::new()) {
            break;
        }
        let working: Vec<_> = (0..events.len())
            .map(|row| weights[row] * log_odds[row] + events[row] - risks[row])
            .collect();
        let mut coefficients: Vec<_> = columns.iter().map(|column| dot(column, &working)).collect();
        factor.solve_lower(&mut coefficients);
        factor.solve_upper(&mut coefficients);
        log_odds.fill(0.0);
        columns
            .iter()
            .zip(coefficients)
            .for_each(|(column, coefficient)| add_scaled(&mut log_odds, coefficient, column));
    }
    log_odds
}

#[derive(Debug)]
pub(super) struct Logistic<'a> {
    problem: &'a Problem,
    /// The events less one half.
    centred_events: Vec<f64>,
    pub(super) weights: Vec<f64>,
    pub(super) log_odds: Vec<f64>,
    pub(super) factor: Cholesky,
    pub(super) outcome_coordinates: Vec<f64>,
    /// How often the weights have changed.
    pub(super) generation: u64,
    /// Each metabolite's coordinates, and the generation in which they were computed.
    coordinates: Vec<f64>,
    computed_in: Vec<u64>,
}

impl<'a> Logistic<'a> {
    /// Starts from the mean weights at even odds.
    pub(super) fn new(problem: &'a Problem, events: &[f64]) -> Self {
        let (width, count) =
            (problem.design.adjustment.width(), problem.graph().metabolite_count());
        let mut logistic = Self {
            problem,
            centred_events: events.iter().map(|event| event - 0.5).collect(),
            weights: vec![0.25; events.len()],
            log_odds: vec![0.0; events.len()],
            factor: Cholesky::with_capacity(width),
            outcome_coordinates: Vec::with_capacity(width),
            generation: 0,
            coordinates: vec![0.0; width * count],
            computed_in: vec![0; count],
        };
        logistic.weights_changed();
        logistic
    }

    fn columns(&self) -> &'a [Vec<f64>] {
        self.problem.design.adjustment.projection.columns()
    }

    /// False if the weights are not numbers.
    fn weights_changed(&mut self) -> bool {
        let columns = self.columns();
        self.generation += 1;
        let sound =
            factorise(&mut self.factor, columns, &self.weights, 1.0, &mut self.outcome_coordinates);
        self.outcome_coordinates.clear();
        self.outcome_coordinates
            .extend(columns.iter().map(|column| dot(column, &self.centred_events)));
        self.factor.solve_lower(&mut self.outcome_coordinates);
        sound
    }

    /// Brings a metabolite's coordinates up to date, and returns where they are.
    fn locate(&mut self, metabolite: MetaboliteIndex) -> std::ops::Range<usize> {
        let columns = self.columns();
        let place = metabolite.get() * columns.len()..(metabolite.get() + 1) * columns.len();
        if std::mem::replace(&mut self.computed_in[metabolite], self.generation) != self.generation
        {
            let (values, coordinates) =
                (self.problem.design.values(metabolite), &mut self.coordinates[place.clone()]);
            coordinates.iter_mut().zip(columns).for_each(|(coordinate, column)| {
                *coordinate = weighted_dot(&self.weights, column, values)
            });
            self.factor.solve_lower(coordinates);
        }
        place
    }

    pub(super) fn coordinates(&mut self, metabolite: MetaboliteIndex) -> &[f64] {
        let place = self.locate(metabolite);
        &self.coordinates[place]
    }

    pub(super) fn product(&mut self, a: MetaboliteIndex, b: MetaboliteIndex) -> f64 {
        let (design, places) = (&self.problem.design, [self.locate(a), self.locate(b)]);
        let [first, second] = places.map(|place| &self.coordinates[place]);
        weighted_dot(&self.weights, design.values(a), design.values(b)) - dot(first, second)
    }

    pub(super) fn with_outcome(&mut self, metabolite: MetaboliteIndex) -> f64 {
        let place = self.locate(metabolite);
        dot(self.problem.design.values(metabolite), &self.centred_events)
            - dot(&self.coordinates[place], &self.outcome_coordinates)
    }

    /// Draws new weights given every coefficient. False if those were not finite.
    pub(super) fn redraw(
        &mut self,
        coefficients: &[f64],
        slopes: &Slopes<'_>,
        rng: &mut ChainRng,
    ) -> bool {
        self.log_odds.fill(0.0);
        self.columns()
            .iter()
            .zip(coefficients)
            .for_each(|(column, &coefficient)| add_scaled(&mut self.log_odds, coefficient, column));
        slopes.iter().for_each(|(site, slope)| {
            add_scaled(&mut self.log_odds, slope, self.problem.design.values(site))
        });
        self.weights
            .iter_mut()
            .zip(&self.log_odds)
            .for_each(|(weight, &log_odds)| *weight = draw_polya_gamma(log_odds, rng));
        self.weights_changed()
    }
}
