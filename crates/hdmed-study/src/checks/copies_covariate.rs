//! A metabolite that a covariate, or the exposure, all but determines.

use hdmed_regression::dot;

use super::{Check, Finding, Prepared, worst_first};
use crate::columns::column_of;
use crate::notes::WarningKind;

/// The share of its variance that is left.
const LITTLE: f64 = 0.05;

pub(super) struct CopiesCovariate;

impl Check for CopiesCovariate {
    fn kind(&self) -> WarningKind {
        WarningKind::CopiesCovariate
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Finding> {
        let (adjustment, samples) = (&prepared.adjustment, prepared.samples());
        let names = adjustment.covariate_names().iter().chain([&prepared.study.exposure.name]);
        let flat = || names.clone().zip(&adjustment.projection().columns()[1..]);
        let copies = prepared.columns.iter().filter_map(|column| {
            let left =
                column.unexplained * (samples - 1.0) / adjustment.degrees_of_freedom() as f64;
            (left < LITTLE && prepared.is_beyond_chance(left)).then_some(())?;
            let values = column.values();
            let likeness = flat()
                .map(|(name, other)| (dot(&values, other).abs() / dot(other, other).sqrt(), name));
            let (_, nearest) = likeness.max_by(|a, b| a.0.total_cmp(&b.0))?;
            Some((
                -left,
                format!(
                    "{} by {} ({:.1}% of its variance)",
                    column.name(),
                    column_of(nearest),
                    100.0 * (1.0 - column.unexplained)
                ),
            ))
        });
        Some(Finding::from(format!(
            "A metabolite is all but determined by a covariate or the exposure: {}. Its effect on the outcome cannot be told \
             from theirs. If a covariate measures the same thing, take that out of `covariates`; if it is no metabolite, `exclude` it.",
            worst_first(copies.collect())?
        )))
    }
}
