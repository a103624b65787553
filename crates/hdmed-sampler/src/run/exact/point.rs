//! One value of all the coefficients.

use crate::problem::Problem;

/// Room is set aside for this many terms, and as many columns.
const MOST_ROOM: usize = 1024;

pub(super) fn room(problem: &Problem) -> usize {
    (problem.regressors.count() + problem.graph().pathway_count() + 1).min(MOST_ROOM)
        + problem.regressors.adjustment.width()
}

pub(super) struct Point {
    /// Its coordinates in a [`GaussianPosterior`](super::gaussian_posterior::GaussianPosterior). The rest follows from them.
    pub(super) position: Vec<f64>,
    /// The coefficients of the prior's terms, in the factor's order, and then of the flat columns.
    pub(super) coefficients: Vec<f64>,
    /// Each distinct column's slope.
    pub(super) slopes: Vec<f64>,
    pub(super) predictor: Vec<f64>,
    /// The exact log-likelihood, with the log prior of its parameters.
    pub(super) log_density: f64,
    /// Minus the log prior of the coefficients.
    pub(super) penalty: f64,
}

impl Point {
    pub(super) fn new(problem: &Problem) -> Self {
        let [position, coefficients, slopes] = [(); 3].map(|()| Vec::with_capacity(room(problem)));
        Self {
            position,
            coefficients,
            slopes,
            predictor: vec![0.0; problem.sample_count()],
            log_density: f64::NEG_INFINITY,
            penalty: 0.0,
        }
    }

    pub(super) fn log_posterior(&self) -> f64 {
        self.log_density - self.penalty
    }
}
