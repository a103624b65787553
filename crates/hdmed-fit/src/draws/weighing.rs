//! The probabilities that a fit gives to uncertain identities and their matches.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap, HashSet};

use hdmed_study::Match;

use super::fit::Fit;
use super::identity::IdentityDraws;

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
