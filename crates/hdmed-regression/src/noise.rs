//! The residual variance: its prior, its integral and its draws.

use rand::Rng;
use rand_distr::{Distribution, Gamma};

/// An inverse-gamma prior on a residual variance. The default is the paper's IG(0.01, 0.01).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct VariancePrior {
    shape: f64,
    scale: f64,
}

impl VariancePrior {
    /// IG(`shape`, `scale`), the paper's *a0* and *b0*; `None` unless both are positive and finite.
    pub fn new(shape: f64, scale: f64) -> Option<Self> {
        [shape, scale]
            .iter()
            .all(|value| *value > 0.0 && value.is_finite())
            .then_some(Self { shape, scale })
    }
}

impl Default for VariancePrior {
    fn default() -> Self {
        Self { shape: 0.01, scale: 0.01 }
    }
}

/// The distribution of a regression's residual variance with no selected predictors: either known to be one, or its
/// inverse-gamma posterior `IG(a, b)`, with `a = a0 + df / 2` and `b = b0 + RSS / 2`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Noise(Option<VariancePrior>);

impl Noise {
    /// A variance known to be one, as after Polya-Gamma augmentation.
    pub const UNIT: Self = Self(None);

    /// An unknown variance, for a response that has this sum of squares and these degrees of
    /// freedom once the columns with flat priors are projected out.
    pub fn unknown(prior: VariancePrior, degrees_of_freedom: usize, sum_of_squares: f64) -> Self {
        Self(Some(VariancePrior {
            shape: prior.shape + degrees_of_freedom as f64 / 2.0,
            scale: prior.scale + sum_of_squares.max(0.0) / 2.0,
        }))
    }

    /// What is left once predictors with proper priors have explained this sum of squares.
    #[must_use]
    pub fn given(self, explained: f64) -> Self {
        Self(self.0.map(|null| VariancePrior { scale: null.scale - explained / 2.0, ..null }))
    }

    /// The change in the log marginal likelihood, without its determinant, as the explained sum of squares goes from
    /// `before` to `after`: `a ln((2b - before) / (2b - after))`, or `(after - before) / 2` for a known variance.
    #[inline]
    pub fn log_gain(&self, before: f64, after: f64) -> f64 {
        match self.0 {
            Some(null) => {
                null.shape * ((2.0 * null.scale - before) / (2.0 * null.scale - after)).ln()
            }
            None => (after - before) / 2.0,
        }
    }

    /// The degrees of freedom and the scale of the Student t that a coefficient follows.
    pub(crate) fn student(&self, explained: f64) -> (f64, f64) {
        self.0.map_or((f64::INFINITY, 1.0), |null| {
            (2.0 * null.shape, ((null.scale - explained / 2.0) / null.shape).sqrt())
        })
    }

    pub(crate) fn draw_sd(&self, explained: f64, rng: &mut impl Rng) -> f64 {
        self.0.map_or(1.0, |null| {
            let gamma = Gamma::new(null.shape, 1.0).expect("the shape is positive by construction");
            ((null.scale - explained / 2.0) / gamma.sample(rng)).sqrt()
        })
    }
}
