//! Convergence diagnostics, intervals and false discovery rates, as small pure functions.
//!
//! ```
//! use hdmed_diagnostics::{Convergence, rhat};
//! use ndarray::Array2;
//!
//! // One row a chain. The second chain is somewhere else.
//! let draws = Array2::from_shape_fn((2, 200), |(chain, i)| (i as f64).sin() + 3.0 * chain as f64);
//! assert!(Convergence::of(draws.view()).rhat.unwrap() > 1.5);
//! assert_eq!(rhat(Array2::zeros((2, 200)).view()), None); // undefined for a constant
//! ```
//!
//! The diagnostics are those of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), and agree
//! with R's `posterior` package. `None` means undefined: the draws are constant, too few or not
//! finite.

mod chains;
mod convergence;
mod ess;
mod estimate;
mod fdr;
mod quantiles;
mod ranks;
mod sums;

pub use convergence::{Convergence, ess_bulk, ess_tail, mcse_mean, rhat};
pub use estimate::Estimate;
pub use fdr::{adjusted_p_values, bayesian_fdr_threshold, benjamini_hochberg};
