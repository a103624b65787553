//! Conjugate linear regression: marginal likelihoods, draws and Cholesky updates.
//!
//! ```
//! use hdmed_regression::{Noise, Predictor, Slab, SlabRegression, VariancePrior, dot};
//!
//! let (x, y) = ([-1.5, -0.5, 0.5, 1.5], [-2.9, -1.2, 1.1, 3.0]);
//! let noise = Noise::unknown(VariancePrior::default(), 3, dot(&y, &y));
//! let mut regression = SlabRegression::new(Slab::new(10.0), noise);
//! regression.push(Predictor::new(&[], dot(&x, &x), dot(&x, &y)));
//! assert!(regression.log_bayes_factor() > 3.0);
//! ```
//!
//! Everything works on inner products, so after they are taken nothing depends on the number of
//! samples. Coefficients with flat priors are integrated out by a [`Projection`].
//!
//! The features `openblas-system`, `openblas-static`, `netlib-system` and `intel-mkl-system` hand
//! the dense one-off factorisations to LAPACK.

mod cholesky;
mod eigen;
mod exponential;
mod log_gamma;
mod logarithm;
mod logistic;
mod mode;
mod noise;
mod panel;
mod polya_gamma;
mod projection;
mod quantized;
mod single;
pub mod single_precision;
mod slab;
mod vector;

pub use cholesky::{Cholesky, DependentColumn};
pub use eigen::leading_eigenpairs;
pub use exponential::exponentiate;
pub use log_gamma::draw_log_gamma;
pub use logarithm::weighted_sum_of_logs;
pub use logistic::fit_logistic;
pub use mode::{LogLikelihood, damped_newton_step, factor_information, newton_step};
pub use noise::{Noise, VariancePrior};
pub use panel::PackedColumns;
pub use polya_gamma::{draw_polya_gamma, draw_polya_gamma_of_shape};
pub use projection::Projection;
pub use quantized::QuantizedColumn;
pub use single::{SpikeAndSlab, StudentT};
pub use slab::{CandidateColumn, Predictor, Slab, SlabRegression};
pub use vector::{add_columns, add_scaled, dot, mean_and_sd, push_dots, weighted_dot};
