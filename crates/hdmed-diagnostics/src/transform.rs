//! What is done to the draws before a diagnostic looks at them.

use std::f64::consts::SQRT_2;

use ndarray::{Array2, ArrayView2};
use statrs::function::erf::erfc_inv;

/// Makes each chain two, so that a drift within one shows. An odd middle draw is left out.
/// `None` if a draw is not finite or the halves are too short to have a variance.
pub(crate) fn split(draws: ArrayView2<'_, f64>) -> Option<Array2<f64>> {
    let (chains, length) = draws.dim();
    let half = length / 2;
    (chains > 0 && half > 1 && draws.iter().all(|draw| draw.is_finite())).then(|| {
        Array2::from_shape_fn((2 * chains, half), |(row, i)| {
            draws[[row / 2, i + row % 2 * (length - half)]]
        })
    })
}

/// Replaces each draw by the normal score of its rank; ties share their mean rank.
pub(crate) fn rank_normalise(mut draws: Array2<f64>) -> Array2<f64> {
    let count = draws.len() as f64;
    let mut cells: Vec<_> = draws.iter_mut().map(|cell| (*cell, cell)).collect();
    cells.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut below = 0.0;
    for ties in cells.chunk_by_mut(|a, b| a.0 == b.0) {
        let rank = below + (ties.len() as f64 + 1.0) / 2.0;
        let score = -SQRT_2 * erfc_inv(2.0 * (rank - 0.375) / (count + 0.25));
        below += ties.len() as f64;
        ties.iter_mut().for_each(|(_, cell)| **cell = score);
    }
    draws
}

pub(crate) fn is_constant(draws: &Array2<f64>) -> bool {
    draws.iter().all(|draw| Some(draw) == draws.first())
}

/// The mean of the chains' variances, and the estimate of the whole variance that adds the
/// spread of their means.
pub(crate) fn within_and_pooled_variance(chains: &Array2<f64>) -> (f64, f64) {
    let length = chains.ncols() as f64;
    let within =
        chains.rows().into_iter().map(|chain| chain.var(1.0)).sum::<f64>() / chains.nrows() as f64;
    let between = (chains.sum_axis(ndarray::Axis(1)) / length).var(1.0);
    (within, within * (length - 1.0) / length + between)
}
