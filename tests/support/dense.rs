//! Textbook Bayesian regression on n x n covariance matrices, sharing no code with the library.

use hdmed::ndarray::{Array1, Array2, s};

pub(crate) fn standardise(values: &Array1<f64>) -> Array1<f64> {
    (values - values.mean().unwrap()) / values.std(1.0)
}

pub(crate) fn matrix(rows: usize, columns: &[Array1<f64>]) -> Array2<f64> {
    Array2::from_shape_fn((rows, columns.len()), |(row, column)| columns[column][row])
}

/// The inverse and log-determinant of a positive definite matrix, by Gauss-Jordan elimination.
pub(crate) fn invert(matrix: &Array2<f64>) -> (Array2<f64>, f64) {
    let order = matrix.nrows();
    let mut work =
        hdmed::ndarray::concatenate![hdmed::ndarray::Axis(1), *matrix, Array2::eye(order)];
    let mut log_determinant = 0.0;
    for pivot in 0..order {
        log_determinant += work[[pivot, pivot]].ln();
        let unit = &work.row(pivot) / work[[pivot, pivot]];
        for mut row in work.rows_mut() {
            let factor = row[pivot];
            row.scaled_add(-factor, &unit);
        }
        work.row_mut(pivot).assign(&unit);
    }
    (work.slice(s![.., order..]).to_owned(), log_determinant)
}

/// The posterior of `y = W c + X b + noise`, with `c` flat, `b ~ N(0, sigma^2 prior)` and
/// `sigma^2 ~ IG(0.01, 0.01)`.
pub(crate) struct Posterior {
    /// Up to a constant that depends on the shape of `W` only.
    pub(crate) log_marginal: f64,
    pub(crate) flat_mean: Array1<f64>,
    pub(crate) flat_variance: Array1<f64>,
    pub(crate) slab_mean: Array1<f64>,
}

pub(crate) fn regress(
    y: &Array1<f64>,
    flat: &[Array1<f64>],
    slab: &[Array1<f64>],
    prior: &Array2<f64>,
) -> Posterior {
    let (w, x) = (matrix(y.len(), flat), matrix(y.len(), slab));
    let (precision, log_covariance) = invert(&(Array2::eye(y.len()) + x.dot(prior).dot(&x.t())));
    let (flat_covariance, log_information) = invert(&w.t().dot(&precision).dot(&w));
    let flat_mean = flat_covariance.dot(&w.t().dot(&precision.dot(y)));
    let residuals = y - w.dot(&flat_mean);
    let shape = 0.01 + (y.len() - flat.len()) as f64 / 2.0;
    let scale = 0.01 + residuals.dot(&precision.dot(&residuals)) / 2.0;
    Posterior {
        log_marginal: -(log_covariance + log_information) / 2.0 - shape * scale.ln(),
        slab_mean: prior.dot(&x.t().dot(&precision.dot(&residuals))),
        flat_variance: &flat_covariance.diag() * scale / (shape - 1.0),
        flat_mean,
    }
}

pub(crate) fn slab(variance: f64, predictors: usize) -> Array2<f64> {
    Array2::eye(predictors) * variance
}
