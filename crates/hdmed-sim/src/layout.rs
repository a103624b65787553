//! The network of a simulation, and where its active metabolites sit.

use std::collections::BTreeSet;

use hdmed_graph::{
    GraphOptions, Measured, MetabolicGraph, MetaboliteIndex, Network, PathwayIndex, Reaction,
};
use hdmed_ising::ChainRng;
use rand::RngExt;
use rand::seq::{IndexedRandom, index};

use crate::scenario::{ACTIVE, GROUPS};

pub(crate) struct Layout {
    pub(crate) network: Network,
    pub(crate) graph: MetabolicGraph,
    /// The zero-based number in the scenario of each active metabolite, and where it is.
    pub(crate) active: Vec<(usize, MetaboliteIndex)>,
    pub(crate) planted: Vec<PathwayIndex>,
}

impl Layout {
    /// A random network after the paper's, which is unpublished: the active metabolites are in
    /// pathways A to D only, 30% of the others are in two pathways, and there is about one edge
    /// for every two metabolites.
    pub(crate) fn random(metabolites: usize, pathways: usize, rng: &mut ChainRng) -> Self {
        let width = metabolites.to_string().len();
        let id = |number: usize| format!("M{number:0width$}");
        let (inactive, others) = (ACTIVE + 1..=metabolites, pathways - GROUPS.len());
        let mut members = vec![Vec::new(); others];
        for (position, number) in inactive.clone().enumerate() {
            let home = if position < others { position } else { rng.random_range(0..others) };
            members[home].push(number);
            if rng.random_bool(0.3) {
                members[(home + rng.random_range(1..others)) % others].push(number);
            }
        }
        let mut network = Network::new();
        let mut pairs = Vec::new();
        for (position, members) in members.iter().enumerate() {
            let pathway = format!("P{:0width$}", position + 1, width = pathways.to_string().len());
            network.add_members(&pathway, members.iter().map(|&number| id(number)));
            for (later, &child) in members.iter().enumerate() {
                pairs.extend(
                    members[..later].iter().map(|&parent| (pathway.clone(), parent, child)),
                );
            }
        }
        let edges = pairs.sample(rng, inactive.clone().count() * 130 / 252).cloned();
        for (pathway, parent, child) in edges.chain([("B".to_owned(), 5, 7)]) {
            network.add_reaction(
                &pathway,
                Reaction::new(format!("R{parent}_{child}"), [id(parent)], [id(child)]),
            );
        }
        let names = ["A", "B", "C", "D"];
        let bystanders = index::sample(rng, inactive.count(), 2 * GROUPS.len()).into_vec();
        for ((name, group), extra) in names.iter().zip(GROUPS).zip(bystanders.chunks(2)) {
            network.add_members(
                name,
                group.iter().copied().chain(extra.iter().map(|place| ACTIVE + 1 + place)).map(id),
            );
        }

        let measured: Vec<_> = (1..=metabolites).map(|number| Measured::new(id(number))).collect();
        let graph = MetabolicGraph::new(&network, &measured, &GraphOptions::default());
        Self {
            active: (0..ACTIVE)
                .filter_map(|k| Some((k, graph.find_metabolite(&id(k + 1))?)))
                .collect(),
            planted: graph
                .pathways()
                .filter(|&pathway| names.contains(&graph.pathway_id(pathway)))
                .collect(),
            network,
            graph,
        }
    }

    /// All the members of seven pathways that hold no active metabolite: of many random choices,
    /// the one nearest to thirty metabolites.
    pub(crate) fn decoys(&self, rng: &mut ChainRng) -> BTreeSet<MetaboliteIndex> {
        let holds_active = |pathway| {
            self.active.iter().any(|(_, site)| self.graph.members(pathway).contains(site))
        };
        let free: Vec<_> =
            self.graph.pathways().filter(|&pathway| !holds_active(pathway)).collect();
        let choose = |_| {
            free.sample(rng, 7).flat_map(|&pathway| self.graph.members(pathway)).copied().collect()
        };
        (0..200)
            .map(choose)
            .min_by_key(|sites: &BTreeSet<_>| sites.len().abs_diff(30))
            .unwrap_or_default()
    }
}
