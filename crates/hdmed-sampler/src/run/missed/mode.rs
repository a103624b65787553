//! The mode of the regression that has the suspects too, about which its likelihood is expanded.
//!
//! One step of Newton's method from the chain's own draws would stop short of it, as a missed mediator attenuates every
//! other coefficient.

use hdmed_effects::Slopes;
use hdmed_graph::MetaboliteIndex;
use hdmed_likelihood::LikelihoodChain;
use hdmed_regression::{LogLikelihood, add_scaled, climb};

use super::widening::SELECTED_PRECISION;
use crate::problem::{Problem, Suspects};

const MOST_STEPS: usize = 20;
/// A step that gains less log-posterior than this is the last.
const LEAST_GAIN: f64 = 0.02;

/// The linear predictor there, found from `start`. `precision` is that of the suspects' slopes.
pub(super) fn wide_mode(
    problem: &Problem,
    (suspects, precision): (&Suspects, f64),
    likelihood: &dyn LikelihoodChain,
    selected: &Slopes<'_>,
    start: &[f64],
) -> Vec<f64> {
    let sum = |terms: &[(MetaboliteIndex, f64)]| {
        let mut sum = vec![0.0; start.len()];
        terms.iter().for_each(|&(site, weight)| {
            add_scaled(&mut sum, weight, problem.regressors.values(site))
        });
        sum
    };
    let mut columns = problem.regressors.adjustment.projection().columns().to_vec();
    let mut precisions =
        Vec::from_iter((0..columns.len()).map(|place| problem.prior_precision(place)));
    columns.extend(selected.iter().map(|(site, _)| sum(&[(site, 1.0)])));
    precisions.resize(columns.len(), SELECTED_PRECISION);
    columns.extend([&suspects.score[..]].into_iter().chain(suspects.singles.chunks(1)).map(sum));
    precisions.resize(columns.len(), precision);

    let (mut predictor, mut coefficients) = (start.to_vec(), vec![0.0; columns.len()]);
    let (mut height, mut terms) =
        (likelihood.log_likelihood(start), vec![LogLikelihood::default(); start.len()]);
    for _ in 0..MOST_STEPS {
        likelihood.expand(&predictor, &mut |row, term| terms[row] = term);
        // Rows may depend on one another, so the step is taken on their expansion and judged by the likelihood itself.
        let expansion = |row: usize, change: f64| {
            let (LogLikelihood { score, curvature, .. }, step) =
                (terms[row], start[row] + change - predictor[row]);
            LogLikelihood::new(
                step * (score - curvature * step / 2.0),
                score - curvature * step,
                curvature,
            )
        };
        let mut next = climb(&columns, &mut coefficients, |place| precisions[place], expansion);
        add_scaled(&mut next, 1.0, start);
        let penalty: f64 = coefficients
            .iter()
            .zip(&precisions)
            .map(|(own, precision)| precision * own * own / 2.0)
            .sum();
        let gain = likelihood.log_likelihood(&next) - penalty - height;
        if gain > 0.0 {
            (predictor, height) = (next, height + gain);
        }
        if gain.is_nan() || gain < LEAST_GAIN {
            break;
        }
    }
    predictor
}
