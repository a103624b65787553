//! The logarithm of a gamma variable.

use rand::{Rng, RngExt};
use rand_distr::{Exp1, Gamma};

/// Draws it for this shape and a rate of one, without underflow however small the shape.
pub fn draw_log_gamma(shape: f64, rng: &mut impl Rng) -> f64 {
    let is_small = shape > 0.0 && shape < 1.0;
    let Ok(gamma) = Gamma::new(shape + f64::from(is_small), 1.0) else { return f64::NAN };
    rng.sample(gamma).ln() - if is_small { rng.sample::<f64, _>(Exp1) / shape } else { 0.0 }
}
