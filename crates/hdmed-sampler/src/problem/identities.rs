//! What each metabolite of uncertain identity may be, as far as the pathways can tell.

use std::collections::{BTreeSet, HashMap};

use hdmed_graph::{MetabolicGraph, Network, PathwayIndex};
use hdmed_study::Metabolite;

/// One thing that a metabolite may be.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Identity {
    /// Its probability given the exposure, but not the outcome. This is an outcome model's prior.
    pub probability: f64,
    /// The pathways that then hold the metabolite, in order; there may be none.
    pub pathways: Vec<PathwayIndex>,
}

/// For each metabolite in a pathway, its candidates in order and then none of them; nothing if it is certain.
pub(super) fn identities(
    metabolites: &[Metabolite],
    graph: &MetabolicGraph,
    network: &Network,
) -> Vec<Vec<Identity>> {
    let placed = &metabolites[..graph.metabolite_count()];
    let mut holders = HashMap::<_, Vec<_>>::new();
    if placed.iter().any(|metabolite| !metabolite.candidates().is_empty()) {
        let kept =
            HashMap::<_, _>::from_iter(graph.pathways().map(|own| (graph.pathway_id(own), own)));
        for (id, pathway) in network.pathways() {
            pathway.members().for_each(|member| {
                holders.entry(member).or_default().extend(kept.get(id).copied())
            });
        }
    }
    let of_one = |metabolite: &Metabolite| {
        let candidates = metabolite.candidates();
        let is_certain = |id: &&String| candidates.iter().all(|own| !own.compounds.contains(id));
        let identity = |prior: f64, compounds: &[String]| {
            let all = metabolite.compounds().iter().filter(is_certain).chain(compounds);
            let pathways =
                BTreeSet::from_iter(all.filter_map(|id| holders.get(&**id)).flatten().copied());
            Identity { probability: prior, pathways: Vec::from_iter(pathways) }
        };
        let rest = 1.0 - candidates.iter().map(|candidate| candidate.prior).sum::<f64>();
        let none = (!candidates.is_empty()).then(|| identity(rest.max(0.0), &[]));
        candidates.iter().map(|own| identity(own.prior, &own.compounds)).chain(none).collect()
    };
    placed.iter().map(of_one).collect()
}
