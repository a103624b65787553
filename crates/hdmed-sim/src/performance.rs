//! Scores averaged over replicates.

use std::collections::BTreeMap;

use hdmed_regression::mean_and_sd;

use crate::score::ReplicateScore;

/// A bias is not given relative to a truth smaller than this.
const SMALLEST_TRUTH: f64 = 0.05;

/// A mean over replicates.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Average {
    /// The mean.
    pub mean: f64,
    /// Its Monte Carlo standard error; `None` from one replicate.
    pub error: Option<f64>,
    /// The number of replicates that define the measure.
    pub replicates: usize,
}

/// The average of each measure of some [`ReplicateScore`]s. Each `_bias` also gives an `_rmse`, the root mean
/// squared error, and a `_relative_bias`: the mean bias over the mean truth, negative for estimates too near zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Performance {
    averages: BTreeMap<String, Average>,
}

impl Performance {
    /// Averages each measure over the replicates that define it.
    pub fn new(scores: &[ReplicateScore]) -> Self {
        let mut columns = BTreeMap::<_, Vec<_>>::new();
        for (name, &value) in scores.iter().flat_map(|score| &score.measures) {
            columns.entry(name.clone()).or_default().push(value);
        }
        let average = |values: &[f64]| {
            let (mean, sd) = mean_and_sd(values);
            Average {
                mean,
                replicates: values.len(),
                error: (values.len() > 1).then(|| sd / (values.len() as f64).sqrt()),
            }
        };
        let mut averages: BTreeMap<_, _> =
            columns.iter().map(|(name, values)| (name.clone(), average(values))).collect();
        for (name, biases) in &columns {
            let Some(subject) = name.strip_suffix("_bias") else { continue };
            let squares = average(&Vec::from_iter(biases.iter().map(|bias| bias * bias)));
            let mean = squares.mean.sqrt();
            // By the delta method.
            let error =
                squares.error.map(|error| if mean > 0.0 { error / (2.0 * mean) } else { 0.0 });
            averages.insert(format!("{subject}_rmse"), Average { mean, error, ..squares });
        }
        for (subject, truths) in
            columns.iter().filter_map(|(name, values)| Some((name.strip_suffix("_truth")?, values)))
        {
            let truth = average(truths).mean;
            if let Some(biases) =
                columns.get(&format!("{subject}_bias")).filter(|_| truth.abs() >= SMALLEST_TRUTH)
            {
                averages.insert(
                    format!("{subject}_relative_bias"),
                    average(&Vec::from_iter(biases.iter().map(|bias| bias / truth))),
                );
            }
        }
        Self { averages }
    }

    /// The average of one measure.
    pub fn get(&self, measure: &str) -> Option<Average> {
        self.averages.get(measure).copied()
    }

    /// Every measure's name and average, in name order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, Average)> {
        self.averages.iter().map(|(name, &average)| (name.as_str(), average))
    }
}
