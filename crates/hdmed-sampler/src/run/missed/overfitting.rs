//! The small-sample bias that further coefficients bring to a regression that is not linear.
//!
//! To first order, the bias of the mode is `-(X'WX + P)^-1 X' h w' / (2 w)`, for each sample's leverage `h`, its weight `w` and that
//! weight's derivative `w'` (Cordeiro and McCullagh, 1991). With the leverages of `df` more coefficients spread in proportion to the
//! weights, the centred linear predictor `eta` is too large by the share
//!
//! ```text
//! -df / 2 * (sum of w' eta) / (sum of w) / (sum of w eta^2)
//! ```
//!
//! In a logistic regression that is `df / n` for weak effects, and far more near separation. In a Poisson regression it is zero.

use hdmed_likelihood::LikelihoodChain;
use hdmed_regression::{dot, factor_information, weighted_dot};

use crate::response::Quadratic;

/// The change in the size of the predictor over which the derivative of the weights is taken.
const STEP: f64 = 0.05;

/// The share by which `added` more degrees of freedom inflate the effects in this linear predictor.
pub(super) fn inflation(likelihood: &dyn LikelihoodChain, predictor: &[f64], added: f64) -> f64 {
    let weights = Quadratic::about(likelihood, predictor).weights;
    let total: f64 = weights.iter().sum();
    let centre = dot(&weights, predictor) / total;
    let centred = Vec::from_iter(predictor.iter().map(|own| own - centre));
    let total_at = |size: f64| {
        let resized = Vec::from_iter(centred.iter().map(|own| centre + size * own));
        Quadratic::about(likelihood, &resized).weights.iter().sum::<f64>()
    };
    let derivative = (total_at(1.0 + STEP) - total_at(1.0 - STEP)) / (2.0 * STEP);
    // `max` also takes NaN, from a constant predictor, to zero.
    (-added / 2.0 * derivative / total / weighted_dot(&weights, &centred, &centred)).max(0.0)
}

/// The effective number of coefficients from the `first` on: the sum of `1 - P_jj [(X'WX + P)^-1]_jj`.
pub(super) fn degrees_of_freedom(
    columns: &[&[f64]],
    precisions: &[f64],
    weights: &[f64],
    first: usize,
) -> f64 {
    let Some(factor) = factor_information(columns, weights, |place| precisions[place]) else {
        return 0.0;
    };
    let of_coefficient = |place: usize| {
        let mut unit = vec![0.0; columns.len()];
        unit[place] = 1.0;
        factor.solve_lower(&mut unit);
        1.0 - precisions[place] * dot(&unit, &unit)
    };
    // A column of zeros must add exactly nothing.
    (first..columns.len()).map(of_coefficient).filter(|&freedom| freedom > 1e-9).sum()
}

#[cfg(test)]
mod tests {
    use hdmed_likelihood::Family;
    use hdmed_study::{Metabolite, Study};

    use super::*;

    #[test]
    fn a_weak_logistic_regression_is_inflated_by_its_coefficients_over_its_samples() {
        let x = Vec::from_iter((0..200).map(|row| f64::from(row).sin()));
        let y = Vec::from_iter((0..200).map(|row| f64::from(row % 2)));
        let study = Study::builder()
            .exposure("x", &x)
            .outcome("y", &y)
            .metabolite(Metabolite::new("m", &y))
            .build()
            .unwrap();
        let binary = Family::Binary.likelihood().unwrap();
        let outcome = binary.code(&study).unwrap();
        let predictor = Vec::from_iter(x.iter().map(|x| 0.2 * x));
        let share = inflation(&*binary.start(&study, &outcome), &predictor, 10.0);
        assert!((share / (10.0 / 200.0) - 1.0).abs() < 0.02, "{share}");
    }

    #[test]
    fn a_copy_of_a_free_column_adds_no_freedom() {
        let columns = [&[1.0, 1.0][..], &[1.0, 1.0], &[1.0, -1.0]];
        // The last is orthogonal to the rest, and has 2 / (2 + 2).
        let freedom = degrees_of_freedom(&columns, &[0.0, 2.0, 2.0], &[1.0, 1.0], 1);
        assert!((freedom - 0.5).abs() < 1e-12, "{freedom}");
    }
}
