//! Handing each sample another's residual.

use hdmed_ising::ChainRng;
use hdmed_study::Variable;
use rand::seq::SliceRandom;

/// Rows are shuffled only within the arms of a two-level exposure, whose spreads may differ.
pub(crate) struct Shuffle {
    groups: Vec<Vec<usize>>,
}

impl Shuffle {
    pub(crate) fn new(exposure: &Variable) -> Self {
        let rows = 0..exposure.as_slice().len();
        let arm =
            |level: f64| rows.clone().filter(|&row| exposure.as_slice()[row] == level).collect();
        let all = || vec![rows.clone().collect()];
        Self { groups: exposure.two_levels().map_or_else(all, |levels| levels.map(arm).into()) }
    }

    /// For each row, the row that lends to it.
    pub(crate) fn donors(&self, rng: &mut ChainRng) -> Vec<usize> {
        let mut donors = vec![0; self.groups.iter().map(Vec::len).sum()];
        for group in &self.groups {
            let mut shuffled = group.clone();
            shuffled.shuffle(rng);
            group.iter().zip(shuffled).for_each(|(&row, donor)| donors[row] = donor);
        }
        donors
    }

    /// Each fitted value, plus the residual of its donor.
    pub(crate) fn residuals(values: &[f64], fitted: &[f64], donors: &[usize]) -> Vec<f64> {
        let lent = donors.iter().map(|&donor| values[donor] - fitted[donor]);
        fitted.iter().zip(lent).map(|(fitted, residual)| fitted + residual).collect()
    }
}
