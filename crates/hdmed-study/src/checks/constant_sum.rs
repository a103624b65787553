//! Samples that were scaled to one total, so that a rise in one large metabolite lowers all the others.

use hdmed_regression::mean_and_sd;

use super::Check;
use crate::notes::{Choice, Proposal, Text, WarningKind};
use crate::study::Study;

/// So many samples are enough to see it.
const ROWS: usize = 24;
/// The most that the sum's variance may be, over the sum of the variances.
const CONSTANT: f64 = 0.01;
const FEWEST_METABOLITES: usize = 5;

pub(super) struct ConstantSum;

impl Check for ConstantSum {
    fn kind(&self) -> WarningKind {
        WarningKind::SampleScale
    }

    fn of_given(&self, study: &Study) -> Vec<Proposal> {
        let text = "Every sample's metabolites have the same sum, so they were normalised again by probabilistic quotients (PQN).";
        let decision = || {
            Proposal::decide(self.kind(), text, [Choice::of("normalise", ["median-quotient"])])
                .unless(&["normalise_by"])
        };
        Vec::from_iter(self.of_measurements(study, false).map(|_| decision()))
    }

    fn of_measurements(&self, study: &Study, _: bool) -> Option<Text> {
        let (rows, all) =
            (study.sample_ids.len().min(ROWS), study.metabolites.iter().chain(&study.unmatched));
        let is_open = rows >= 8
            && all.clone().count() >= FEWEST_METABOLITES
            && study.notes.settings.normalise.is_none();
        let is_constant = |unlog: &fn(f64) -> f64| {
            let (mut sums, mut variances, mut values) = (vec![0.0; rows], 0.0, Vec::new());
            for metabolite in all.clone() {
                values.clear();
                values.extend(
                    metabolite.values[..rows]
                        .iter()
                        .map(|&value| if value.is_nan() { 0.0 } else { unlog(value) }),
                );
                if values.iter().any(|&value| !(0.0..1e100).contains(&value)) {
                    return false;
                }
                sums.iter_mut().zip(&values).for_each(|(sum, value)| *sum += value);
                variances += mean_and_sd(&values).1.powi(2);
            }
            // Constant metabolites have a constant sum too, but for rounding.
            let (mean, sd) = mean_and_sd(&sums);
            sd.powi(2) < CONSTANT * variances && variances > 1e-20 * mean.powi(2)
        };
        let scales: [fn(f64) -> f64; 4] =
            [|value| value, f64::exp2, f64::exp, |value| 10_f64.powf(value)];
        (is_open && scales.iter().any(is_constant)).then(|| {
            "The metabolites have the same sum in every sample, as after scaling to a total. If the exposure raises one large metabolite, \
             all the others then seem to fall, and any that affects the outcome is a false mediator. Normalise in a way that no one \
             metabolite can rule (`normalise = median-quotient`)."
                .into()
        })
    }
}
