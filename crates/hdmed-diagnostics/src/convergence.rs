//! Whether chains agree, and how much they know. Every function takes one row a chain.

use ndarray::{Array2, ArrayView2};

use crate::ess::effective_size;
use crate::estimate::{quantile, sorted};
use crate::transform::{is_constant, rank_normalise, split, within_and_pooled_variance};

/// All the diagnostics of one quantity. `None` means undefined.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Convergence {
    /// See [`rhat`].
    pub rhat: Option<f64>,
    /// See [`ess_bulk`].
    pub ess_bulk: Option<f64>,
    /// See [`ess_tail`].
    pub ess_tail: Option<f64>,
    /// See [`mcse_mean`].
    pub mcse_mean: Option<f64>,
}

impl Convergence {
    /// The diagnostics of `draws`, one row a chain, in O(S log S) for S draws.
    pub fn of(draws: ArrayView2<'_, f64>) -> Self {
        Self {
            rhat: rhat(draws),
            ess_bulk: ess_bulk(draws),
            ess_tail: ess_tail(draws),
            mcse_mean: mcse_mean(draws),
        }
    }
}

/// Rank-normalised split R-hat: the larger of those of the draws and of their distances from the
/// median. Values above 1.01 say that the chains disagree.
pub fn rhat(draws: ArrayView2<'_, f64>) -> Option<f64> {
    let bulk = scale_reduction(split(draws)?)?;
    let median = quantile(&sorted(draws.iter().copied()), 0.5);
    // Two values equally often fold to a constant, which must not hide chains that are stuck apart.
    let tail = scale_reduction(split(draws.mapv(|draw| (draw - median).abs()).view())?);
    Some(tail.map_or(bulk, |tail| tail.max(bulk)))
}

fn scale_reduction(chains: Array2<f64>) -> Option<f64> {
    (!is_constant(&chains)).then(|| {
        let (within, pooled) = within_and_pooled_variance(&rank_normalise(chains));
        (pooled / within).sqrt()
    })
}

/// The effective sample size for the centre of the distribution.
pub fn ess_bulk(draws: ArrayView2<'_, f64>) -> Option<f64> {
    effective_size(&rank_normalise(split(draws)?))
}

/// The smaller of the effective sample sizes for the 5% and 95% quantiles.
pub fn ess_tail(draws: ArrayView2<'_, f64>) -> Option<f64> {
    let (chains, ordered) = (split(draws)?, sorted(draws.iter().copied()));
    let at = |probability| {
        let limit = quantile(&ordered, probability);
        effective_size(&chains.mapv(|draw| f64::from(u8::from(draw <= limit))))
    };
    Some(at(0.05)?.min(at(0.95)?))
}

/// The Monte Carlo standard error of the mean.
pub fn mcse_mean(draws: ArrayView2<'_, f64>) -> Option<f64> {
    let size = effective_size(&split(draws)?)?;
    Some(draws.std(1.0) / size.sqrt())
}
