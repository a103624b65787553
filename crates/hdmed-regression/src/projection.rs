//! Integrating out coefficients that have flat priors.

use ndarray::{Array2, ArrayView2};

use crate::{Cholesky, DependentColumn, add_columns, dot};

/// The projection onto a few columns *W*, such as an intercept and covariates.
///
/// With `u` and `v` the [`coordinates`](Self::coordinates) of `a` and `b`, the inner product of
/// their residuals is `dot(a, b) - dot(u, v)`, so residuals never need to be stored.
#[derive(Clone, Debug)]
pub struct Projection {
    columns: Vec<Vec<f64>>,
    factor: Cholesky,
}

impl Projection {
    /// Prepares the projection onto the columns of `design`, in O(n p^2).
    ///
    /// # Errors
    /// Names the first column that depends on those before it.
    pub fn new(design: ArrayView2<'_, f64>) -> Result<Self, DependentColumn> {
        let columns: Vec<_> = design.columns().into_iter().map(|column| column.to_vec()).collect();
        let gram =
            Array2::from_shape_fn([columns.len(); 2], |(i, j)| dot(&columns[i], &columns[j]));
        Ok(Self { factor: Cholesky::factor(gram.view())?, columns })
    }

    /// The columns of *W*.
    pub fn columns(&self) -> &[Vec<f64>] {
        &self.columns
    }

    /// The factor of *W'W*. Its [`solve_upper`](Cholesky::solve_upper) turns coordinates into
    /// least-squares coefficients.
    pub fn factor(&self) -> &Cholesky {
        &self.factor
    }

    /// The coordinates of `values` in an orthonormal basis whose first *j* vectors span the first
    /// *j* columns.
    pub fn coordinates(&self, values: &[f64]) -> Vec<f64> {
        let mut coordinates = vec![0.0; self.columns.len()];
        self.write_coordinates(values, &mut coordinates);
        coordinates
    }

    /// As [`coordinates`](Self::coordinates), into a slice with one entry for each column.
    pub fn write_coordinates(&self, values: &[f64], coordinates: &mut [f64]) {
        coordinates
            .iter_mut()
            .zip(&self.columns)
            .for_each(|(entry, column)| *entry = dot(column, values));
        self.factor.solve_lower(coordinates);
    }

    /// What is left of `values` after least squares on the columns.
    pub fn residuals(&self, values: &[f64]) -> Vec<f64> {
        let mut coefficients = self.coordinates(values);
        self.factor.solve_upper(&mut coefficients);
        let mut residuals = values.to_vec();
        add_columns(
            &mut residuals,
            self.columns.iter().map(Vec::as_slice).zip(coefficients.iter().map(|own| -own)),
        );
        residuals
    }
}
