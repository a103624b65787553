//! From reactions among compounds to weighted edges among measured metabolites.

use std::collections::{BTreeSet, HashMap};

use crate::currency::Currency;
use crate::edge::Edge;
use crate::network::{Network, Pathway};

/// A measured metabolite and the network compounds that it stands for.
///
/// It is one node however many compounds it matches: it takes the pathways and edges of them all.
/// Two measurements of one compound are two nodes with no edge between them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Measured {
    pub(crate) id: String,
    compounds: Vec<String>,
    has_edges: bool,
}

impl Measured {
    /// A metabolite whose ID is its compound's ID.
    pub fn new(id: impl Into<String>) -> Self {
        let id = id.into();
        Self { compounds: vec![id.clone()], id, has_edges: true }
    }

    /// A metabolite that matches the given compounds.
    pub fn matching(
        id: impl Into<String>,
        compounds: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        Self {
            id: id.into(),
            compounds: compounds.into_iter().map(Into::into).collect(),
            has_edges: true,
        }
    }

    /// The same, taking its compounds' pathways but none of their edges, as suits an uncertain identity.
    #[must_use]
    pub fn without_edges(self) -> Self {
        Self { has_edges: false, ..self }
    }

    /// Its ID.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The IDs of its compounds.
    pub fn compounds(&self) -> &[String] {
        &self.compounds
    }
}

/// Finds the nodes that measure a compound.
pub(crate) struct Nodes<'a> {
    measured: Vec<&'a Measured>,
    by_compound: HashMap<&'a str, Vec<usize>>,
}

impl<'a> Nodes<'a> {
    pub(crate) fn new(measured: impl IntoIterator<Item = &'a Measured>) -> Self {
        let measured: Vec<_> = measured.into_iter().collect();
        let mut by_compound: HashMap<_, Vec<_>> = HashMap::new();
        for (node, metabolite) in measured.iter().enumerate() {
            for compound in &metabolite.compounds {
                by_compound.entry(compound.as_str()).or_default().push(node);
            }
        }
        Self { measured, by_compound }
    }

    fn of<'b>(&self, compounds: impl IntoIterator<Item = &'b str>) -> BTreeSet<usize> {
        compounds.into_iter().filter_map(|id| self.by_compound.get(id)).flatten().copied().collect()
    }

    pub(crate) fn members(&self, pathway: &Pathway) -> BTreeSet<usize> {
        self.of(pathway.members())
    }

    /// Every pair of a node from each side that have edges, and are not measurements of one compound.
    fn pairs(
        &self,
        from: &BTreeSet<usize>,
        to: &BTreeSet<usize>,
    ) -> impl Iterator<Item = (usize, usize)> {
        let compounds = |node: usize| &self.measured[node].compounds;
        let has_edges = |&&node: &&usize| self.measured[node].has_edges;
        from.iter()
            .filter(has_edges)
            .flat_map(move |&a| to.iter().filter(has_edges).map(move |&b| (a, b)))
            .filter(move |&(a, b)| !compounds(a).iter().any(|id| compounds(b).contains(id)))
    }

    /// The weighted adjacency matrix (the paper's *A*): reactions counted per ordered pair.
    pub(crate) fn reaction_edges(&self, network: &Network, currency: &Currency) -> Vec<Edge> {
        let makes_edges =
            |id: &&str| self.by_compound.contains_key(id) && !currency.contains(network, id);
        let mut arrows = Vec::new();
        for reaction in network.pathways().flat_map(|(_, pathway)| pathway.reactions()) {
            let substrates = self.of(reaction.substrates().filter(makes_edges));
            let products = self.of(reaction.products().filter(makes_edges));
            for (from, to) in self.pairs(&substrates, &products) {
                arrows.push((from, to, reaction.id()));
                if reaction.is_reversible() {
                    arrows.push((to, from, reaction.id()));
                }
            }
        }
        arrows.sort_unstable();
        arrows.dedup();
        arrows
            .chunk_by(|a, b| (a.0, a.1) == (b.0, b.1))
            .map(|run| Edge::new(run[0].0, run[0].1, run.len() as u32))
            .collect()
    }

    pub(crate) fn interactions(&self, network: &Network) -> Vec<(usize, usize)> {
        let mut links = Vec::new();
        for (first, second) in network.interactions() {
            links.extend(self.pairs(&self.of([first]), &self.of([second])));
        }
        links
    }
}
