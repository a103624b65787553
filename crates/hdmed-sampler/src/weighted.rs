//! Drawing one of a few things.

use hdmed_ising::ChainRng;
use rand::RngExt;

/// A position, with probability in proportion to its weight.
pub(crate) fn pick(weights: &[f64], rng: &mut ChainRng) -> usize {
    let mut left = rng.random::<f64>() * weights.iter().sum::<f64>();
    let chosen = weights.iter().position(|weight| {
        left -= weight;
        left < 0.0
    });
    chosen.unwrap_or(weights.len() - 1)
}
