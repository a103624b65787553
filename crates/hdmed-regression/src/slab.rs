//! A regression on a changing set of predictors, with coefficients and variance integrated out.
//!
//! With `LL' = X'X + I/h`, everything follows from `z` and `u`, the solutions of `Lz = X'y` and
//! `Lu = s` for the directions `s`. The common effect is a rank-one correction to the independent
//! slab, so it costs a second right-hand side and no more.

use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use crate::{Cholesky, Noise, add_scaled, dot};

/// The prior of the included coefficients: `b_k ~ N(s_k mu, h sigma^2)`, where `s_k` is the
/// predictor's [direction](Predictor::direction) and the common effect is `mu ~ N(0, tau sigma^2)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slab {
    variance: f64,
    common_variance: f64,
}

impl Slab {
    /// Independent coefficients with variance *h*, which must be positive.
    pub const fn new(variance: f64) -> Self {
        Self { variance, common_variance: 0.0 }
    }

    /// Adds a common effect with variance *tau*, which must not be negative.
    #[must_use]
    pub const fn with_common_effect(self, common_variance: f64) -> Self {
        Self { common_variance, ..self }
    }

    /// *h*.
    pub fn variance(&self) -> f64 {
        self.variance
    }

    /// *tau*.
    pub fn common_variance(&self) -> f64 {
        self.common_variance
    }
}

/// A predictor, described by its inner products.
#[derive(Clone, Copy, Debug)]
pub struct Predictor<'a> {
    with_included: &'a [f64],
    with_itself: f64,
    with_response: f64,
    direction: f64,
}

impl<'a> Predictor<'a> {
    /// Takes its products with the included predictors in order, with itself and with the response.
    #[inline]
    pub fn new(with_included: &'a [f64], with_itself: f64, with_response: f64) -> Self {
        Self { with_included, with_itself, with_response, direction: 0.0 }
    }

    /// Sets how much of the [`Slab`]'s common effect it has; none by default.
    #[inline]
    #[must_use]
    pub fn direction(self, direction: f64) -> Self {
        Self { direction, ..self }
    }
}

/// The inner products of `z`, `u` and `s`.
#[derive(Clone, Copy, Debug, Default)]
struct Sums {
    zz: f64,
    zu: f64,
    uu: f64,
    ss: f64,
}

impl Sums {
    /// With one more term (`sign` = 1) or one less (-1).
    #[inline]
    fn with(self, sign: f64, z: f64, u: f64, s: f64) -> Self {
        Self {
            zz: self.zz + sign * z * z,
            zu: self.zu + sign * z * u,
            uu: self.uu + sign * u * u,
            ss: self.ss + sign * s * s,
        }
    }

    /// Returns the explained sum of squares, `z'z + r (z'u)^2 / k`, and the common effect's posterior precision over
    /// its prior precision, `k = 1 + r (h s's - u'u)`. Here `r = tau / h^2`.
    #[inline]
    fn fit(&self, slab: Slab) -> (f64, f64) {
        if slab.common_variance == 0.0 {
            return (self.zz, 1.0);
        }
        let ratio = slab.common_variance / (slab.variance * slab.variance);
        let precision = 1.0 + ratio * (self.ss * slab.variance - self.uu).max(0.0);
        (self.zz + ratio * self.zu * self.zu / precision, precision)
    }
}

/// A normal-inverse-gamma regression whose predictors come and go in O(p^2) each.
#[derive(Clone, Debug)]
pub struct SlabRegression {
    slab: Slab,
    noise: Noise,
    factor: Cholesky,
    z: Vec<f64>,
    u: Vec<f64>,
    directions: Vec<f64>,
    sums: Sums,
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
        let [z, u, directions, scratch] = [(); 4].map(|()| Vec::with_capacity(predictors));
        let (factor, rotations) =
            (Cholesky::with_capacity(predictors), Vec::with_capacity(predictors));
        Self { slab, noise, factor, z, u, directions, sums: Sums::default(), scratch, rotations }
    }

    /// The prior of the coefficients.
    pub fn slab(&self) -> Slab {
        self.slab
    }

    /// Removes every predictor and sets the priors, keeping the memory.
    pub fn reset(&mut self, slab: Slab, noise: Noise) {
        (self.slab, self.noise, self.sums) = (slab, noise, Sums::default());
        self.factor.clear();
        [&mut self.z, &mut self.u, &mut self.directions].into_iter().for_each(Vec::clear);
    }

    /// Becomes a copy of `other`, keeping the memory.
    pub fn copy_from(&mut self, other: &Self) {
        self.copy_beyond(other, 0);
    }

    /// The same, where so many of the first predictors are alike in both already.
    #[inline]
    pub fn copy_beyond(&mut self, other: &Self, alike: usize) {
        (self.slab, self.noise, self.sums) = (other.slab, other.noise, other.sums);
        self.factor.copy_from(&other.factor, alike);
        self.z.clone_from(&other.z);
        self.u.clone_from(&other.u);
        self.directions.clone_from(&other.directions);
    }

    /// Includes a predictor after the others. The slab keeps even a duplicate well defined.
    pub fn push(&mut self, predictor: Predictor<'_>) {
        self.candidate(predictor).push();
    }

    /// Works out what including a predictor would do, without including it yet.
    #[inline]
    pub fn candidate(&mut self, predictor: Predictor<'_>) -> CandidateColumn<'_> {
        let row = &mut self.scratch;
        row.clear();
        row.extend_from_slice(predictor.with_included);
        self.factor.solve_lower(row);
        let pivot = (predictor.with_itself - dot(row, row)).max(0.0) + self.slab.variance.recip();
        let (inverse, s) = (pivot.sqrt().recip(), predictor.direction);
        let z = (predictor.with_response - dot(row, &self.z)) * inverse;
        let u = (s - dot(row, &self.u)) * inverse;
        CandidateColumn { regression: self, pivot, inverse, z, u, s }
    }

    /// Removes the predictor at `position`; those after it move up.
    pub fn remove(&mut self, position: usize) {
        self.factor.remove(position, [&mut self.z, &mut self.u], &mut self.rotations);
        self.directions.remove(position);
        let terms = self.z.iter().zip(&self.u).zip(&self.directions);
        self.sums = terms.fold(Sums::default(), |sums, ((&z, &u), &s)| sums.with(1.0, z, u, s));
    }

    /// The log marginal likelihood, less that without the predictor at `position`.
    pub fn log_bayes_factor_of(&mut self, position: usize) -> f64 {
        self.scratch.clear();
        self.scratch.resize(self.z.len(), 0.0);
        self.scratch[position] = 1.0;
        self.factor.solve_lower_from(position, &mut self.scratch);
        // These are the pivot, z and u that it would have if it were last.
        let column = &self.scratch[position..];
        let pivot = dot(column, column).recip();
        let [z, u] =
            [&self.z, &self.u].map(|solved| dot(column, &solved[position..]) * pivot.sqrt());
        self.log_ratio(&self.sums.with(-1.0, z, u, self.directions[position]), &self.sums, pivot)
    }

    /// The log marginal likelihood, less that of the regression on no predictors.
    pub fn log_bayes_factor(&self) -> f64 {
        let (explained, precision) = self.sums.fit(self.slab);
        self.noise.log_gain(0.0, explained)
            - (self.factor.log_determinant(self.slab.variance) + precision.ln()) / 2.0
    }

    #[inline]
    fn log_ratio(&self, without: &Sums, with: &Sums, pivot: f64) -> f64 {
        let (before, after) = (without.fit(self.slab), with.fit(self.slab));
        self.noise.log_gain(before.0, after.0)
            - (self.slab.variance * pivot * after.1 / before.1).ln() / 2.0
    }

    /// Draws the residual standard deviation, which it returns, and then the coefficients.
    pub fn draw(&self, coefficients: &mut Vec<f64>, rng: &mut impl Rng) -> f64 {
        let Slab { variance, common_variance } = self.slab;
        let (explained, precision) = self.sums.fit(self.slab);
        let sd = self.noise.draw_sd(explained, rng);
        let mut error = || sd * rng.sample::<f64, _>(StandardNormal);
        coefficients.clear();
        coefficients.extend(self.z.iter().map(|z| z + error()));
        let spread = common_variance / precision;
        let common = spread * self.sums.zu / variance + spread.sqrt() * error();
        add_scaled(coefficients, common / variance, &self.u);
        self.factor.solve_upper(coefficients);
        sd
    }
}

/// A predictor that could join a [`SlabRegression`]. Dropping it leaves the regression as it was.
#[derive(Debug)]
pub struct CandidateColumn<'a> {
    regression: &'a mut SlabRegression,
    pivot: f64,
    inverse: f64,
    z: f64,
    u: f64,
    s: f64,
}

impl CandidateColumn<'_> {
    /// The log marginal likelihood with it, less that without it.
    #[inline]
    pub fn log_bayes_factor(&self) -> f64 {
        let sums = &self.regression.sums;
        self.regression.log_ratio(sums, &sums.with(1.0, self.z, self.u, self.s), self.pivot)
    }

    /// Includes it after the others.
    #[inline]
    pub fn push(self) {
        let Self { regression, inverse, z, u, s, .. } = self;
        regression.factor.push_solved(&regression.scratch, inverse);
        regression.z.push(z);
        regression.u.push(u);
        regression.directions.push(s);
        regression.sums = regression.sums.with(1.0, z, u, s);
    }
}
