//! Diagnostics that have been computed already.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Mutex, PoisonError};

use hdmed_diagnostics::Convergence;
use ndarray::ArrayView2;

/// The sampler diagnoses a fit to see whether to go on, and each summary would do so again. They are found by
/// a digest of the draws, which two series share with probability 2^-64.
#[derive(Debug, Default)]
pub(crate) struct Diagnosed(Mutex<HashMap<u64, Convergence>>);

impl Diagnosed {
    pub(crate) fn of(&self, draws: ArrayView2<'_, f64>) -> Convergence {
        let mut hasher = DefaultHasher::new();
        (draws.nrows(), Vec::from_iter(draws.iter().map(|value| value.to_bits())))
            .hash(&mut hasher);
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        *known.entry(hasher.finish()).or_insert_with(|| Convergence::of(draws))
    }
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
