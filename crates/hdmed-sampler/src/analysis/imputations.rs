//! What several completed copies of a study must share.

use std::collections::HashSet;

use hdmed_fit::Settings;
use hdmed_graph::Network;
use hdmed_study::{Error, Study};

use super::Analysis;
use crate::problem::Problem;

impl Analysis {
    /// Checks that several completed copies of a study hold the same samples, and prepares the first.
    ///
    /// # Errors
    /// If they do not, or as for [`prepare`](Self::prepare).
    pub fn prepare_first(&self, studies: &[Study], network: &Network) -> Result<Problem, Error> {
        check(studies, &self.settings)?;
        self.prepare(&studies[0], network)
    }
}

fn check(studies: &[Study], settings: &Settings) -> Result<(), Error> {
    let (first, others) = studies.split_first().ok_or(Error::Incomplete("completed data set"))?;
    if !others.is_empty() && settings.permutations > 0 {
        return Err(Error::incompatible(
            "`permutations`",
            "`imputation`",
            "run the check on one completed data set",
        ));
    }
    let known: HashSet<_> = first.sample_ids().iter().collect();
    for (number, other) in (2..).zip(others) {
        let ids: HashSet<_> = other.sample_ids().iter().collect();
        if let Some(id) = known.symmetric_difference(&ids).min() {
            let [with, without] = if known.contains(id) { [1, number] } else { [number, 1] };
            let reason = format!(
                "sample '{id}' is complete in data set {with} of the imputations, but not in data set {without}; each must hold the same \
                 samples, in the same level if the exposure has more than two"
            );
            return Err(Error::ImputationsDiffer { data_sets: [1, number], reason });
        }
    }
    Ok(())
}
