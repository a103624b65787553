//! The data behind a likely mediator, kept so that a reader can see it.

use hdmed_diagnostics::Estimate;
use hdmed_regression::StudentT;
use serde::{Deserialize, Serialize};

/// The samples behind one metabolite's two links.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Evidence {
    /// The metabolite's ID.
    pub metabolite: String,
    /// The IDs of the samples on which either link rests, by least squares. Their points are first.
    pub rests_on: Vec<String>,
    /// The exposure, and the metabolite in standard deviations. A large study is thinned.
    pub against_exposure: Vec<[f64; 2]>,
    /// The metabolite and the outcome for the same samples, each less its regression on the
    /// exposure, the covariates and the other metabolites that probably affect the outcome.
    pub against_outcome: Vec<[f64; 2]>,
    /// The line through each of those two, from all the samples. `None` before format 7.
    #[serde(default)]
    pub lines: Option<[Line; 2]>,
}

/// A least-squares line, with its errors.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    mean_x: f64,
    mean_y: f64,
    slope: f64,
    mean_variance: f64,
    slope_variance: f64,
    degrees_of_freedom: f64,
}

impl Line {
    /// `None` if there are under three points, or they do not vary across.
    pub fn through(points: impl ExactSizeIterator<Item = [f64; 2]> + Clone) -> Option<Self> {
        let count = points.len() as f64;
        let [mean_x, mean_y] =
            [0, 1].map(|axis| points.clone().map(|point| point[axis]).sum::<f64>() / count);
        let product = |a: usize, b: usize| -> f64 {
            points.clone().map(|[x, y]| [x - mean_x, y - mean_y]).map(|own| own[a] * own[b]).sum()
        };
        let (squares, degrees_of_freedom) = (product(0, 0), count - 2.0);
        let slope = product(0, 1) / squares;
        let variance = (product(1, 1) - slope * slope * squares).max(0.0) / degrees_of_freedom;
        (degrees_of_freedom > 0.0 && slope.is_finite()).then_some(Self {
            mean_x,
            mean_y,
            slope,
            mean_variance: variance / count,
            slope_variance: variance / squares,
            degrees_of_freedom,
        })
    }

    /// Its height at each of these places, with a confidence interval.
    pub fn at(&self, places: &[f64], level: f64) -> Vec<Estimate> {
        let quantile =
            StudentT::new(0.0, 1.0, self.degrees_of_freedom).quantile((1.0 + level) / 2.0);
        let estimate = |x: &f64| {
            let gap = x - self.mean_x;
            let sd = (self.mean_variance + gap * gap * self.slope_variance).sqrt();
            Estimate::symmetric(self.mean_y + self.slope * gap, sd, quantile * sd)
        };
        places.iter().map(estimate).collect()
    }
}
