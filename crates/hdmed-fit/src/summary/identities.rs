//! What a metabolite may be, in figures and in words.

use std::collections::HashMap;

use super::parts::{IdentitySummary, percent};
use crate::draws::Fit;
use crate::draws::fit::MetaboliteTotals;

/// A feature's name shows its likeliest candidate, and the next if that is so probable.
const SHOWN_FROM: f64 = 0.1;

/// The compounds' names, by their IDs.
pub(super) struct Names<'a>(HashMap<&'a str, &'a str>);

impl Fit {
    pub(super) fn compound_names(&self) -> Names<'_> {
        let named = self
            .notes
            .matches
            .iter()
            .filter_map(|found| Some((&*found.compound, found.name.as_deref()?)));
        Names(named.collect())
    }

    /// Most probable first.
    pub(super) fn identities(&self, metabolite: &MetaboliteTotals) -> Vec<IdentitySummary> {
        let mut identities =
            Vec::from_iter(metabolite.doubt.identities.iter().map(|own| IdentitySummary {
                compounds: own.compounds.clone(),
                prior: own.prior,
                probability: self.identity_probability(own),
            }));
        identities.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        identities
    }
}

impl Names<'_> {
    fn of<'s>(&'s self, id: &'s str) -> &'s str {
        self.0.get(id).copied().unwrap_or(id)
    }

    /// Such as `m/z 205.0971 [F09] (tryptophan 93%)`, or without probabilities `... (perhaps leucine or 2 more)`.
    pub(super) fn describe(
        &self,
        metabolite: &MetaboliteTotals,
        identities: &[IdentitySummary],
    ) -> String {
        let named = identities
            .iter()
            .filter_map(|own| Some((self.of(own.compounds.first()?), own.probability)));
        let shown = named
            .take(2)
            .enumerate()
            .filter(|&(rank, (_, probability))| rank == 0 || probability >= SHOWN_FROM);
        let shown = Vec::from_iter(
            shown.map(|(_, (name, probability))| format!("{name} {}", percent(probability))),
        );
        let mut matched = metabolite
            .compounds
            .iter()
            .filter(|id| **id != metabolite.id && !id.starts_with("measured:"));
        let what = match (matched.next().filter(|_| metabolite.doubt.is_feature), matched.count()) {
            (None, _) => return metabolite.name.clone(),
            _ if !shown.is_empty() => shown.join(", "),
            (Some(only), 0) => format!("perhaps {}", self.of(only)),
            (Some(first), more) => format!("perhaps {} or {more} more", self.of(first)),
        };
        format!("{} ({what})", metabolite.name)
    }
}
