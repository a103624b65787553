//! Diagnostics that have been computed already.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use hdmed_diagnostics::Convergence;
use ndarray::ArrayView2;

/// The sampler diagnoses a fit to see whether to go on, and each summary would do so again. They are found by
/// a digest of the draws, which two series share with probability 2^-64.
#[derive(Debug, Default)]
pub(crate) struct Diagnosed(Mutex<HashMap<u64, Convergence>>);

impl Diagnosed {
    pub(crate) fn of(&self, draws: ArrayView2<'_, f64>) -> Convergence {
        let key = digest(draws);
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        *known.entry(key).or_insert_with(|| Convergence::of(draws))
    }
}

/// Sums a scrambled number for each draw in its place. Each step of the scrambling can be undone.
fn digest(draws: ArrayView2<'_, f64>) -> u64 {
    let scramble = |mut bits: u64| {
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ (bits >> 31)
    };
    let add = |(sum, place): (u64, u64), draw: &f64| {
        (sum.wrapping_add(scramble(draw.to_bits() ^ scramble(place))), place + 1)
    };
    draws.iter().fold((draws.nrows() as u64, 1), add).0
}

impl Clone for Diagnosed {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// They are no part of what a fit is.
impl PartialEq for Diagnosed {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
