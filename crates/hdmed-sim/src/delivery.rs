//! Planted values as a laboratory would deliver them: with gaps, spikes and skew.

use std::collections::HashMap;

use hdmed_ising::ChainRng;
use hdmed_regression::mean_and_sd;
use hdmed_study::{Metabolite, Study};
use rand::RngExt;

/// What sets a metabolite as it was delivered apart from its prepared values.
#[derive(Clone, Debug)]
pub(crate) struct Flaws {
    /// The mean and the standard deviation of its prepared values.
    scale: (f64, f64),
    is_raw: bool,
    /// The share of its values that were missing and were filled below its least value.
    below_limit: f64,
    /// For each row, what winsorising took away, in standard deviations; NaN for any other gap.
    errors: Vec<f64>,
}

impl Flaws {
    /// For each metabolite of a study that was prepared from `delivered`, by its ID.
    pub(crate) fn of_each(prepared: &Study, delivered: &Study) -> HashMap<String, Self> {
        let is_raw = prepared.notes().settings.log2 == Some(true);
        let rows = HashMap::<_, _>::from_iter(delivered.sample_ids().iter().zip(0_usize..));
        let rows = Vec::from_iter(prepared.sample_ids().iter().map(|id| rows[id]));
        let columns = HashMap::<_, _>::from_iter(
            delivered.metabolites().iter().map(|own| (own.id(), own.as_slice())),
        );
        let of_one = |metabolite: &Metabolite| {
            let (values, column) = (metabolite.as_slice(), columns.get(metabolite.id())?);
            let given =
                rows.iter().map(|&row| if is_raw { column[row].log2() } else { column[row] });
            let given =
                Vec::from_iter(given.map(|value| if value.is_finite() { value } else { f64::NAN }));
            let (scale, least) =
                (mean_and_sd(values), given.iter().copied().fold(f64::INFINITY, f64::min));
            let is_below = |row: usize| given[row].is_nan() && values[row] < least;
            // Random gaps move on by a row. In their own they would hide only the values that were put there, which are easy to guess.
            let is_lost = |row: usize| given[row].is_nan() && !is_below(row);
            let error = |row: usize| match (is_lost((row + 1) % rows.len()), given[row].is_nan()) {
                (true, _) => f64::NAN,
                (false, true) => 0.0,
                (false, false) => (given[row] - values[row]) / scale.1,
            };
            let below_limit =
                (0..rows.len()).filter(|&row| is_below(row)).count() as f64 / rows.len() as f64;
            Some((
                metabolite.id().to_owned(),
                Self { scale, is_raw, below_limit, errors: (0..rows.len()).map(error).collect() },
            ))
        };
        prepared.metabolites().iter().filter_map(of_one).collect()
    }

    /// Spoils standardised values, which are those of these rows of the table.
    pub(crate) fn apply(&self, values: &mut [f64], rows: &[usize]) {
        blank_lowest(values, self.below_limit);
        for (value, &row) in values.iter_mut().zip(rows) {
            let delivered = self.scale.0 + self.scale.1 * (*value + self.errors[row]);
            *value = if self.is_raw { delivered.exp2() } else { delivered };
        }
    }
}

/// Blanks the lowest share `below_limit` of each metabolite's values, and each other value with the probability `at_random`.
pub(crate) fn add_gaps(study: &mut Study, [at_random, below_limit]: [f64; 2], rng: &mut ChainRng) {
    for metabolite in study.metabolites_mut() {
        let mut values = metabolite.values_mut();
        let values = values.as_slice_mut().expect("a column is contiguous");
        blank_lowest(values, below_limit);
        values
            .iter_mut()
            .filter(|_| rng.random_bool(at_random))
            .for_each(|value| *value = f64::NAN);
    }
}

fn blank_lowest(values: &mut [f64], share: f64) {
    let mut rows = Vec::from_iter(0..values.len());
    rows.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    rows.iter()
        .take((share * values.len() as f64).round() as usize)
        .for_each(|&row| values[row] = f64::NAN);
}
