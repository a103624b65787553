//! What a fit knows of a metabolite whose identity is uncertain.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap, HashSet};

use hdmed_study::Match;
use serde::{Deserialize, Serialize};

use super::fit::Fit;

/// What is known of a metabolite's identity, beyond its compounds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Doubt {
    /// Whether it is an untargeted feature.
    pub is_feature: bool,
    /// The IDs of the other ions of its compound, for which it speaks.
    pub coeluting: Vec<String>,
    /// Its candidates and then none of them, if the model has weighed them.
    pub identities: Vec<IdentityDraws>,
}

/// One thing that a metabolite may be.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct IdentityDraws {
    /// Empty for none of the candidates.
    pub compounds: Vec<String>,
    /// The positions of the pathways that then hold it.
    pub pathways: Vec<usize>,
    /// Its prior probability.
    pub prior: f64,
    /// Its probability before the outcome is seen.
    pub given_exposure: f64,
    /// The sum over the draws of its conditional probability, less that.
    pub shift: f64,
    /// The draws in which the metabolite mediates as this.
    pub draws: Vec<u32>,
}

impl Doubt {
    pub(super) fn is_absent(&self) -> bool {
        *self == Self::default()
    }

    pub(crate) fn without_series(&self) -> Self {
        let identities = self.identities.iter().map(|own| IdentityDraws {
            compounds: own.compounds.clone(),
            pathways: own.pathways.clone(),
            draws: Vec::new(),
            ..*own
        });
        Self { coeluting: self.coeluting.clone(), identities: identities.collect(), ..*self }
    }

    /// Takes in the draws of another completed data set.
    pub(super) fn absorb(&mut self, other: Self, [ours, theirs]: [usize; 2]) {
        for (own, other) in self.identities.iter_mut().zip(other.identities) {
            own.shift += other.shift + (other.given_exposure - own.given_exposure) * theirs as f64;
            own.draws.extend(other.draws.iter().map(|draw| draw + ours as u32));
        }
    }
}

impl Fit {
    pub(crate) fn identity_probability(&self, identity: &IdentityDraws) -> f64 {
        (identity.given_exposure + identity.shift / self.draw_count() as f64).clamp(0.0, 1.0)
    }

    /// The draws in which a metabolite mediates as a member of any of these pathways, one of which may hold it.
    pub(crate) fn mediating_in(&self, site: usize, pathways: &[usize]) -> Cow<'_, [u32]> {
        let identities = &self.metabolites[site].doubt.identities;
        if identities.is_empty() {
            return Cow::Borrowed(self.mediating(site));
        }
        let inside =
            identities.iter().filter(|own| own.pathways.iter().any(|own| pathways.contains(own)));
        let mut draws = Vec::from_iter(inside.flat_map(|own| own.draws.iter().copied()));
        draws.sort_unstable();
        Cow::Owned(draws)
    }

    /// Gives each match its posterior probability. The data say nothing of a metabolite that was left out.
    pub(super) fn weigh_matches(&mut self) {
        let mut probabilities = HashMap::new();
        for metabolite in &self.metabolites {
            for identity in &metabolite.doubt.identities {
                for id in metabolite.doubt.coeluting.iter().chain([&metabolite.id]) {
                    let own = identity.compounds.iter().map(|compound| (&**id, &**compound));
                    probabilities.extend(own.map(|key| (key, self.identity_probability(identity))));
                }
            }
        }
        let weighed = self.notes.matches.iter().map(|found| {
            probabilities.get(&(&*found.metabolite, &*found.compound)).copied().or(found.prior)
        });
        let weighed = Vec::from_iter(weighed);
        self.notes.matches.iter_mut().zip(weighed).for_each(|(found, own)| found.probability = own);
    }

    /// Lists, with a feature's own matches, those that it takes from the other ions of its compound.
    pub(super) fn pool_matches(&mut self) {
        let leads = self
            .metabolites
            .iter()
            .flat_map(|own| own.doubt.coeluting.iter().map(|id| (id, &own.id)));
        let leads = HashMap::<_, _>::from_iter(leads);
        if leads.is_empty() {
            return;
        }
        let matches = std::mem::take(&mut self.notes.matches);
        let mut listed = HashSet::<_>::from_iter(
            matches.iter().map(|found| (&found.metabolite, &found.compound)),
        );
        let mut borrowed = BTreeMap::<_, Vec<Match>>::new();
        for found in matches.iter().filter(|found| found.by == "mass") {
            if let Some(&lead) =
                leads.get(&found.metabolite).filter(|lead| listed.insert((lead, &found.compound)))
            {
                let mut copy = found.clone();
                (copy.metabolite, copy.evidence) =
                    (lead.clone(), format!("{} of {}", found.evidence, found.metabolite));
                borrowed.entry(lead).or_default().push(copy);
            }
        }
        for own in matches.chunk_by(|a, b| a.metabolite == b.metabolite) {
            self.notes.matches.extend_from_slice(own);
            self.notes.matches.extend(borrowed.remove(&own[0].metabolite).into_iter().flatten());
        }
        self.notes.matches.extend(borrowed.into_values().flatten());
    }
}
