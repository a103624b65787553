//! Allowing for each metabolite's value at an earlier visit.
//!
//! By analysis of covariance (Landau, Emsley and Dunn, 2018), a metabolite becomes `later - c * baseline`, where `c` is the
//! baseline's coefficient given the exposure and the covariates. A plain change has `c = 1`.

use std::collections::{HashMap, HashSet};

use hdmed_graph::Network;
use hdmed_regression::add_scaled;

use super::{Preparation, Step};
use crate::adjustment::Adjustment;
use crate::columns::UsedIn;
use crate::error::Error;
use crate::notes::Notes;
use crate::study::Study;

/// A [`Step`] that prepares the [baseline](crate::StudyBuilder::baselines) values, and takes them out of the later ones.
#[derive(Clone, Debug)]
pub struct Baseline {
    preparation: Preparation,
    is_change: bool,
}

impl Baseline {
    /// Takes the preparation that the later values have had, and whether to subtract the baseline whole.
    pub fn new(preparation: Preparation, is_change: bool) -> Self {
        Self { preparation, is_change }
    }
}

impl Study {
    /// Moves the last value for each sample into each metabolite's baseline.
    pub(crate) fn set_baselines_aside(&mut self) {
        for metabolite in self.metabolites.iter_mut().chain(&mut self.unmatched) {
            let start = metabolite.values.len().saturating_sub(self.sample_ids.len());
            let values = metabolite.values.split_off(start);
            let mut baseline = metabolite.with_values(values);
            baseline.below_limit =
                metabolite.below_limit.split_off(start.min(metabolite.below_limit.len()));
            metabolite.baseline = Some(Box::new(baseline));
        }
    }
}

impl Step for Baseline {
    fn apply(&self, study: &mut Study, network: &Network) -> Result<String, Error> {
        let baselines =
            study.metabolites.iter_mut().map(|own| own.baseline.take().map(|baseline| *baseline));
        let metabolites =
            baselines.collect::<Option<_>>().ok_or(Error::Incomplete("baseline values"))?;
        let mut earlier =
            Study { metabolites, notes: Notes::default(), ..study.with_only(|_| false) };
        earlier.companions.other_arms = Default::default();
        self.preparation
            .apply(&mut earlier, network)
            .map_err(|error| Error::Failed(format!("at the baseline, {error}")))?;

        let measured = HashSet::<_>::from_iter(&earlier.sample_ids);
        study.drop_samples(|study, row| {
            (!measured.contains(&study.sample_ids[row]))
                .then_some("it has no metabolite values at the baseline")
        });
        let baselines = HashMap::<_, _>::from_iter(
            earlier.metabolites.iter().map(|own| (&own.id, &own.values)),
        );
        study.drop_metabolites(|own| {
            (!baselines.contains_key(&own.id))
                .then_some("too few of its baseline values can be used")
        });

        let adjustment = Adjustment::new(study, UsedIn::ExposureModel)?;
        for metabolite in &mut study.metabolites {
            let baseline = baselines[&metabolite.id];
            let [before, after] =
                [baseline, &metabolite.values].map(|values| adjustment.project(values));
            let squares = before.residual_product(&before);
            let varies = squares > 1e-10 * hdmed_regression::dot(baseline, baseline);
            let factor = match (self.is_change, varies) {
                (true, _) => 1.0,
                (false, true) => before.residual_product(&after) / squares,
                (false, false) => 0.0,
            };
            add_scaled(&mut metabolite.values, -factor, baseline);
            metabolite.elsewhere = Default::default();
        }
        Ok(if self.is_change {
            "The baseline values were prepared alike, and subtracted."
        } else {
            "The baseline values were prepared alike, and each metabolite was adjusted for its own by analysis of covariance. Unless the \
             exposure was randomised, that assumes that it did not affect them, and that the covariates hold any other confounder."
        }
        .to_owned())
    }
}
