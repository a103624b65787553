//! Whether more columns belong in a regression, by a score test that allows for unequal spreads, wild values, weights
//! and subjects. For the outcome it is on the scale of the linear predictor.

use hdmed_regression::{Cholesky, Projection, add_scaled, dot, fit_logistic};
use ndarray::Array2;
use statrs::distribution::{ContinuousCDF, FisherSnedecor};

use super::prepared::Prepared;
use crate::columns::UsedIn;

/// A regression's columns, with each row scaled by the root of its weight.
pub(super) struct Regression {
    roots: Vec<f64>,
    projection: Projection,
    /// Each row's subject or matched set.
    clusters: Option<Vec<usize>>,
}

#[derive(Clone, Copy)]
pub(super) struct Verdict {
    pub(super) p_value: f64,
    /// The share of the residual variance that the columns explain.
    pub(super) share: f64,
}

impl Prepared<'_> {
    /// Least squares on these columns, under any weights.
    pub(super) fn least_squares(&self, columns: &[Vec<f64>]) -> Option<Regression> {
        let weights = self
            .study
            .weights()
            .map(|weights| weights.values.iter().map(|weight| weight.sqrt()).collect());
        self.regression(weights.unwrap_or_else(|| vec![1.0; self.residuals.len()]), columns)
    }

    /// The outcome's regression on these columns, and its scaled residuals.
    pub(super) fn of_outcome(&self, columns: &[Vec<f64>]) -> Option<(Regression, Vec<f64>)> {
        let outcome = &self.study.outcome;
        let terms: Vec<(f64, f64)> = match ((self.fitter.regress)(columns), outcome.two_levels()) {
            (Some(terms), _) => terms.iter().map(|term| (term.curvature, term.score)).collect(),
            (None, Some([_, high])) => {
                let events =
                    Vec::from_iter(outcome.values.iter().map(|&value| f64::from(value == high)));
                let risks = fit_logistic(columns, &events, |_| 0.01)
                    .into_iter()
                    .map(|log_odds| 1.0 / (1.0 + (-log_odds).exp()));
                risks.zip(events).map(|(risk, event)| (risk * (1.0 - risk), event - risk)).collect()
            }
            (None, None) => {
                let regression = self.least_squares(columns)?;
                let residuals = regression.residuals(&self.study.linear_outcome().values);
                return Some((regression, residuals));
            }
        };
        let roots = Vec::from_iter(terms.iter().map(|term| term.0.max(1e-8).sqrt()));
        let scaled = Vec::from_iter(terms.iter().zip(&roots).map(|(term, root)| term.1 / root));
        let regression = self.regression(roots, columns)?;
        let residuals = regression.projection.residuals(&scaled);
        Some((regression, residuals))
    }

    fn regression(&self, roots: Vec<f64>, columns: &[Vec<f64>]) -> Option<Regression> {
        let design = Array2::from_shape_fn([columns.len(), roots.len()], |(at, row)| {
            roots[row] * columns[at][row]
        });
        let subjects = self
            .study
            .subjects()
            .map(|own| own.values.iter().map(|&subject| subject as usize).collect());
        let clusters =
            subjects.or_else(|| Some(self.study.strata(UsedIn::OutcomeModel)?.of_row.clone()));
        Some(Regression { projection: Projection::new(design.t()).ok()?, roots, clusters })
    }
}

impl Regression {
    /// Scaled, as the rows are.
    pub(super) fn residuals(&self, values: &[f64]) -> Vec<f64> {
        self.projection.residuals(&Vec::from_iter(
            values.iter().zip(&self.roots).map(|(value, root)| value * root),
        ))
    }

    /// Orthonormal columns for what each of these adds to the regression and to those before it, if anything.
    pub(super) fn directions(&self, added: &[&[f64]]) -> Vec<Vec<f64>> {
        let mut directions = Vec::<Vec<f64>>::new();
        for values in added {
            let (mut own, whole) = (
                self.residuals(values),
                values.iter().zip(&self.roots).map(|(value, root)| (value * root).powi(2)),
            );
            for earlier in &directions {
                let part = dot(earlier, &own);
                add_scaled(&mut own, -part, earlier);
            }
            let left = dot(&own, &own);
            if left > 1e-9 * whole.sum::<f64>() {
                directions.push(own.iter().map(|value| value / left.sqrt()).collect());
            }
        }
        directions
    }

    /// Tests the [`directions`](Self::directions) that follow the first `given`.
    pub(super) fn test(&self, directions: &[Vec<f64>], given: usize, residuals: &[f64]) -> Verdict {
        let (given, tested) = directions.split_at(given.min(directions.len()));
        let mut residuals = residuals.to_vec();
        for direction in given {
            let part = dot(direction, &residuals);
            add_scaled(&mut residuals, -part, direction);
        }
        let parts =
            Vec::from_iter(tested.iter().map(|direction| {
                self.totals(direction.iter().zip(&residuals).map(|(a, b)| a * b))
            }));
        let mut scores = Vec::from_iter(parts.iter().map(|parts| parts.iter().sum::<f64>()));
        let share = dot(&scores, &scores) / dot(&residuals, &residuals);
        let variance = Array2::from_shape_fn([parts.len(); 2], |(a, b)| dot(&parts[a], &parts[b]));
        let freedom = match self.clusters {
            Some(_) => {
                parts.first().map_or(0, |parts| parts.iter().filter(|&&part| part != 0.0).count())
                    as f64
                    - 1.0
            }
            None => {
                residuals.len() as f64 - (self.projection.columns().len() + directions.len()) as f64
            }
        };
        let (Ok(factor), Ok(null)) =
            (Cholesky::factor(variance.view()), FisherSnedecor::new(parts.len() as f64, freedom))
        else {
            return Verdict { p_value: 1.0, share: 0.0 };
        };
        factor.solve_lower(&mut scores);
        let ratio = dot(&scores, &scores) / parts.len() as f64;
        Verdict { p_value: if ratio.is_finite() { null.sf(ratio) } else { 1.0 }, share }
    }

    /// Adds up one value a row within each cluster.
    fn totals(&self, values: impl Iterator<Item = f64>) -> Vec<f64> {
        let Some(clusters) = &self.clusters else { return values.collect() };
        let mut totals = vec![0.0; clusters.iter().max().map_or(0, |last| last + 1)];
        clusters.iter().zip(values).for_each(|(&cluster, value)| totals[cluster] += value);
        totals
    }
}
