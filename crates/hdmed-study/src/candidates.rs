//! Giving a metabolite its possible identities.

use crate::columns::Metabolite;
use crate::error::Error;
use crate::identity::{Candidate, Feature};

impl Metabolite {
    /// Says that it is one of these compounds, each with this prior probability, or else none of them.
    /// The joint model then averages over its identity; PLS takes it for them all.
    ///
    /// # Errors
    /// If a probability is negative, or they add up to more than one.
    pub fn set_candidates(
        &mut self,
        candidates: impl IntoIterator<Item = (impl Into<String>, f64)>,
    ) -> Result<(), Error> {
        let candidates = candidates.into_iter();
        let candidates = Vec::from_iter(
            candidates.map(|(id, prior)| Candidate { compounds: vec![id.into()], prior }),
        );
        let priors = Vec::from_iter(candidates.iter().map(|candidate| candidate.prior));
        Error::require(
            priors.iter().all(|&prior| prior >= 0.0) && priors.iter().sum::<f64>() <= 1.0 + 1e-9,
            "the probabilities of a metabolite's candidates",
            "from 0 up, and at most 1 together",
            format_args!("{priors:?} for '{}'", self.id),
        )?;
        self.set_compounds(candidates.iter().flat_map(|candidate| &candidate.compounds));
        if priors != [1.0] {
            self.candidates = candidates;
        }
        Ok(())
    }

    /// Gives the prior probability that its [compounds](Self::compounds) are right, which is otherwise one.
    ///
    /// # Errors
    /// Unless it is from 0 to 1.
    pub fn set_confidence(&mut self, prior: f64) -> Result<(), Error> {
        Error::require((0.0..=1.0).contains(&prior), "a confidence", "from 0 to 1", prior)?;
        let is_in_doubt = prior < 1.0 && !self.compounds.is_empty();
        self.candidates = Vec::from_iter(
            is_in_doubt.then(|| Candidate { compounds: self.compounds.clone(), prior }),
        );
        Ok(())
    }
}

/// For hdmed's other crates alone.
impl Metabolite {
    /// Empty if its identity is certain. Any of its compounds that is not among them is certain too.
    pub fn candidates(&self) -> &[Candidate] {
        &self.candidates
    }

    /// The untargeted feature that it is, if any.
    pub fn feature(&self) -> Option<Feature> {
        self.feature
    }

    /// The candidates may go beyond its own compounds, to those of the rest of its group.
    pub fn set_feature(&mut self, feature: Feature, candidates: Vec<Candidate>) {
        (self.feature, self.candidates) = (Some(feature), candidates);
    }

    /// Says that it is either its own compounds or these, with equal probability.
    pub fn set_rivals(&mut self, rivals: Vec<String>) {
        let prior = self.candidates.first().map_or(1.0, |own| own.prior) / 2.0;
        self.candidates =
            [self.compounds.clone(), rivals].map(|compounds| Candidate { compounds, prior }).into();
    }

    /// Keeps its candidates, and its mark of ambiguity.
    pub fn add_compounds(&mut self, compounds: impl IntoIterator<Item = String>) {
        self.compounds.extend(compounds);
        self.compounds.sort();
        self.compounds.dedup();
    }
}
