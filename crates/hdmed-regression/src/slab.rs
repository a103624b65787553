//! A regression on a changing set of predictors, with coefficients and variance integrated out.

use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use crate::{Cholesky, Noise, dot};

/// The prior of the included coefficients: independent N(0, h sigma^2).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slab {
    variance: f64,
}

impl Slab {
    /// The slab with variance *h*, which must be positive, in units of the residual variance.
    pub const fn new(variance: f64) -> Self {
        Self { variance }
    }
}

/// A predictor, described by its inner products.
#[derive(Clone, Copy, Debug)]
pub struct Predictor<'a> {
    with_included: &'a [f64],
    with_itself: f64,
    with_response: f64,
}

impl<'a> Predictor<'a> {
    /// Takes its products with the included predictors in order, with itself and with the response.
    #[inline]
    pub fn new(with_included: &'a [f64], with_itself: f64, with_response: f64) -> Self {
        Self { with_included, with_itself, with_response }
    }
}

/// A normal-inverse-gamma regression whose predictors come and go in O(p^2) each.
#[derive(Clone, Debug)]
pub struct SlabRegression {
    slab: Slab,
    noise: Noise,
    /// Of *X'X + I/h*.
    factor: Cholesky,
    /// The solution of *Lz = X'y*.
    response: Vec<f64>,
    scratch: Vec<f64>,
    rotations: Vec<(f64, f64)>,
}

impl SlabRegression {
    /// The regression on no predictors.
    pub fn new(slab: Slab, noise: Noise) -> Self {
        Self::with_capacity(slab, noise, 0)
    }

    /// As [`new`](Self::new), with room for this many predictors.
    pub fn with_capacity(slab: Slab, noise: Noise, predictors: usize) -> Self {
        Self {
            slab,
            noise,
            factor: Cholesky::with_capacity(predictors),
            response: Vec::with_capacity(predictors),
            scratch: Vec::with_capacity(predictors),
            rotations: Vec::with_capacity(predictors),
        }
    }

    /// Removes every predictor and sets the priors, keeping the memory.
    pub fn reset(&mut self, slab: Slab, noise: Noise) {
        (self.slab, self.noise) = (slab, noise);
        self.factor.clear();
        self.response.clear();
    }

    /// Becomes a copy of `other`, keeping the memory.
    pub fn copy_from(&mut self, other: &Self) {
        (self.slab, self.noise) = (other.slab, other.noise);
        self.factor.copy_from(&other.factor);
        self.response.clone_from(&other.response);
    }

    /// Includes a predictor after the others. The slab keeps even a duplicate well defined.
    pub fn push(&mut self, predictor: Predictor<'_>) {
        self.scratch.clear();
        self.scratch.extend_from_slice(predictor.with_included);
        self.factor.solve_lower(&mut self.scratch);
        let own = (predictor.with_itself - dot(&self.scratch, &self.scratch)).max(0.0);
        let pivot = own + self.slab.variance.recip();
        self.response
            .push((predictor.with_response - dot(&self.scratch, &self.response)) / pivot.sqrt());
        self.factor.push_solved(&self.scratch, pivot);
    }

    /// Removes the predictor at `position`; those after it move up.
    pub fn remove(&mut self, position: usize) {
        self.factor.remove(position, [&mut self.response], &mut self.rotations);
    }

    /// The log marginal likelihood, less that of the regression on no predictors.
    pub fn log_bayes_factor(&self) -> f64 {
        self.noise.log_gain(dot(&self.response, &self.response))
            - self.factor.log_determinant(self.slab.variance) / 2.0
    }

    /// Draws the residual standard deviation, which it returns, and then the coefficients.
    pub fn draw(&self, coefficients: &mut Vec<f64>, rng: &mut impl Rng) -> f64 {
        let sd = self.noise.draw_sd(dot(&self.response, &self.response), rng);
        coefficients.clear();
        coefficients
            .extend(self.response.iter().map(|z| z + sd * rng.sample::<f64, _>(StandardNormal)));
        self.factor.solve_upper(coefficients);
        sd
    }
}
