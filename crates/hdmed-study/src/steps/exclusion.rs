//! Leaving out metabolites and samples by name.

use hdmed_graph::Network;

use super::step::Step;
use crate::columns::Metabolite;
use crate::error::Error;
use crate::notes::DroppedKind;
use crate::study::Study;

/// A [`Step`] that leaves out the metabolites and samples that it is told to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Exclusion {
    metabolites: Vec<String>,
    samples: Vec<String>,
}

impl Exclusion {
    /// Adds metabolites, by ID or name.
    pub fn metabolites(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.metabolites.extend(names.into_iter().map(Into::into));
        self
    }

    /// Adds samples, by ID.
    pub fn samples(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.samples.extend(ids.into_iter().map(Into::into));
        self
    }
}

impl Step for Exclusion {
    fn apply(&self, study: &mut Study, network: &Network) -> Result<String, Error> {
        let is_called = |metabolite: &Metabolite, name: &str| metabolite.is_called(name, network);
        let is_gone = |name: &str| study.notes.dropped.iter().any(|item| item.id == name);
        if let Some(id) =
            self.samples.iter().find(|id| !study.sample_ids.contains(id) && !is_gone(id))
        {
            return Err(Error::NotFound {
                kind: DroppedKind::Sample,
                name: id.to_owned(),
                purpose: "exclude",
            });
        }
        let is_known = |name: &&String| {
            study
                .metabolites
                .iter()
                .chain(&study.unmatched)
                .any(|metabolite| is_called(metabolite, name))
                || is_gone(name)
        };
        if let Some(name) = self.metabolites.iter().find(|name| !is_known(name)) {
            return Err(Error::NotFound {
                kind: DroppedKind::Metabolite,
                name: name.to_owned(),
                purpose: "exclude",
            });
        }
        let dropped = study.drop_metabolites(|metabolite| {
            self.metabolites
                .iter()
                .any(|name| is_called(metabolite, name))
                .then(|| "it was excluded".to_owned())
        });
        let samples = study.drop_samples(|study, row| {
            self.samples.contains(&study.sample_ids[row]).then(|| "it was excluded".to_owned())
        });
        study.drop_from_other_arms(|study, row| {
            self.samples.contains(&study.companions.other_arms.ids[row])
        });
        study.notes.record(format!(
            "Excluded as asked: {dropped} of the metabolites and {samples} of the samples."
        ));
        Ok(String::new())
    }
}
