//! The network of a simulation, and where its active metabolites sit.

use std::collections::BTreeSet;

use hdmed_graph::{
    GraphOptions, Measured, MetabolicGraph, MetaboliteIndex, Network, PathwayIndex, Reaction,
};
use hdmed_ising::ChainRng;
use hdmed_study::Error;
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
    pub(crate) fn random(
        metabolites: usize,
        pathways: usize,
        rng: &mut ChainRng,
    ) -> Result<Self, Error> {
        Error::require(pathways >= 12, "the number of pathways", "at least 12", pathways)?;
        let least = pathways + ACTIVE;
        Error::require(
            metabolites >= least,
            "the number of metabolites",
            format_args!("at least {least}"),
            metabolites,
        )?;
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
        Ok(Self {
            active: (0..ACTIVE)
                .filter_map(|k| Some((k, graph.find_metabolite(&id(k + 1))?)))
                .collect(),
            planted: graph
                .pathways()
                .filter(|&pathway| names.contains(&graph.pathway_id(pathway)))
                .collect(),
            network,
            graph,
        })
    }

    /// The active metabolites at random places in the `chosen` pathways of a real network, or in
    /// four random ones that have room for them.
    pub(crate) fn planted(
        network: &Network,
        measured: &[Measured],
        chosen: &[String],
        rng: &mut ChainRng,
    ) -> Result<Self, Error> {
        Error::require(
            chosen.len() <= GROUPS.len(),
            "the number of planted pathways",
            "at most 4",
            chosen.len(),
        )?;
        let mut options = GraphOptions::default();
        options.max_parents = Some(20);
        let graph = MetabolicGraph::new(network, measured, &options);
        let (mut active, mut planted) = (Vec::new(), Vec::new());
        for (role, group) in GROUPS.iter().enumerate().take(if chosen.is_empty() {
            GROUPS.len()
        } else {
            chosen.len()
        }) {
            let free = |pathway| {
                Vec::from_iter(
                    graph
                        .members(pathway)
                        .iter()
                        .copied()
                        .filter(|site| active.iter().all(|(_, used)| used != site)),
                )
            };
            let suits = |pathway: &PathwayIndex| match chosen.get(role) {
                Some(id) => graph.pathway_id(*pathway) == id && !free(*pathway).is_empty(),
                None => free(*pathway).len() >= group.len(),
            };
            let candidates: Vec<_> = graph
                .pathways()
                .filter(|pathway| !planted.contains(pathway))
                .filter(suits)
                .collect();
            let &pathway = candidates.choose(rng).ok_or_else(|| {
                Error::Failed(match chosen.get(role) {
                    Some(id) => format!(
                        "the network has no pathway '{id}' with a measured metabolite to spare"
                    ),
                    None => "the network needs four pathways of four measured metabolites each"
                        .to_owned(),
                })
            })?;
            let sites = free(pathway);
            active.extend(
                group.iter().map(|number| number - 1).zip(sites.sample(rng, group.len()).copied()),
            );
            planted.push(pathway);
        }
        Ok(Self { network: network.clone(), graph, active, planted })
    }

    /// Each metabolite's ID after mis-annotation by mass: a fifth are at risk, and 70% of those
    /// take the ID of another.
    pub(crate) fn misannotated_ids(&self, rng: &mut ChainRng) -> Vec<&str> {
        let mut ids = self.ids();
        let at_risk = index::sample(rng, ids.len(), ids.len() / 5);
        let wrong: Vec<_> = at_risk.into_iter().filter(|_| rng.random_bool(0.7)).collect();
        wrong.windows(2).for_each(|pair| ids.swap(pair[0], pair[1]));
        ids
    }

    pub(crate) fn ids(&self) -> Vec<&str> {
        self.graph.metabolites().map(|site| self.graph.metabolite_id(site)).collect()
    }

    fn is_inactive(&self, site: &MetaboliteIndex) -> bool {
        self.active.iter().all(|(_, active)| active != site)
    }

    /// Enough inactive metabolites to make a third of all with the active ones.
    pub(crate) fn up_to_a_third(&self, rng: &mut ChainRng) -> BTreeSet<MetaboliteIndex> {
        let inactive: Vec<_> =
            self.graph.metabolites().filter(|site| self.is_inactive(site)).collect();
        inactive
            .sample(rng, (self.graph.metabolite_count() / 3).saturating_sub(self.active.len()))
            .copied()
            .collect()
    }

    /// Up to two inactive members of each planted pathway.
    pub(crate) fn bystanders(&self, rng: &mut ChainRng) -> BTreeSet<MetaboliteIndex> {
        let mut sites = BTreeSet::new();
        for &pathway in &self.planted {
            let inactive = self.graph.members(pathway).iter().filter(|site| self.is_inactive(site));
            sites.extend(Vec::from_iter(inactive).sample(rng, 2).copied());
        }
        sites
    }

    /// All the members of seven pathways that share none with a planted one: of many random
    /// choices, the one nearest to thirty metabolites.
    pub(crate) fn decoys(&self, rng: &mut ChainRng) -> BTreeSet<MetaboliteIndex> {
        let is_apart = |&site: &MetaboliteIndex| {
            self.graph.pathways_of(site).iter().all(|pathway| !self.planted.contains(pathway))
        };
        let free: Vec<_> = self
            .graph
            .pathways()
            .filter(|&pathway| self.graph.members(pathway).iter().all(is_apart))
            .collect();
        let choose = |_| {
            free.sample(rng, 7).flat_map(|&pathway| self.graph.members(pathway)).copied().collect()
        };
        (0..200)
            .map(choose)
            .min_by_key(|sites: &BTreeSet<_>| sites.len().abs_diff(30))
            .unwrap_or_default()
    }
}
