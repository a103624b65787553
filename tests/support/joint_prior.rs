//! The joint model's prior as the manual gives it, on dense matrices.

use hdmed::Composite;
use hdmed::ndarray::{Array1, Array2, Axis};

use super::dense::{invert, matrix};

pub(crate) const RATES: [f64; 4] = [0.3, 0.5, 0.7, 0.9];

/// Least squares of some columns on flat ones, the last of which is the exposure.
pub(crate) struct LeastSquares {
    pub(crate) effects: Array1<f64>,
    pub(crate) covariance: Array2<f64>,
    pub(crate) freedom: f64,
    /// An effect's variance over its column's residual variance.
    pub(crate) leverage: f64,
}

impl LeastSquares {
    pub(crate) fn new(columns: &[Array1<f64>], flat: &[Array1<f64>]) -> Self {
        let (rows, last) = (flat[0].len(), flat.len() - 1);
        let (m, w) = (matrix(rows, columns), matrix(rows, flat));
        let (inverse, _) = invert(&w.t().dot(&w));
        let coefficients = inverse.dot(&w.t().dot(&m));
        let (residuals, freedom) = (&m - &w.dot(&coefficients), (rows - flat.len()) as f64);
        Self {
            effects: coefficients.row(last).to_owned(),
            covariance: residuals.t().dot(&residuals) / freedom,
            freedom,
            leverage: inverse[[last, last]],
        }
    }

    /// The variance of the estimated effect on a weighted sum of the columns.
    pub(crate) fn variance_of(&self, weights: &Array1<f64>) -> f64 {
        weights.dot(&self.covariance.dot(weights)) * self.leverage
    }
}

/// One setting of the background and the signature.
pub(crate) struct Diffuse {
    pub(crate) lambda: f64,
    pub(crate) signature: bool,
    pub(crate) chance: f64,
    /// One column for each composite: the metabolites' slopes when its own is one prior SD.
    pub(crate) root: Array2<f64>,
}

pub(crate) fn diffuse_settings(composites: &[Composite], covariance: &Array2<f64>) -> Vec<Diffuse> {
    let weights = matrix(
        covariance.nrows(),
        &Vec::from_iter(composites.iter().map(|one| Array1::from(one.weights.clone()))),
    );
    let variances = weights.t().dot(covariance).dot(&weights).diag().to_owned();
    let is_component =
        Array1::from_iter(composites.iter().map(|one| f64::from(one.name == "component")));
    let mut backgrounds = vec![(0.0, 0, 1.0)];
    if is_component.sum() > 0.0 {
        backgrounds = Vec::from_iter(
            (0..21).map(|cell| (0.05 * f64::from(1 << (cell / 3)), cell % 3, 0.5 / 21.0)),
        );
        backgrounds.push((0.0, 0, 0.5));
    }
    let has_signature = composites.iter().any(|one| one.name == "signature");
    let signatures =
        if has_signature { vec![(false, 0.8), (true, 0.2)] } else { vec![(false, 1.0)] };
    let pairs = backgrounds
        .iter()
        .flat_map(|background| signatures.iter().map(move |signature| (background, signature)));
    Vec::from_iter(pairs.map(|(&(lambda, power, first), &(signature, second))| {
        let parts = variances.powi(power) * &is_component;
        let explained = lambda * &parts / parts.sum().max(1e-300)
            + 0.5 * f64::from(signature) * (1.0 - &is_component);
        Diffuse {
            lambda,
            signature,
            chance: first * second,
            root: &weights * (explained / &variances).sqrt(),
        }
    }))
}

/// What multiplies q for each metabolite, given its chance of being exposed and its number of pathways.
pub(crate) fn favour_weights(
    composites: &[Composite],
    covariance: &Array2<f64>,
    exposed: &[f64],
    pathways: &[usize],
) -> Vec<f64> {
    let mut shared = Array2::<f64>::zeros(covariance.dim());
    for component in composites.iter().filter(|one| one.name == "component") {
        let weights = Array1::from(component.weights.clone());
        let with_each = covariance.dot(&weights);
        let loadings = &with_each / (weights.dot(&with_each) * &covariance.diag()).sqrt();
        shared += &(&loadings * &loadings.view().insert_axis(Axis(1)));
    }
    Vec::from_iter((0..exposed.len()).map(|site| {
        let others = (0..exposed.len()).filter(|&other| other != site);
        let squares: f64 = others.map(|other| exposed[other] * shared[[site, other]].powi(2)).sum();
        1.0 / (1.0 + squares * (pathways[site] as f64).powf(1.5)).sqrt()
    }))
}

/// The probability of one sequence with these counts, when the rate is Beta(1, b).
pub(crate) fn beta_bernoulli(b: f64, ones: u32, zeros: u32) -> f64 {
    let rising =
        |from: f64, steps: u32| (0..steps).map(|step| from + f64::from(step)).product::<f64>();
    rising(1.0, ones) * rising(b, zeros) / rising(1.0 + b, ones + zeros)
}

/// The same for a set of drivers among at most 24 pathways, when the exposure moves few metabolites.
pub(crate) fn few_drivers(ones: u32, zeros: u32) -> f64 {
    0.75 * beta_bernoulli(12.0, ones, zeros) + 0.25 * beta_bernoulli(6.0, ones, zeros)
}
