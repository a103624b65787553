//! Samples in groups, and whether a column differs between them.

use std::collections::HashMap;
use std::hash::Hash;

use hdmed_regression::mean_and_sd;
use statrs::distribution::{ContinuousCDF, FisherSnedecor};

use crate::columns::Variable;

pub(super) struct Groups {
    of_sample: Vec<usize>,
    pub(super) sizes: Vec<usize>,
}

impl Groups {
    pub(super) fn new(keys: impl Iterator<Item = impl Eq + Hash>) -> Self {
        let (mut numbers, mut sizes) = (HashMap::new(), Vec::new());
        let number = |key| {
            let number = *numbers.entry(key).or_insert(sizes.len());
            sizes.resize(sizes.len().max(number + 1), 0);
            sizes[number] += 1;
            number
        };
        Self { of_sample: keys.map(number).collect(), sizes }
    }

    /// By value, if every value is a whole number.
    pub(super) fn of_whole_numbers(variable: &Variable) -> Option<Self> {
        let values = &variable.values;
        values
            .iter()
            .all(|value| value.fract() == 0.0)
            .then(|| Self::new(values.iter().map(|&value| value as i64)))
    }

    fn freedoms(&self) -> [f64; 2] {
        [self.sizes.len() - 1, self.of_sample.len() - self.sizes.len()]
            .map(|freedom| freedom as f64)
    }

    /// The F ratio of a one-way analysis of variance, for values with mean zero.
    pub(super) fn ratio(&self, values: &[f64]) -> f64 {
        let mut sums = vec![0.0; self.sizes.len()];
        self.of_sample.iter().zip(values).for_each(|(&group, value)| sums[group] += value);
        let between: f64 =
            sums.iter().zip(&self.sizes).map(|(sum, &size)| sum * sum / size as f64).sum();
        let (total, [first, second]) = (hdmed_regression::dot(values, values), self.freedoms());
        (between / first) / ((total - between).max(1e-12 * total) / second)
    }

    pub(super) fn p_value(&self, ratio: f64) -> f64 {
        let [first, second] = self.freedoms();
        FisherSnedecor::new(first, second)
            .ok()
            .filter(|_| ratio >= 0.0)
            .map_or(1.0, |null| null.sf(ratio))
    }

    /// The correlation between samples of one group that gives this ratio.
    pub(super) fn correlation(&self, ratio: f64) -> f64 {
        let size = self.of_sample.len() as f64 / self.sizes.len() as f64;
        (ratio - 1.0) / (ratio + size - 1.0)
    }
}

/// Less their mean.
pub(super) fn centred(values: &[f64]) -> Vec<f64> {
    let (mean, _) = mean_and_sd(values);
    values.iter().map(|value| value - mean).collect()
}
