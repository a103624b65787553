//! Which of a pathway's metabolites lie on a route from the exposure to the outcome.

use hdmed_graph::{MetabolicGraph, MetaboliteIndex, PathwayIndex};
use serde::{Deserialize, Serialize};

/// How far below an exposure-associated metabolite one that affects the outcome may be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Reach {
    /// The metabolite itself or a child, as in the paper's equation 3.
    #[default]
    Child,
    /// The metabolite itself or any descendant within the pathway.
    Descendant,
    /// The metabolite itself or a child, or a descendant along edges that are
    /// [known to carry an effect](MemberSets::carried_along). The joint model takes those from the
    /// data, and [asks for evidence](MemberSets::requiring_evidence) of the step to a child too. For any
    /// other model this is [`Child`](Self::Child).
    Auto,
}

/// Finds a pathway's member set (the paper's *O*).
///
/// The set holds both ends of every pair in the pathway in which the first is exposed, the second
/// affects the outcome, and the second is within [`Reach`] of the first. A pathway is selected
/// (*delta* = 1) when its set is not empty.
#[derive(Clone, Debug)]
pub struct MemberSets<'a> {
    graph: &'a MetabolicGraph,
    /// Whether a route longer than one edge may use each edge; empty if it may use none.
    carries: Vec<bool>,
    /// Whether the exposure evidently moves each metabolite; empty if a step to a child needs no evidence.
    moved: Vec<bool>,
    below_exposed: Vec<bool>,
    above_outcome: Vec<bool>,
    listed: Vec<bool>,
}

impl<'a> MemberSets<'a> {
    /// Prepares to search the pathways of `graph`.
    pub fn new(graph: &'a MetabolicGraph, reach: Reach) -> Self {
        let flags = vec![false; graph.metabolite_count()];
        Self {
            graph,
            carries: vec![true; if reach == Reach::Descendant { graph.edges().len() } else { 0 }],
            moved: Vec::new(),
            below_exposed: flags.clone(),
            above_outcome: flags,
            listed: vec![false; graph.pathway_count()],
        }
    }

    /// Lets a route of any length use the edges of the graph that `carries` picks by position.
    #[must_use]
    pub fn carried_along(self, carries: impl FnMut(usize) -> bool) -> Self {
        Self { carries: (0..self.graph.edges().len()).map(carries).collect(), ..self }
    }

    /// Lets an edge that is not [known to carry an effect](Self::carried_along) make no route. A child of
    /// an exposure-associated metabolite is then in the set only if `is_moved` picks it, and does not bring its parent.
    #[must_use]
    pub fn requiring_evidence(self, is_moved: impl FnMut(MetaboliteIndex) -> bool) -> Self {
        Self { moved: self.graph.metabolites().map(is_moved).collect(), ..self }
    }

    /// Appends the pathway's set to `members` in index order, in O(its metabolites + its edges).
    pub fn append(
        &mut self,
        pathway: PathwayIndex,
        exposed: &[bool],
        affects_outcome: &[bool],
        members: &mut Vec<MetaboliteIndex>,
    ) {
        let all = self.graph.members(pathway);
        let (below, above) = (&mut self.below_exposed[..], &mut self.above_outcome[..]);
        for &site in all {
            (below[site], above[site]) = (exposed[site], affects_outcome[site]);
        }
        let (edges, inside) = (self.graph.edges(), self.graph.pathway_edges(pathway));
        if !self.carries.is_empty() {
            let carrying =
                inside.iter().filter(|&&edge| self.carries[edge]).map(|&edge| &edges[edge]);
            for edge in carrying.clone() {
                below[edge.child] |= below[edge.parent];
            }
            for edge in carrying.rev() {
                above[edge.parent] |= above[edge.child];
            }
        }
        let is_free = self.moved.is_empty();
        for edge in inside.iter().map(|&edge| &edges[edge]) {
            below[edge.child] |= exposed[edge.parent] & (is_free || self.moved[edge.child]);
            above[edge.parent] |= affects_outcome[edge.child] & is_free;
        }
        // A branch for each would be guessed wrongly as often as not.
        let mut end = members.len();
        members.extend_from_slice(all);
        let room = &mut members[..];
        for &site in all {
            room[end] = site;
            end +=
                usize::from((exposed[site] & above[site]) | (affects_outcome[site] & below[site]));
        }
        members.truncate(end);
    }

    /// Whether the site is within reach of an exposure-associated metabolite, or may be. If not, whether it
    /// affects the outcome changes no set.
    pub fn mark_reached(&self, exposed: &[bool], reached: &mut [bool]) {
        reached.copy_from_slice(exposed);
        for (edge, &carries) in self.graph.edges().iter().zip(&self.carries) {
            reached[edge.child] |= carries & reached[edge.parent];
        }
        self.graph.edges().iter().for_each(|edge| reached[edge.child] |= exposed[edge.parent]);
    }

    /// Replaces `pathways` with those whose sets may not be empty, each once.
    pub fn candidates(
        &mut self,
        exposed: &[bool],
        affects_outcome: &[bool],
        pathways: &mut Vec<PathwayIndex>,
    ) {
        let (graph, is_far) = (self.graph, !self.carries.is_empty());
        let is_reached = |&site: &MetaboliteIndex| {
            is_far || exposed[site] || graph.parents(site).iter().any(|&parent| exposed[parent])
        };
        self.pathways_holding(
            MetaboliteIndex::flagged(affects_outcome).filter(is_reached),
            pathways,
        );
    }

    /// Replaces `pathways` with those that hold any of `sites`, each once.
    pub fn pathways_holding(
        &mut self,
        sites: impl IntoIterator<Item = MetaboliteIndex>,
        pathways: &mut Vec<PathwayIndex>,
    ) {
        pathways.clear();
        for site in sites {
            let holders = self.graph.pathways_of(site).iter();
            pathways.extend(
                holders.filter(|&&pathway| !std::mem::replace(&mut self.listed[pathway], true)),
            );
        }
        pathways.iter().for_each(|&pathway| self.listed[pathway] = false);
    }
}
