//! A small regression that grows by a column at a time, and the indirect effect through it.
//!
//! That effect is `t'b`, for the exposure's effects `t` and the slopes `b`. With `LL' = X'X + P`, for the prior
//! precision `P`, it has the mean `u'z` and the variance `u'u sigma^2`, where `Lu = t` and `Lz = X'y`.

use hdmed_regression::Cholesky;

pub(super) struct IndirectEffectPosterior {
    pub(super) factor: Cholesky,
    /// `z`, once finished.
    pub(super) outcome: Vec<f64>,
    /// `u`, likewise.
    pub(super) effect: Vec<f64>,
    row: Vec<f64>,
}

impl IndirectEffectPosterior {
    pub(super) fn with_capacity(columns: usize) -> Self {
        let [outcome, effect, row] = [(); 3].map(|()| Vec::with_capacity(columns));
        Self { factor: Cholesky::with_capacity(columns), outcome, effect, row }
    }

    /// Keeps only so many columns, and none of their right-hand sides.
    pub(super) fn truncate(&mut self, columns: usize) {
        self.factor.truncate(columns);
        self.outcome.clear();
        self.effect.clear();
    }

    /// Takes a column's products with the earlier ones, and its diagonal entry.
    pub(super) fn push(&mut self, above: impl Iterator<Item = f64>, diagonal: f64) {
        self.row.clear();
        self.row.extend(above);
        // The prior keeps a copy of an earlier column apart, unless there are millions of samples. Then it
        // is given no slope.
        if self.factor.push(&mut self.row, diagonal).is_err() {
            self.row.fill(0.0);
            self.factor
                .push(&mut self.row, f64::MAX)
                .expect("a column with no products is independent");
        }
    }

    /// Takes the next column's product with the outcome, and the exposure's effect on it.
    pub(super) fn push_sides(&mut self, outcome: f64, effect: f64) {
        self.outcome.push(outcome);
        self.effect.push(effect);
    }

    /// Follows the last column.
    pub(super) fn finish(&mut self) {
        self.factor.solve_lower(&mut self.outcome);
        self.factor.solve_lower(&mut self.effect);
    }
}
