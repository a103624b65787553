//! The data of a likelihood that is a sum over the samples.

use hdmed_regression::LogLikelihood;
use hdmed_regression::single_precision::{SingleColumn, sum_of_terms};

/// The standard deviations of a logistic variable, and of the logarithm of an exponential one.
pub(crate) const LOGISTIC_SD: f64 = 1.813_799_364_234_217_8;
pub(crate) const LOG_EXPONENTIAL_SD: f64 = 1.282_549_830_161_864;

/// From a row's predictor and its values: its log-likelihood, its score and its curvature. It must be inlined.
pub(crate) trait Term<const N: usize>: Fn(f32, [f32; N]) -> [f32; 3] {}

impl<const N: usize, T: Fn(f32, [f32; N]) -> [f32; 3]> Term<N> for T {}

/// Each sample's values and weight, in single precision.
pub(crate) struct Rows<const N: usize> {
    pub(crate) columns: [SingleColumn; N],
    weights: SingleColumn,
}

impl<const N: usize> Rows<N> {
    pub(crate) fn new(weights: &[f64], values: impl Fn(usize) -> [f64; N]) -> Self {
        let columns = std::array::from_fn(|column| {
            (0..weights.len()).map(|row| values(row)[column]).collect()
        });
        Self { columns, weights: weights.iter().copied().collect() }
    }

    #[inline]
    pub(crate) fn one(&self, row: usize, predictor: f64, term: impl Term<N>) -> LogLikelihood {
        let values = self.columns.each_ref().map(|column| column.get(row));
        let [value, score, curvature] = term(predictor as f32, values).map(f64::from);
        LogLikelihood::new(value, score, curvature).times(self.weights.get(row).into())
    }

    pub(crate) fn sum(
        &self,
        predictor: &[f64],
        scores: Option<&mut [f32]>,
        term: impl Term<N>,
    ) -> f64 {
        sum_of_terms(predictor, (&self.columns, &self.weights), scores, term)
    }
}
