//! What the rows of a study stand for.

use hdmed_study::WarningKind;

/// The default is a simple random sample.
#[derive(Debug, Default)]
pub struct Design {
    /// Each row's weight in the population; empty for a simple random sample.
    pub population: Vec<f64>,
    /// Its weight in the outcome's regression; empty if the rows are independent and alike there.
    pub(crate) outcome: Vec<f64>,
    /// Each row's group, numbered from zero; empty if each is on its own.
    pub clusters: Vec<usize>,
    /// The case-control offset, added to the sample's log-odds to give the population's:
    /// `ln(weight of a case / weight of a control)`. It is zero for other designs.
    pub shift: f64,
    /// Whether absolute risks are not identified, as in matched sets or a case-control sample of unknown prevalence.
    pub hides_risks: bool,
    /// Whether the cases count for less in the metabolites' regressions than in the outcome's.
    pub oversamples_cases: bool,
    /// Whether the outcome's likelihood is conditional on the strata. It then has no intercept, and the metabolites are to be
    /// centred within them once their own regressions are done.
    pub is_conditional: bool,
    /// What was done, for a paper's methods.
    pub sentences: Vec<String>,
    /// The warnings that it answers.
    pub answered: Vec<WarningKind>,
}

impl Design {
    /// Multiplies the population's weights, and keeps their mean at one over the rows that have any.
    pub(crate) fn weigh(&mut self, weights: impl ExactSizeIterator<Item = f64>) {
        self.population.resize(weights.len(), 1.0);
        self.population.iter_mut().zip(weights).for_each(|(own, weight)| *own *= weight);
        let counted = self.population.iter().filter(|&&weight| weight > 0.0).count() as f64;
        let mean: f64 = self.population.iter().map(|weight| weight / counted).sum();
        self.population.iter_mut().for_each(|weight| *weight /= mean);
    }

    /// Gives both stages variances that allow for these groups of rows.
    pub(crate) fn cluster(&mut self, groups: &[Vec<usize>]) {
        let rows = groups.iter().map(Vec::len).sum();
        self.weigh((0..rows).map(|_| 1.0));
        self.outcome.resize(rows, 1.0);
        self.clusters = vec![0; rows];
        for (group, rows) in groups.iter().enumerate() {
            rows.iter().for_each(|&row| self.clusters[row] = group);
        }
    }

    /// The number of groups, among this many rows.
    pub fn cluster_count(&self, rows: usize) -> usize {
        self.clusters.iter().max().map_or(rows, |last| last + 1)
    }

    /// Adds up one value a row within each cluster.
    pub(crate) fn totals(&self, values: impl ExactSizeIterator<Item = f64>) -> Vec<f64> {
        if self.clusters.is_empty() {
            return values.collect();
        }
        let mut totals = vec![0.0; self.cluster_count(values.len())];
        self.clusters.iter().zip(values).for_each(|(&cluster, value)| totals[cluster] += value);
        totals
    }

    /// The sandwich variance of an estimate whose error is the sum of one part a row, and its degrees of freedom. With G clusters and
    /// p columns, it is scaled by `G / (G - 1) * (n - 1) / (n - p)`, as Stata's is.
    pub fn robust_variance(&self, parts: &[f64], columns: usize) -> (f64, f64) {
        let totals = self.totals(parts.iter().copied());
        let (rows, clusters) = (parts.len() as f64, totals.len() as f64);
        let correction = clusters / (clusters - 1.0) * (rows - 1.0) / (rows - columns as f64);
        (
            correction * hdmed_regression::dot(&totals, &totals),
            (clusters - 1.0).min(rows - columns as f64),
        )
    }

    /// The population's mean of one value a row.
    pub fn mean(&self, values: &[f64]) -> f64 {
        if self.population.is_empty() {
            return values.iter().sum::<f64>() / values.len() as f64;
        }
        hdmed_regression::dot(&self.population, values) / self.population.iter().sum::<f64>()
    }
}

/// Kish's effective sample size, `(sum of x)^2 / sum of x^2`.
pub(crate) fn effective_count(parts: &[f64]) -> f64 {
    parts.iter().sum::<f64>().powi(2) / hdmed_regression::dot(parts, parts)
}
