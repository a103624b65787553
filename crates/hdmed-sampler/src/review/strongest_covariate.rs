//! The measured covariate that would confound the most, as a yardstick for an unmeasured one.

use hdmed_graph::MetaboliteIndex;
use hdmed_regression::{Cholesky, add_scaled, dot};
use hdmed_study::Scale;
use hdmed_study::column_of;
use ndarray::Array2;

use crate::problem::{Credences, Problem};

/// A covariate that was left out would correlate the errors by the product of its correlations with
/// each of them. `slopes` are in proportion to their posterior means.
pub(super) fn find(problem: &Problem, slopes: &[f64]) -> Option<(String, f64)> {
    let outcome = problem.study().linear_outcome();
    problem.regressors.adjustment.covariate_names().first()?;
    let mut composite = vec![0.0; problem.sample_count()];
    let mut credences = Credences::new(problem);
    let terms = || (0..).map(MetaboliteIndex::new).zip(slopes.iter().copied());
    let counts_the_rest = credences.of_the_rest(terms)[1] > 0.5;
    for (site, slope) in terms() {
        if slope != 0.0 && (counts_the_rest || credences.of_each[site] > 0.0) {
            add_scaled(&mut composite, slope, problem.regressors.values(site));
        }
    }
    let standard = |values: &[f64]| Some(Scale::standard(values)?.apply_all(values));
    let ends = [standard(&composite)?, standard(outcome.as_slice())?];
    let columns: Vec<_> =
        problem.regressors.adjustment.projection().columns().iter().chain(&ends).collect();
    let gram = Array2::from_shape_fn([columns.len(); 2], |(a, b)| dot(columns[a], columns[b]));
    let factor = Cholesky::factor(gram.view()).ok()?;
    // The inverse factor's column holds a variable's part in the regression of each later one.
    let strength = |position: usize| {
        let mut column = vec![0.0; columns.len()];
        column[position] = 1.0;
        factor.solve_lower(&mut column);
        let partial = |end: usize| column[end - 1] / dot(&column[..end], &column[..end]).sqrt();
        let [with_composite, given_it] = [1, 0].map(|later| partial(columns.len() - later).powi(2));
        // The outcome's error holds all of the covariate, and not only what the composite leaves of it.
        let with_error = given_it / (1.0 - with_composite * (1.0 - given_it));
        (with_composite * with_error).sqrt()
    };
    let named =
        problem.regressors.adjustment.covariate_names().iter().cloned().zip((1..).map(strength));
    // The terms of a curved direct effect are the exposure's own.
    named
        .filter(|(name, _)| column_of(name) != problem.study().exposure().name())
        .max_by(|a, b| a.1.total_cmp(&b.1))
}
