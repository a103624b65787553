//! Whether one coefficient of a least-squares regression rests on one or two samples.

use hdmed_regression::{Cholesky, add_columns, dot, push_dots};
use ndarray::{Array1, Array2, Axis, s};

const MOST_SAMPLES: usize = 2;
/// The coefficient rests on some samples if without them it is under this many of its standard
/// errors, and has moved towards zero by over that many.
const EVIDENT: f64 = 3.0;
const MOVED: f64 = 2.5;

/// The regression of the last of some columns on the others. The one before it is of interest.
pub(super) struct Regression<'a> {
    columns: Vec<&'a [f64]>,
    /// The inner products over the samples that are not left out.
    gram: Array2<f64>,
    left_out: Vec<usize>,
}

impl<'a> Regression<'a> {
    pub(super) fn new(columns: Vec<&'a [f64]>) -> Self {
        let mut gram = Array2::zeros([columns.len(); 2]);
        for (a, column) in columns.iter().enumerate() {
            let mut products = Vec::new();
            push_dots(column, columns[..=a].iter().copied(), &mut products);
            for (b, product) in products.into_iter().enumerate() {
                (gram[[a, b]], gram[[b, a]]) = (product, product);
            }
        }
        Self { columns, gram, left_out: Vec::new() }
    }

    /// What the others leave of the column of interest, and of the last; zero where left out.
    pub(super) fn residuals(&self) -> Option<[Vec<f64>; 2]> {
        let others = self.columns.len() - 2;
        let factor = Cholesky::factor(self.gram.slice(s![..others, ..others])).ok()?;
        Some([others, others + 1].map(|column| {
            let (mut slopes, mut values) =
                (self.gram.slice(s![column, ..others]).to_vec(), self.columns[column].to_vec());
            factor.solve_lower(&mut slopes);
            factor.solve_upper(&mut slopes);
            add_columns(
                &mut values,
                self.columns.iter().copied().zip(slopes.iter().map(|slope| -slope)),
            );
            self.left_out.iter().for_each(|&row| values[row] = 0.0);
            values
        }))
    }

    fn slope_and_error(&self, [x, y]: &[Vec<f64>; 2]) -> (f64, f64) {
        let freedom = (x.len() + 1) as f64 - (self.left_out.len() + self.columns.len()) as f64;
        let (squares, product) = (dot(x, x), dot(x, y));
        (
            product / squares,
            ((dot(y, y) - product * product / squares) / (freedom * squares)).sqrt(),
        )
    }

    /// The rows on which the coefficient rests. Each is the one that adds most to what is left of
    /// it, and is taken out of the inner products, so that nothing is fitted again sample by sample.
    pub(super) fn rests_on(mut self) -> Option<Vec<usize>> {
        let mut residuals = self.residuals()?;
        let (whole, _) = self.slope_and_error(&residuals);
        while self.left_out.len() < MOST_SAMPLES {
            let parts = residuals[0].iter().zip(&residuals[1]).map(|(x, y)| x * y * whole.signum());
            let (row, _) = parts.enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
            let values = Array1::from_iter(self.columns.iter().map(|column| column[row]));
            self.gram -= &(&values * &values.view().insert_axis(Axis(1)));
            self.left_out.push(row);
            residuals = self.residuals()?;
            let (slope, error) = self.slope_and_error(&residuals);
            let left = slope * whole.signum() / error;
            if left < EVIDENT && whole.abs() / error - left > MOVED {
                return Some(self.left_out);
            }
        }
        None
    }
}
