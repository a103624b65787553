//! Which of a pathway's metabolites lie on a route from the exposure to the outcome.

use hdmed_graph::{MetabolicGraph, MetaboliteIndex, PathwayIndex};
use serde::{Deserialize, Serialize};

/// How far below an exposed metabolite one that affects the outcome may be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Reach {
    /// The metabolite itself or a child, as in the paper's equation 3.
    #[default]
    Child,
    /// The metabolite itself or any descendant within the pathway.
    Descendant,
}

/// Finds a pathway's member set (the paper's *O*).
///
/// The set holds both ends of every pair in the pathway in which the first is exposed, the second
/// affects the outcome, and the second is within [`Reach`] of the first. A pathway is selected
/// (*delta* = 1) when its set is not empty.
#[derive(Clone, Debug)]
pub struct MemberSets<'a> {
    graph: &'a MetabolicGraph,
    reach: Reach,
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
            reach,
            below_exposed: flags.clone(),
            above_outcome: flags,
            listed: vec![false; graph.pathway_count()],
        }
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
        for &site in all {
            (self.below_exposed[site], self.above_outcome[site]) =
                (exposed[site], affects_outcome[site]);
        }
        let edges = self.graph.pathway_edges(pathway).iter().map(|&edge| &self.graph.edges()[edge]);
        let onward = self.reach == Reach::Descendant;
        for edge in edges.clone() {
            self.below_exposed[edge.child] |=
                exposed[edge.parent] | (onward & self.below_exposed[edge.parent]);
        }
        for edge in edges.rev() {
            self.above_outcome[edge.parent] |=
                affects_outcome[edge.child] | (onward & self.above_outcome[edge.child]);
        }
        members.extend(all.iter().filter(|&&site| {
            (exposed[site] & self.above_outcome[site])
                | (affects_outcome[site] & self.below_exposed[site])
        }));
    }

    /// Whether the site is within reach of an exposed metabolite, or may be. If not, whether it
    /// affects the outcome changes no set.
    pub fn mark_reached(&self, exposed: &[bool], reached: &mut [bool]) {
        reached.copy_from_slice(exposed);
        let onward = self.reach == Reach::Descendant;
        for edge in self.graph.edges() {
            reached[edge.child] |= exposed[edge.parent] | (onward & reached[edge.parent]);
        }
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
