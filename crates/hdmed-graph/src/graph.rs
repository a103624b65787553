//! The network restricted to one study's metabolites.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::adjacency::{Measured, Nodes};
use crate::cycles::{DropReason, remove_cycles, topological_order};
use crate::edge::Edge;
use crate::index::{MetaboliteIndex, PathwayIndex};
use crate::lists::Lists;
use crate::network::Network;
use crate::options::GraphOptions;

/// An edge that reactions give but the DAG does not hold. The undirected graph keeps it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DroppedEdge {
    /// The edge.
    pub edge: Edge,
    /// Why it was dropped.
    pub reason: DropReason,
}

/// The measured metabolites that are in a pathway, their DAG (the paper's *G*), their undirected
/// graph (*G\**) and the pathways.
///
/// Metabolites are numbered in a topological order, and every list is sorted.
#[derive(Clone, Debug, PartialEq)]
pub struct MetabolicGraph {
    metabolite_ids: Vec<String>,
    pathway_ids: Vec<String>,
    pathway_names: Vec<String>,
    members: Lists<MetaboliteIndex>,
    pathways_of: Lists<PathwayIndex>,
    links: Vec<(MetaboliteIndex, MetaboliteIndex)>,
    neighbours: Lists<MetaboliteIndex>,
    dag: Dag,
    dropped_edges: Vec<DroppedEdge>,
    dropped_pathways: Vec<(String, usize)>,
}

impl MetabolicGraph {
    /// Builds the graph of the `measured` metabolites, whose IDs must be distinct.
    /// Those that are in no pathway are left out, so the graph may be empty.
    pub fn new(network: &Network, measured: &[Measured], options: &GraphOptions) -> Self {
        Self::after_screening(network, measured, &[], options)
    }

    /// As [`new`](Self::new), where the metabolites `screened_out` are not in the graph, but count
    /// towards the limits on the size of a pathway.
    pub fn after_screening(
        network: &Network,
        measured: &[Measured],
        screened_out: &[Measured],
        options: &GraphOptions,
    ) -> Self {
        let (everything, absent) = (Nodes::new(measured), Nodes::new(screened_out));
        let sizes = options.min_pathway_size..=options.max_pathway_size.unwrap_or(usize::MAX);
        let (mut pathways, mut dropped_pathways, mut placed) =
            (Vec::new(), Vec::new(), BTreeSet::new());
        for (id, pathway) in network.pathways() {
            let absent = absent.members(pathway).len();
            match everything.members(pathway) {
                members if members.is_empty() => {}
                members if sizes.contains(&(members.len() + absent)) => {
                    placed.extend(members);
                    pathways.push((id, pathway));
                }
                members => dropped_pathways.push((id.to_owned(), members.len() + absent)),
            }
        }
        // Every later tie is broken by position, so sorting here frees the result from input order.
        let mut placed: Vec<_> = placed.into_iter().map(|position| &measured[position]).collect();
        placed.sort_by_key(|metabolite| &metabolite.id);
        let count = placed.len();
        let nodes = Nodes::new(placed.iter().copied());

        let all_edges = nodes.reaction_edges(network, &options.currency);
        let fate = remove_cycles(&all_edges, options.cycle_removal, options.max_parents);
        let judged = || all_edges.iter().zip(&fate);
        let kept: Vec<_> =
            judged().filter(|(_, fate)| fate.is_none()).map(|(&edge, _)| edge).collect();
        let order = topological_order(count, &kept);
        let mut index = vec![MetaboliteIndex::new(0); count];
        order
            .iter()
            .enumerate()
            .for_each(|(place, &node)| index[node] = MetaboliteIndex::new(place));
        let renumber =
            |edge: &Edge| Edge { parent: index[edge.parent], child: index[edge.child], ..*edge };

        let links: BTreeSet<_> = all_edges
            .iter()
            .map(|edge| (edge.parent.get(), edge.child.get()))
            .chain(nodes.interactions(network))
            .map(|(a, b)| (index[a].min(index[b]), index[a].max(index[b])))
            .collect();
        let memberships: Vec<_> = (0..)
            .zip(&pathways)
            .flat_map(|(l, (_, pathway))| {
                nodes.members(pathway).into_iter().map(move |node| (l, node))
            })
            .map(|(l, node)| (l, index[node]))
            .collect();
        let members = Lists::group(pathways.len(), memberships.iter().copied());
        let pathways_of =
            Lists::group(count, memberships.iter().map(|&(l, k)| (k.get(), PathwayIndex::new(l))));
        Self {
            metabolite_ids: order.iter().map(|&node| placed[node].id.clone()).collect(),
            pathway_ids: pathways.iter().map(|&(id, _)| id.to_owned()).collect(),
            pathway_names: pathways
                .iter()
                .map(|&(id, pathway)| pathway.name().unwrap_or(id).to_owned())
                .collect(),
            dag: Dag::new(kept.iter().map(renumber).collect(), count, pathways.len(), &members),
            members,
            pathways_of,
            neighbours: Lists::group(
                count,
                links.iter().flat_map(|&(a, b)| [(a.get(), b), (b.get(), a)]),
            ),
            links: links.into_iter().collect(),
            dropped_edges: judged()
                .filter_map(|(edge, fate)| {
                    Some(DroppedEdge { edge: renumber(edge), reason: (*fate)? })
                })
                .collect(),
            dropped_pathways,
        }
    }

    /// This graph with more metabolites after its own, which are in no pathway and have no edges.
    #[must_use]
    pub fn with_outsiders(mut self, ids: impl IntoIterator<Item = String>) -> Self {
        self.metabolite_ids.extend(ids);
        let count = self.metabolite_count();
        self.pathways_of.pad(count);
        for lists in [&mut self.neighbours, &mut self.dag.parents, &mut self.dag.children] {
            lists.pad(count);
        }
        self
    }

    /// Moves the edges that `redundant` picks from the DAG to the dropped edges.
    pub fn drop_redundant_edges(&mut self, mut redundant: impl FnMut(&Edge) -> bool) {
        let (dropped, kept): (Vec<Edge>, _) =
            self.dag.edges.iter().partition(|edge| redundant(edge));
        let reason = DropReason::Redundant;
        self.dropped_edges.extend(dropped.into_iter().map(|edge| DroppedEdge { edge, reason }));
        self.dag = Dag::new(kept, self.metabolite_count(), self.pathway_count(), &self.members);
    }

    /// The number of metabolites (*K*).
    #[inline]
    pub fn metabolite_count(&self) -> usize {
        self.metabolite_ids.len()
    }

    /// The number of pathways (*L*).
    #[inline]
    pub fn pathway_count(&self) -> usize {
        self.pathway_ids.len()
    }

    /// Every metabolite, parents first.
    #[inline]
    pub fn metabolites(
        &self,
    ) -> impl DoubleEndedIterator<Item = MetaboliteIndex> + ExactSizeIterator + use<> {
        (0..self.metabolite_count()).map(MetaboliteIndex::new)
    }

    /// Every pathway, in ID order.
    #[inline]
    pub fn pathways(
        &self,
    ) -> impl DoubleEndedIterator<Item = PathwayIndex> + ExactSizeIterator + use<> {
        (0..self.pathway_count()).map(PathwayIndex::new)
    }

    /// A metabolite's ID.
    pub fn metabolite_id(&self, metabolite: MetaboliteIndex) -> &str {
        &self.metabolite_ids[metabolite]
    }

    /// The metabolite with this ID, found in O(K).
    pub fn find_metabolite(&self, id: &str) -> Option<MetaboliteIndex> {
        self.metabolites().find(|&metabolite| self.metabolite_id(metabolite) == id)
    }

    /// A pathway's ID.
    pub fn pathway_id(&self, pathway: PathwayIndex) -> &str {
        &self.pathway_ids[pathway]
    }

    /// A pathway's name, or its ID if it has none.
    pub fn pathway_name(&self, pathway: PathwayIndex) -> &str {
        &self.pathway_names[pathway]
    }

    /// A pathway's metabolites.
    #[inline]
    pub fn members(&self, pathway: PathwayIndex) -> &[MetaboliteIndex] {
        self.members.get(pathway.get())
    }

    /// The pathways that hold a metabolite; never empty, unless it came from
    /// [`with_outsiders`](Self::with_outsiders).
    #[inline]
    pub fn pathways_of(&self, metabolite: MetaboliteIndex) -> &[PathwayIndex] {
        self.pathways_of.get(metabolite.get())
    }

    /// The DAG's edges, sorted by child and then by parent.
    #[inline]
    pub fn edges(&self) -> &[Edge] {
        &self.dag.edges
    }

    /// A metabolite's parents in the DAG.
    #[inline]
    pub fn parents(&self, metabolite: MetaboliteIndex) -> &[MetaboliteIndex] {
        self.dag.parents.get(metabolite.get())
    }

    /// Where in [`edges`](Self::edges) the edges from a metabolite's parents are.
    #[inline]
    pub fn parent_edges(&self, metabolite: MetaboliteIndex) -> Range<usize> {
        self.dag.parents.range(metabolite.get())
    }

    /// A metabolite's children in the DAG.
    #[inline]
    pub fn children(&self, metabolite: MetaboliteIndex) -> &[MetaboliteIndex] {
        self.dag.children.get(metabolite.get())
    }

    /// A pathway's own graph (*G_l*), the subgraph of the DAG that its members induce, as
    /// ascending positions in [`edges`](Self::edges).
    #[inline]
    pub fn pathway_edges(&self, pathway: PathwayIndex) -> &[usize] {
        self.dag.pathway_edges.get(pathway.get())
    }

    /// The edges of the undirected graph, each once.
    #[inline]
    pub fn links(&self) -> &[(MetaboliteIndex, MetaboliteIndex)] {
        &self.links
    }

    /// A metabolite's neighbours in the undirected graph.
    #[inline]
    pub fn neighbours(&self, metabolite: MetaboliteIndex) -> &[MetaboliteIndex] {
        self.neighbours.get(metabolite.get())
    }

    /// The edges that are not in the DAG, with the reason for each.
    pub fn dropped_edges(&self) -> &[DroppedEdge] {
        &self.dropped_edges
    }

    /// The ID and measured size of each pathway that the size limits left out.
    pub fn dropped_pathways(&self) -> &[(String, usize)] {
        &self.dropped_pathways
    }
}

/// The directed edges, indexed every way that the sampler reads them.
#[derive(Clone, Debug, PartialEq)]
struct Dag {
    edges: Vec<Edge>,
    parents: Lists<MetaboliteIndex>,
    children: Lists<MetaboliteIndex>,
    pathway_edges: Lists<usize>,
}

impl Dag {
    fn new(
        mut edges: Vec<Edge>,
        metabolites: usize,
        pathways: usize,
        members: &Lists<MetaboliteIndex>,
    ) -> Self {
        edges.sort_unstable_by_key(|edge| (edge.child, edge.parent));
        let parents =
            Lists::group(metabolites, edges.iter().map(|edge| (edge.child.get(), edge.parent)));
        let children =
            Lists::group(metabolites, edges.iter().map(|edge| (edge.parent.get(), edge.child)));
        let mut inside = Vec::new();
        for pathway in 0..pathways {
            let members = members.get(pathway);
            let incoming = members.iter().flat_map(|child| parents.range(child.get()));
            let within =
                incoming.filter(|&edge| members.binary_search(&edges[edge].parent).is_ok());
            inside.extend(within.map(|edge| (pathway, edge)));
        }
        Self { pathway_edges: Lists::group(pathways, inside), edges, parents, children }
    }
}
