//! The error in the exposure's effect on the intermediate confounders, which the direct effect inherits.
//!
//! With `theta` their slopes, that error is normal with the variance `theta' V theta`. It is correlated with the error in the
//! exposure's effect on the mediators as their residuals are, which the total effect's interval needs.

use hdmed_effects::Slopes;
use hdmed_graph::MetaboliteIndex;
use hdmed_ising::ChainRng;
use hdmed_regression::{add_scaled, dot};
use rand::RngExt;
use rand_distr::StandardNormal;

use crate::problem::{Direction, Problem, SharedError};

pub(super) struct IntermediateError<'a> {
    problem: &'a Problem,
    /// The residual covariances of each confounder with each other, and with each metabolite and composite.
    with_others: Vec<Vec<f64>>,
    with_columns: Vec<Vec<f64>>,
    coefficients: Vec<f64>,
    /// Working memory, for the errors and for the residuals.
    sums: [Direction; 2],
}

impl<'a> IntermediateError<'a> {
    /// `None` if there is no such confounder.
    pub(super) fn new(problem: &'a Problem) -> Option<Self> {
        problem.intermediates.positions.first()?;
        let (first_stage, flat) =
            (&problem.first_stage, problem.regressors.adjustment.projection().columns());
        let residuals = problem
            .intermediates
            .positions
            .iter()
            .map(|&place| first_stage.adjustment.projection().residuals(&flat[place]));
        let (residuals, freedom) =
            (Vec::from_iter(residuals), first_stage.adjustment.degrees_of_freedom() as f64);
        let columns = || {
            (0..problem.regressors.count())
                .map(|site| problem.regressors.values(MetaboliteIndex::new(site)))
        };
        Some(Self {
            problem,
            with_others: residuals
                .iter()
                .map(|a| residuals.iter().map(|b| dot(a, b) / freedom).collect())
                .collect(),
            with_columns: residuals
                .iter()
                .map(|a| columns().map(|b| dot(a, b) / freedom).collect())
                .collect(),
            coefficients: vec![0.0; flat.len()],
            sums: [first_stage.errors().origin(), first_stage.residuals.origin()],
        })
    }

    /// `predictor` is the draw's linear predictor, or empty for a Gaussian outcome. `error` is the one that its indirect effect has.
    pub(super) fn draw(
        &mut self,
        slopes: &Slopes<'_>,
        predictor: &[f64],
        error: &SharedError<'_>,
        rng: &mut ChainRng,
    ) -> f64 {
        let (problem, terms) = (self.problem, || slopes.iter().chain(slopes.diffuse()));
        let (projection, columns) =
            (problem.regressors.adjustment.projection(), problem.regressors.columns());
        if predictor.is_empty() {
            self.coefficients.copy_from_slice(&problem.outcome.coordinates);
        } else {
            projection.write_coordinates(predictor, &mut self.coefficients);
        }
        terms().for_each(|(site, slope)| {
            add_scaled(&mut self.coefficients, -slope, problem.regressors.coordinates(site))
        });
        projection.factor().solve_upper(&mut self.coefficients);
        let theta =
            || problem.intermediates.positions.iter().map(|&place| self.coefficients[place]);
        let sd = |covariances: &[Vec<f64>]| {
            let rows = covariances
                .iter()
                .map(|row| row.iter().zip(theta()).map(|(own, slope)| own * slope).sum::<f64>());
            rows.zip(theta()).map(|(row, slope)| row * slope).sum::<f64>().max(0.0).sqrt()
        };

        let (errors, residuals) = (problem.first_stage.errors(), &problem.first_stage.residuals);
        let with_mediators =
            |row: &Vec<f64>| terms().map(|(site, slope)| slope * row[site]).sum::<f64>();
        let covariance: f64 = self
            .with_columns
            .iter()
            .zip(theta())
            .map(|(row, slope)| slope * with_mediators(row))
            .sum();
        let correlation = covariance
            / (sd(&self.with_others)
                * residuals.variance(columns, terms(), &mut self.sums[1]).sqrt());
        let of_mediators: f64 = terms()
            .map(|(site, slope)| slope * (error.total_effect(site) - errors.least_squares(site)))
            .sum();
        let shared =
            correlation * of_mediators / errors.error_of(columns, terms(), &mut self.sums[0]);
        let own: f64 = rng.sample(StandardNormal);
        // With no mediator in the draw, the error is all its own.
        let standard = if shared.is_finite() {
            shared + (1.0 - correlation * correlation).max(0.0).sqrt() * own
        } else {
            own
        };
        sd(&problem.intermediates.errors) * standard
    }
}
