//! The regression of the outcome on metabolites, in the same form for every likelihood.
//!
//! - The *flat columns* `A` are the intercept, the covariates and, last, the exposure. They are in every model and are
//!   integrated out. Their prior precision `P` is zero unless the residual variance is known.
//! - With the working weights `W` and `LL' = A'WA + P`, a column `x` has the *coordinates* `c(x) = L^-1 A'Wx`. To
//!   *locate* a column is to compute and cache them.
//! - The *product* of two columns is their inner product adjusted for `A`: `x'Wy - c(x)'c(y)`.

mod cache;

mod products;
mod quadratic;
mod sums;
mod weighted;

pub use products::{Combination, Response};
pub(crate) use quadratic::{Expansions, Quadratic};
