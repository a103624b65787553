//! Zeros that stand for "not detected".

use hdmed_regression::mean_and_sd;

use super::Check;
use super::unlogged::{look_raw, tables};
use crate::columns::Metabolite;
use crate::notes::{Choice, Proposal, WarningKind};
use crate::study::Study;

/// Among logarithms, such a zero is this many standard deviations below the least of the other values.
const LEAST_GAP: f64 = 2.0;

pub(super) struct NonDetects;

impl Check for NonDetects {
    fn kind(&self) -> WarningKind {
        WarningKind::NonDetects
    }

    fn of_given(&self, study: &Study) -> Vec<Proposal> {
        let has_them = |table: &Vec<&Metabolite>| {
            let with_zeros = Vec::from_iter(table.iter().filter(|own| own.values.contains(&0.0)));
            !with_zeros.is_empty()
                && (look_raw(table.iter().copied())
                    || 2 * with_zeros.iter().filter(|own| is_far_above_zero(own)).count()
                        > with_zeros.len())
        };
        let text = "A metabolite's zeros lie below all that was measured, so they were taken as not detected.";
        Vec::from_iter(tables(study).iter().any(has_them).then(|| {
            Proposal::decide(self.kind(), text, [Choice::on("zeros_missing")]).unless(&["no_log2"])
        }))
    }
}

fn is_far_above_zero(metabolite: &Metabolite) -> bool {
    let others = Vec::from_iter(metabolite.observed().filter(|&value| value != 0.0));
    others.len() > 2
        && others.iter().copied().fold(f64::INFINITY, f64::min) > LEAST_GAP * mean_and_sd(&others).1
}
