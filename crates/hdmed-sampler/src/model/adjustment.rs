//! The intercept, covariates and exposure of one of the two regressions.

use hdmed_regression::{Projection, StudentT, dot};
use ndarray::Array2;

use super::units::Scale;
use crate::{Error, Study, UsedIn, Variable};

/// The columns with flat priors, standardised, with the exposure last.
#[derive(Debug)]
pub(crate) struct Adjustment {
    pub(crate) projection: Projection,
    pub(crate) covariate_names: Vec<String>,
    samples: usize,
}

impl Adjustment {
    pub(crate) fn new(study: &Study, model: UsedIn) -> Result<Self, Error> {
        let used = study
            .covariates
            .iter()
            .filter(|covariate| [UsedIn::Both, model].contains(&covariate.used_in));
        let covariates: Vec<&Variable> = used.map(|covariate| &covariate.variable).collect();
        let (samples, needed) = (study.sample_ids.len(), covariates.len() + 6);
        if samples < needed {
            return Err(Error::TooFewSamples { found: samples, needed });
        }
        let mut columns = vec![vec![1.0; samples]];
        for covariate in &covariates {
            columns.push(Scale::of(covariate)?.apply_all(&covariate.values));
        }
        columns.push(Scale::of_exposure(&study.exposure)?.apply_all(&study.exposure.values));

        let covariate_names: Vec<_> =
            covariates.iter().map(|covariate| covariate.name.clone()).collect();
        let design =
            Array2::from_shape_fn((samples, columns.len()), |(row, column)| columns[column][row]);
        let projection = Projection::new(design.view()).map_err(|dependent| {
            let earlier = dependent.column.saturating_sub(1);
            let column = covariate_names.get(earlier).unwrap_or(&study.exposure.name).clone();
            Error::Collinear { column, others: covariate_names[..earlier].to_vec() }
        })?;
        Ok(Self { projection, covariate_names, samples })
    }

    /// The number of columns, the exposure included.
    pub(crate) fn width(&self) -> usize {
        self.projection.columns().len()
    }

    pub(crate) fn exposure(&self) -> &[f64] {
        &self.projection.columns()[self.width() - 1]
    }

    /// What is left once every column is fitted.
    pub(crate) fn degrees_of_freedom(&self) -> usize {
        self.samples - self.width()
    }

    pub(crate) fn project<'a>(&self, values: &'a [f64]) -> Projected<'a> {
        Projected { values, coordinates: self.projection.coordinates(values) }
    }

    /// The p-value of the t test that two columns are associated given the covariates alone.
    pub(crate) fn p_value(&self, a: &Projected<'_>, b: &Projected<'_>) -> f64 {
        let product = Projected::given_covariates;
        let correlation = (product(a, b) / (product(a, a) * product(b, b)).sqrt()).clamp(-1.0, 1.0);
        let freedom = self.degrees_of_freedom() as f64;
        StudentT::new(correlation, ((1.0 - correlation * correlation) / freedom).sqrt(), freedom)
            .p_value()
    }
}

/// A column with its coordinates in an [`Adjustment`].
#[derive(Debug)]
pub(crate) struct Projected<'a> {
    pub(crate) values: &'a [f64],
    pub(crate) coordinates: Vec<f64>,
}

impl Projected<'_> {
    /// The inner product of the residuals on the intercept and covariates, but not the exposure.
    pub(crate) fn given_covariates(&self, other: &Projected<'_>) -> f64 {
        dot(self.values, other.values)
            - dot(&self.coordinates[..self.coordinates.len() - 1], &other.coordinates)
    }
}
