//! The models of which metabolites affect the outcome, and by how much.
//!
//! A *site* is a metabolite's index, as in an Ising model. A metabolite is *exposed* if `psi_k = 1`, and *active* if
//! `phi_k = 1`. *Evidence* is a log Bayes factor. The *second stage* of a move is that of delayed acceptance.

mod adaptive_scan;
mod inclusion;
#[cfg(test)]
mod invariance;
mod joint;
mod model;
mod pls;
mod second_stage;
mod slope_prior;
mod substitutes;
mod terms;

pub use inclusion::Inclusion;
pub use joint::{DriverContext, DriverPrior, JointModel, SharedRate};
pub use model::{ExposureSelection, Iteration, OutcomeChain, OutcomeModel};
pub use pls::PlsModel;

/// The log Bayes factor that keeps a forced metabolite selected. It outweighs any prior odds, but is finite, so sums
/// with it keep nine decimals.
pub(crate) const CERTAIN: f64 = 1e6;

/// The positions of a sweep, from the first to the last or the other way.
#[inline]
fn sweep(length: usize, backwards: bool) -> impl Iterator<Item = usize> {
    (0..length).map(move |position| if backwards { length - 1 - position } else { position })
}
pub(crate) use second_stage::{Describe, Judge, SecondStage};
pub use slope_prior::SlopePrior;
#[cfg(test)]
pub(crate) use terms::LEFT_OUT;
pub(crate) use terms::Term;
