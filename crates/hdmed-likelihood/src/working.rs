//! The weighted regression that stands for a likelihood in one iteration.

/// A likelihood that is, up to a constant, that of a working response *z* with mean the linear
/// predictor and variance one over the weight *w*.

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Working<'a> {
    /// Each sample's *w*.
    pub weights: &'a [f64],
    /// Each sample's *w* times *z*.
    pub weighted_response: &'a [f64],
    /// The sum of *w z^2* and the number of samples, if the variance is unknown.
    pub totals: Option<(f64, f64)>,
    /// Whether the next call may give another regression.
    pub changes: bool,
}

impl<'a> Working<'a> {
    /// Takes each sample's *w*, and its *w* times *z*, which stays finite as a weight nears zero.
    pub fn new(weights: &'a [f64], weighted_response: &'a [f64]) -> Self {
        Self { weights, weighted_response, totals: None, changes: true }
    }

    /// Promises the same regression at every call, so that its products are computed only once.
    #[must_use]
    pub fn unchanging(self) -> Self {
        Self { changes: false, ..self }
    }

    /// Makes each variance an unknown one over *w*, as in weighted least squares. It takes the sum of
    /// *w z^2*, and how many samples there are. The priors are then those of a plain regression.
    #[must_use]
    pub fn with_unknown_variance(self, sum_of_squares: f64, samples: f64) -> Self {
        Self { totals: Some((sum_of_squares, samples)), ..self }
    }
}

const INTERCEPT_SD: f64 = 10.0;
/// For a standard deviation of a covariate or the exposure, or between the exposure's two levels.
const COEFFICIENT_SD: f64 = 2.5;

/// The prior of the coefficients of the intercept, the covariates and the exposure, unless the variance is unknown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum AdjustmentPrior {
    /// N(0, 10^2) for the intercept and N(0, 2.5^2) for the others, so that a perfect prediction still has a finite answer.
    #[default]
    Weak,
    /// The same, but flat for the intercept.
    FlatIntercept,
    /// Flat for all.
    Flat,
}

impl AdjustmentPrior {
    /// That of a column, by its position.
    pub fn precision(self, position: usize) -> f64 {
        match (self, position) {
            (Self::Flat, _) | (Self::FlatIntercept, 0) => 0.0,
            (_, 0) => INTERCEPT_SD.powi(-2),
            _ => COEFFICIENT_SD.powi(-2),
        }
    }
}
