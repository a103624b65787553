//! What the user is told of a variable's missing and extreme values.

use std::collections::BTreeSet;

use hdmed_study::{Notes, Text, WarningKind};
use hdmed_table::{Cell, quote, some_of};

use super::{Values, VariableColumn};

impl VariableColumn<'_> {
    pub(super) fn looked_over(self, notes: &mut Notes) -> Self {
        self.note_missing(notes);
        self.warn_of_outlier(notes);
        self
    }

    /// Says how the gaps are spelt, since a word that was taken for one may be a real value.
    fn note_missing(&self, notes: &mut Notes) {
        let gaps: Vec<_> = (0..self.records.len())
            .filter(|&sample| self.is_missing(sample))
            .map(|sample| self.text(sample))
            .collect();
        let are_empty = gaps.iter().all(|gap| gap.is_empty());
        let spelt = some_of(BTreeSet::from_iter(gaps.iter().copied()));
        let found = Text::quoting(|audience| {
            let spelt = if are_empty {
                ", as empty cells".to_owned()
            } else {
                audience.aside(format_args!(", as {spelt}"))
            };
            format!("{} is missing in {} of the samples{spelt}.", self.name(), gaps.len())
        });
        let may_be_zero = (0..self.records.len()).any(|sample| {
            self.is_missing(sample)
                && self.view.cell(self.records[sample], self.field) == Cell::MissingNumber
        });
        if may_be_zero || 5 * gaps.len() > self.records.len() {
            // Among numbers a word cannot be kept, and the way out is to mend the table.
            let remedy = match self.values {
                _ if are_empty => "The rest may not stand for them.",
                Values::Categories(_) => "If that is a real category, say so (`not_missing`).",
                Values::Numbers(_) => "If it stands for a number, write that number in the table.",
            };
            notes.warn(
                WarningKind::Input,
                found.map(|found| format!("{found} They are left out. {remedy}")),
            );
        } else if !gaps.is_empty() {
            notes.record(found);
        }
    }

    /// A code such as 9999, or a slipped decimal mark, would rule the fit.
    fn warn_of_outlier(&self, notes: &mut Notes) {
        let Values::Numbers(values) = &self.values else { return };
        let mut sorted: Vec<_> = values.iter().copied().filter(|value| !value.is_nan()).collect();
        sorted.sort_by(f64::total_cmp);
        let Some((&low, &high)) =
            sorted.get(sorted.len() / 4).zip(sorted.get(3 * sorted.len() / 4))
        else {
            return;
        };
        let is_beyond = |[low, high]: [f64; 2], value: f64, spreads: f64| {
            (value - high).max(low - value) > spreads * (high - low)
        };
        // Times and counts can span many powers of ten.
        let is_wide = low >= 0.0 && high >= 4.0 * low;
        let log = |value: f64| (value + if low > 0.0 { 0.0 } else { high.min(1.0) }).ln();
        let is_far = |&value: &f64| {
            is_beyond([low, high], value, 30.0)
                && (!is_wide || value < 0.0 || is_beyond([low, high].map(log), log(value), 3.5))
        };
        if let Some(sample) = values.iter().position(is_far).filter(|_| low < high) {
            let place = self.error_at(
                sample,
                format!("{} is very far from the other values", quote(self.text(sample))),
            );
            let found = Text::new(
                format!("In {}, a value is very far from the other values", self.name()),
                place.to_string(),
            );
            notes.warn(WarningKind::Input, found.map(|found| format!("{found}. Check it, and if it stands for a missing value, say so (`missing`).")));
        }
    }
}
