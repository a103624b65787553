//! Abundances that have not been logged.

use hdmed_regression::mean_and_sd;

use super::Check;
use crate::columns::Metabolite;
use crate::notes::{Choice, Proposal, Text, WarningKind};
use crate::ranks::median;
use crate::study::Study;

/// The median [`gain`] from which a table is raw. A log-normal whose logarithm has a standard deviation of 0.2 gives it.
const LEAST_GAIN: f64 = 0.03;
/// No logarithm is as large as this.
const LARGE: f64 = 100.0;
/// So many of a metabolite's values, and so many metabolites, are enough to judge a table by.
const MOST_VALUES: usize = 1000;
const MOST_METABOLITES: usize = 500;
/// The most of a table's values, and of one metabolite's, that subtracting a baseline can have left below zero.
const MOST_NEGATIVE_IN_TABLE: f64 = 0.02;
const MOST_NEGATIVE_IN_METABOLITE: f64 = 0.2;

pub(super) struct Unlogged;

impl Check for Unlogged {
    fn kind(&self) -> WarningKind {
        WarningKind::Unlogged
    }

    fn of_given(&self, study: &Study) -> Vec<Proposal> {
        let tables = tables(study);
        let raw = tables.iter().filter(|table| look_raw(table.iter().copied())).count();
        let can_be_logged = || {
            let all = Vec::from_iter(study.metabolites.iter().chain(&study.unmatched));
            let mut negative = study.metabolites.iter().filter(|own| negatives(own) > 0).peekable();
            negative.peek().is_none()
                || (are_from_a_baseline(&all) && negative.all(dips_below_zero))
        };
        let (text, key) = match raw {
            0 => return Vec::new(),
            _ if raw == tables.len() && can_be_logged() => {
                ("The metabolite values look like raw abundances, so they were logged.", "log2")
            }
            _ => (
                "Some metabolite values look like raw abundances, but not all can be logged, so their ranks were used.",
                "rank_normal",
            ),
        };
        vec![Proposal::decide(self.kind(), text, [Choice::on(key)]).unless(&["log2", "no_log2"])]
    }

    fn of_measurements(&self, study: &Study, will_be_transformed: bool) -> Option<Text> {
        (!will_be_transformed && look_raw(&study.metabolites)).then(|| {
            let has_zeros = study.metabolites.iter().any(|own| own.values.contains(&0.0));
            format!(
                "The metabolite values look like raw abundances: never negative, and large or skewed. \
                 The model expects roughly normal values, so consider taking logarithms (`log2`){}.",
                if has_zeros { ", with zeros as not detected (`zeros_missing`)" } else { "" }
            )
            .into()
        })
    }
}

/// The metabolites of each table, matched or not.
pub(super) fn tables(study: &Study) -> Vec<Vec<&Metabolite>> {
    let mut all = Vec::from_iter(study.metabolites.iter().chain(&study.unmatched));
    all.sort_by_key(|own| own.table);
    all.chunk_by(|a, b| a.table == b.table).map(<[_]>::to_vec).collect()
}

/// Whether they look like abundances that have not been logged. It sees neither the exposure nor the outcome.
pub fn look_raw<'a>(metabolites: impl IntoIterator<Item = &'a Metabolite>) -> bool {
    let all = Vec::from_iter(metabolites);
    let gains = all.iter().step_by(all.len() / MOST_METABOLITES + 1).map(|own| gain(own));
    median(gains) > LEAST_GAIN
}

/// The gain in log-likelihood a sample of a log-normal over a normal, for its positive values `v`:
/// `ln sd(v) - ln sd(ln v) - mean(ln v)`. Values that cannot be logarithms, or cannot be abundances, count as infinite.
fn gain(metabolite: &Metabolite) -> f64 {
    let some =
        || metabolite.values.iter().copied().step_by((metabolite.values.len() / MOST_VALUES) | 1);
    let values = Vec::from_iter(some().filter(|&value| value > 0.0));
    let (mean, sd) = mean_and_sd(&values);
    if some().any(|value| value < 0.0)
        && !((mean > LARGE || skewness(&values) > 1.0) && dips_below_zero(metabolite))
    {
        return f64::NEG_INFINITY;
    } else if mean > LARGE && median(values.iter().copied()) > LARGE {
        return f64::INFINITY;
    }
    let (log_mean, log_sd) = mean_and_sd(&Vec::from_iter(values.iter().map(|value| value.ln())));
    sd.ln() - log_sd.ln() - log_mean
}

fn negatives(metabolite: &Metabolite) -> usize {
    metabolite.observed().filter(|&value| value < 0.0).count()
}

/// Whether any values that it has below zero are few, and small beside the rest.
pub(crate) fn dips_below_zero(metabolite: &Metabolite) -> bool {
    let mean = metabolite.observed().sum::<f64>() / metabolite.observed().count() as f64;
    negatives(metabolite) as f64
        <= (MOST_NEGATIVE_IN_METABOLITE * metabolite.values.len() as f64).max(1.0)
        && metabolite.observed().all(|value| value > -mean)
}

/// Whether a table has a few values below zero among plain abundances, as subtracting a baseline leaves.
pub(crate) fn are_from_a_baseline(table: &[&Metabolite]) -> bool {
    let count: usize = table.iter().map(|own| negatives(own)).sum();
    let cells: usize = table.iter().map(|own| own.values.len()).sum();
    count > 0
        && count as f64 <= MOST_NEGATIVE_IN_TABLE * cells as f64
        && look_raw(table.iter().copied())
}

pub(super) fn skewness(values: &[f64]) -> f64 {
    let (mean, sd) = mean_and_sd(values);
    values.iter().map(|value| ((value - mean) / sd).powi(3)).sum::<f64>() / values.len() as f64
}
