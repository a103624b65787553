//! The mode of a regression with any likelihood.

use crate::{Cholesky, add_scaled, dot, push_dots};

/// One sample's log-likelihood at a linear predictor.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LogLikelihood {
    /// Its value, up to a constant.
    pub value: f64,
    /// Its derivative.
    pub score: f64,
    /// Minus its second derivative, or any positive proxy for that.
    pub curvature: f64,
}

impl LogLikelihood {
    /// Takes the three fields.
    #[inline]
    pub fn new(value: f64, score: f64, curvature: f64) -> Self {
        Self { value, score, curvature }
    }

    /// That of a sample that counts this many times.
    #[inline]
    #[must_use]
    pub fn times(self, weight: f64) -> Self {
        Self::new(weight * self.value, weight * self.score, weight * self.curvature)
    }
}

/// Moves `coefficients` one step of Newton's method towards the posterior mode of a regression on
/// `columns`, halving the step until it is uphill, and returns the linear predictor there.
///
/// `term` takes a row and its predictor. `precision` gives each coefficient's normal prior, by position.
pub fn damped_newton_step(
    columns: &[Vec<f64>],
    coefficients: &mut Vec<f64>,
    precision: impl Fn(usize) -> f64,
    term: impl Fn(usize, f64) -> LogLikelihood,
) -> Vec<f64> {
    coefficients.resize(columns.len(), 0.0);
    let at = |coefficients: &[f64]| {
        let mut predictor = vec![0.0; columns.first().map_or(0, Vec::len)];
        let mut log_posterior = 0.0;
        for (position, (column, &coefficient)) in columns.iter().zip(coefficients).enumerate() {
            add_scaled(&mut predictor, coefficient, column);
            log_posterior -= precision(position) * coefficient * coefficient / 2.0;
        }
        let terms: Vec<_> = predictor.iter().enumerate().map(|(row, &at)| term(row, at)).collect();
        (log_posterior + terms.iter().map(|term| term.value).sum::<f64>(), predictor, terms)
    };
    let (log_posterior, predictor, terms) = at(coefficients);
    let (scores, curvatures): (Vec<_>, Vec<_>) =
        terms.iter().map(|term| (term.score, term.curvature)).unzip();
    let Some(step) = newton_step(columns, coefficients, &precision, [&scores, &curvatures]) else {
        return predictor;
    };
    for halvings in 0..30 {
        let mut trial = coefficients.clone();
        add_scaled(&mut trial, 0.5_f64.powi(halvings), &step);
        let (reached, predictor, _) = at(&trial);
        if reached >= log_posterior - 1e-9 * log_posterior.abs() {
            *coefficients = trial;
            return predictor;
        }
    }
    predictor
}

/// The whole step of Newton's method from `coefficients`, given each row's score and curvature there. `None` if the columns
/// depend on one another.
pub fn newton_step(
    columns: &[impl AsRef<[f64]>],
    coefficients: &[f64],
    precision: impl Fn(usize) -> f64,
    [scores, curvatures]: [&[f64]; 2],
) -> Option<Vec<f64>> {
    let factor = factor_information(columns, curvatures, &precision)?;
    let gradient =
        columns.iter().zip(coefficients).enumerate().map(|(position, (column, own))| {
            dot(column.as_ref(), scores) - precision(position) * own
        });
    let mut step = Vec::from_iter(gradient);
    factor.solve_lower(&mut step);
    factor.solve_upper(&mut step);
    Some(step)
}

/// The factor of `X'WX + P`, for these columns, curvatures and prior precisions. `None` if the columns depend on one another.
pub fn factor_information(
    columns: &[impl AsRef<[f64]>],
    curvatures: &[f64],
    precision: impl Fn(usize) -> f64,
) -> Option<Cholesky> {
    /// So many rows of every column stay in the processor's cache.
    const ROWS_AT_A_TIME: usize = 1024;
    let mut rows = Vec::from_iter((1..=columns.len()).map(|length| vec![0.0; length]));
    let (mut weighted, mut products) = (Vec::new(), Vec::new());
    for (first, curvatures) in (0..).step_by(ROWS_AT_A_TIME).zip(curvatures.chunks(ROWS_AT_A_TIME))
    {
        let block = || columns.iter().map(|column| &column.as_ref()[first..]);
        for (row, column) in rows.iter_mut().zip(block()) {
            weighted.clear();
            weighted
                .extend(column.iter().zip(curvatures).map(|(value, curvature)| value * curvature));
            products.clear();
            push_dots(&weighted, block().take(row.len()), &mut products);
            add_scaled(row, 1.0, &products);
        }
    }
    let mut factor = Cholesky::with_capacity(columns.len());
    for (position, mut row) in rows.into_iter().enumerate() {
        let diagonal = row.pop()? + precision(position);
        factor.push(&mut row, diagonal).ok()?;
    }
    Some(factor)
}
