//! Groups of rows that each have their own intercept, so that only differences within them count.

use std::collections::BTreeMap;

use crate::columns::UsedIn;

/// Subjects or matched sets. Their intercepts are taken out by centring, and have no columns.
#[derive(Clone, Debug, PartialEq)]
pub struct Strata {
    /// Numbered from zero.
    pub of_row: Vec<usize>,
    /// The rows of each.
    pub rows: Vec<Vec<usize>>,
    /// The regressions that have those intercepts: both, or only the outcome's.
    pub used_in: UsedIn,
}

impl Strata {
    /// Rows with equal labels share a stratum.
    pub fn new(labels: &[f64], used_in: UsedIn) -> Self {
        let mut rows = BTreeMap::<_, Vec<_>>::new();
        labels
            .iter()
            .enumerate()
            .for_each(|(row, label)| rows.entry((label + 0.0).to_bits()).or_default().push(row));
        let (rows, mut of_row) = (Vec::from_iter(rows.into_values()), vec![0; labels.len()]);
        for (stratum, rows) in rows.iter().enumerate() {
            rows.iter().for_each(|&row| of_row[row] = stratum);
        }
        Self { of_row, rows, used_in }
    }

    /// Whether two rows of any stratum that both have weight differ.
    pub fn vary(&self, values: &[f64], weight: impl Fn(usize) -> f64) -> bool {
        self.rows.iter().any(|rows| {
            let mut counted = rows.iter().filter(|&&row| weight(row) > 0.0).map(|&row| values[row]);
            counted.next().is_some_and(|first| counted.any(|value| value != first))
        })
    }

    /// Takes away each stratum's weighted mean.
    pub fn centre(&self, values: &mut [f64], weight: impl Fn(usize) -> f64) {
        for rows in &self.rows {
            let total: f64 = rows.iter().map(|&row| weight(row)).sum();
            // From the first, so that equal values leave exactly zero.
            let first = values[rows[0]];
            let mean = first
                + rows.iter().map(|&row| weight(row) * (values[row] - first)).sum::<f64>()
                    / total.max(f64::MIN_POSITIVE);
            rows.iter().for_each(|&row| values[row] -= mean);
        }
    }
}
