//! The intercept, covariates and exposure of one of the two regressions.

use hdmed_regression::{Projection, StudentT, dot};
use ndarray::Array2;

use crate::columns::{UsedIn, Variable};
use crate::error::Error;
use crate::scale::Scale;
use crate::study::Study;

/// The columns that a regression adjusts for: the intercept, the standardised covariates, and last
/// the exposure.
#[derive(Clone, Debug)]
pub struct Adjustment {
    projection: Projection,
    covariate_names: Vec<String>,
    samples: usize,
}

impl Adjustment {
    /// The columns of the regression that `model` names.
    ///
    /// # Errors
    /// If there are too few samples, or a column is constant or determined by the others.
    pub fn new(study: &Study, model: UsedIn) -> Result<Self, Error> {
        Self::weighted(study, model, &vec![1.0; study.sample_ids.len()])
    }

    /// The same columns, with each row multiplied by the root of its weight. Least squares on columns
    /// that are scaled alike is then weighted. A row with a weight of zero does not count.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn weighted(study: &Study, model: UsedIn, weights: &[f64]) -> Result<Self, Error> {
        crate::validation::check_length("the weights", study.sample_ids.len(), weights.len())?;
        let used = study
            .covariates
            .iter()
            .filter(|covariate| [UsedIn::Both, model].contains(&covariate.used_in));
        let covariates: Vec<&Variable> = used.map(|covariate| &covariate.variable).collect();
        // The strata's intercepts use up a sample each, but for the one that has a column.
        let strata = study.strata(model);
        let absorbed = strata.map_or(0, |strata| strata.rows.len().saturating_sub(1));
        let (found, needed) = (
            weights.iter().filter(|&&weight| weight > 0.0).count(),
            covariates.len() + 6 + absorbed,
        );
        if found < needed {
            return Err(Error::TooFewSamples { found, needed });
        }
        let mut columns = vec![vec![1.0; weights.len()]];
        for covariate in &covariates {
            columns.push(Scale::of(covariate)?.apply_all(&covariate.values));
        }
        columns.push(Scale::of_exposure(&study.exposure)?.apply_all(&study.exposure.values));
        if let Some(strata) = strata {
            columns[1..].iter_mut().for_each(|column| strata.centre(column, |row| weights[row]));
        }

        let covariate_names: Vec<_> =
            covariates.iter().map(|covariate| covariate.name.clone()).collect();
        let design = Array2::from_shape_fn((weights.len(), columns.len()), |(row, column)| {
            weights[row].sqrt() * columns[column][row]
        });
        let projection = Projection::new(design.view()).map_err(|dependent| {
            let earlier = dependent.column.saturating_sub(1);
            let column = covariate_names.get(earlier).unwrap_or(&study.exposure.name).clone();
            Error::Collinear { column, others: covariate_names[..earlier].to_vec() }
        })?;
        Ok(Self { projection, covariate_names, samples: found - absorbed })
    }

    /// The projection onto the columns.
    #[inline]
    pub fn projection(&self) -> &Projection {
        &self.projection
    }

    /// The names of the covariates.
    pub fn covariate_names(&self) -> &[String] {
        &self.covariate_names
    }

    /// The number of columns, the exposure included.
    #[inline]
    pub fn width(&self) -> usize {
        self.projection.columns().len()
    }

    /// The exposure, on its [`Scale::of_exposure`].
    pub fn exposure(&self) -> &[f64] {
        &self.projection.columns()[self.width() - 1]
    }

    /// What is left once every column is fitted.
    pub fn degrees_of_freedom(&self) -> usize {
        self.samples - self.width()
    }

    /// Finds the coordinates of a column with one value a sample.
    pub fn project<'a>(&self, values: &'a [f64]) -> Projected<'a> {
        Projected { values, coordinates: self.projection.coordinates(values) }
    }

    /// The p-value of the t test that two columns are associated given the covariates alone.
    pub fn p_value(&self, a: &Projected<'_>, b: &Projected<'_>) -> f64 {
        let product = Projected::given_covariates;
        let correlation = (product(a, b) / (product(a, a) * product(b, b)).sqrt()).clamp(-1.0, 1.0);
        let freedom = self.degrees_of_freedom() as f64;
        StudentT::new(correlation, ((1.0 - correlation * correlation) / freedom).sqrt(), freedom)
            .p_value()
    }
}

/// A column with its coordinates in an [`Adjustment`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Projected<'a> {
    /// The column.
    pub values: &'a [f64],
    /// As [`Projection::coordinates`] gives them.
    pub coordinates: Vec<f64>,
}

impl<'a> Projected<'a> {
    /// A column whose coordinates are known already.
    pub fn new(values: &'a [f64], coordinates: Vec<f64>) -> Self {
        Self { values, coordinates }
    }

    /// The inner product of the residuals on every column.
    pub fn residual_product(&self, other: &Projected<'_>) -> f64 {
        dot(self.values, other.values) - dot(&self.coordinates, &other.coordinates)
    }

    /// The inner product of the residuals on the intercept and covariates, but not the exposure.
    pub fn given_covariates(&self, other: &Projected<'_>) -> f64 {
        dot(self.values, other.values)
            - dot(&self.coordinates[..self.coordinates.len() - 1], &other.coordinates)
    }
}
