//! A study whose rows are compared only within strata.

use crate::columns::{Covariate, UsedIn, Variable};
use crate::error::Error;
use crate::strata::Strata;
use crate::study::Study;

impl Study {
    /// Those of one of the regressions.
    pub fn strata(&self, model: UsedIn) -> Option<&Strata> {
        self.companions
            .strata
            .as_ref()
            .filter(|strata| [UsedIn::Both, model].contains(&strata.used_in))
    }

    /// Sets them, once no more rows will be dropped. `name` is their column's. A covariate that does not vary within
    /// them leaves the regressions that have them.
    pub fn stratify(&mut self, strata: Strata, name: &str) -> Result<(), Error> {
        if !strata.vary(&self.exposure.values, |_| 1.0) {
            let exposure = &self.exposure.name;
            let message = format!(
                "'{exposure}' never differs between samples with the same '{name}', so comparisons within them say nothing of its effect"
            );
            return Err(Error::unusable_column("exposure", exposure, message));
        }
        let mut fixed = Vec::new();
        self.covariates.retain_mut(|own| {
            if strata.vary(&own.variable.values, |_| 1.0) {
                return true;
            }
            let stays = strata.used_in != UsedIn::Both && own.used_in != UsedIn::OutcomeModel;
            own.used_in = UsedIn::ExposureModel;
            fixed.push(own.variable.column().to_owned());
            stays
        });
        fixed.dedup();
        if !fixed.is_empty() {
            let whose = if strata.used_in == UsedIn::Both {
                "no adjustment"
            } else {
                "adjustment only in the metabolites' regressions"
            };
            self.notes.method(format!(
                "What is constant within each {name} needed {whose}: {}.",
                fixed.join(", ")
            ));
        }
        self.companions.strata = Some(strata);
        Ok(())
    }

    /// Keeps a category's indicator out of the metabolites' regressions. Returns whether there is one of this name.
    pub fn adjust_only_outcome_for(&mut self, indicator: &str) -> bool {
        let is_it = |own: &&mut Covariate| {
            own.variable.name == indicator
                && own.variable.column() != indicator
                && own.used_in == UsedIn::Both
        };
        self.covariates
            .iter_mut()
            .find(is_it)
            .map(|own| own.used_in = UsedIn::OutcomeModel)
            .is_some()
    }

    /// Centres the metabolites within the strata.
    pub fn centre_metabolites(&mut self) {
        if let Some(strata) = &self.companions.strata {
            self.metabolites.iter_mut().for_each(|own| strata.centre(&mut own.values, |_| 1.0));
        }
    }

    /// The same for the outcome.
    pub fn centre_outcome(&mut self) {
        if let Some(strata) = &self.companions.strata {
            let Variable { values, labels, .. } = &mut self.outcome;
            strata.centre(values, |_| 1.0);
            *labels = None;
        }
    }
}
