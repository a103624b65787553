//! Abundances that have not been logged.

use hdmed_regression::mean_and_sd;

use super::Check;
use crate::columns::Metabolite;
use crate::notes::{Text, WarningKind};
use crate::study::Study;

pub(super) struct Unlogged;

impl Check for Unlogged {
    fn kind(&self) -> WarningKind {
        WarningKind::Unlogged
    }

    fn of_measurements(&self, study: &Study, will_be_transformed: bool) -> Option<Text> {
        (!will_be_transformed && look_raw(&study.metabolites)).then(|| {
            let has_zeros = study.metabolites.iter().flat_map(Metabolite::observed).any(|value| value == 0.0);
            format!(
                "The metabolite values look like raw abundances: never negative, and large or skewed. \
                 The model expects roughly normal values, so consider taking logarithms (`log2`){}.",
                if has_zeros { ", with zeros as not detected (`zeros_missing`)" } else { "" }
            ).into()
        })
    }
}

/// Whether most of them look like abundances that have not been logged.
pub fn look_raw(metabolites: &[Metabolite]) -> bool {
    2 * metabolites.iter().filter(|metabolite| looks_raw(metabolite)).count() > metabolites.len()
}

/// Whether it is never negative, and either skewed or too large for a logarithm.
fn looks_raw(metabolite: &Metabolite) -> bool {
    metabolite.observed().all(|value| value >= 0.0)
        && is_large_or_skewed(&Vec::from_iter(metabolite.observed()))
}

pub(crate) fn is_large_or_skewed(values: &[f64]) -> bool {
    let (mean, sd) = mean_and_sd(values);
    let cubes = values.iter().map(|value| ((value - mean) / sd).powi(3));
    mean > 100.0 || cubes.sum::<f64>() > values.len() as f64
}
