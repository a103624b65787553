//! Carrying the exposure's effect down the graph to the outcome.

use hdmed_graph::{MetabolicGraph, MetaboliteIndex, PathwayIndex};

use crate::Slopes;
use crate::slopes::Term;
use crate::sparse::Sparse;

/// The effects of one draw, and the working memory to compute them without allocating.
///
/// One sweep in topological order replaces the paper's sums of matrix powers. It visits only the
/// metabolites that have a slope, and their ancestors.
#[derive(Clone, Debug)]
pub struct Effects<'a> {
    graph: &'a MetabolicGraph,
    direct: f64,
    parts: IndirectParts,
    within: Sparse,
    shares: Sparse,
    visited: Vec<MetaboliteIndex>,
    nodes: Vec<Node>,
    from_parents: Vec<f64>,
    /// The effect on each metabolite along paths inside the pathway at hand.
    inside: Vec<f64>,
    terms: Vec<Term>,
}

/// The indirect effect, by what carries it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct IndirectParts {
    /// Metabolites that are in a pathway.
    pub in_pathways: f64,
    /// Metabolites that are in none.
    pub outside_pathways: f64,
    /// Composites of many metabolites.
    pub diffuse: f64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    visited: bool,
    /// The exposure's direct effect (*alpha*), if the coefficients were asked for.
    own: Option<f64>,
    /// The exposure's effect along every path (*t*).
    total: f64,
}

impl<'a> Effects<'a> {
    /// All effects zero.
    pub fn new(graph: &'a MetabolicGraph) -> Self {
        Self {
            graph,
            direct: 0.0,
            parts: IndirectParts::default(),
            within: Sparse::new(graph.pathway_count()),
            shares: Sparse::new(graph.pathway_count()),
            visited: Vec::with_capacity(graph.metabolite_count()),
            nodes: vec![Node::default(); graph.metabolite_count()],
            from_parents: vec![0.0; graph.edges().len()],
            inside: vec![0.0; graph.metabolite_count()],
            terms: Slopes::new(graph).terms,
        }
    }

    /// Computes the effects of a draw.
    ///
    /// `coefficients` is asked once for each metabolite that the exposure reaches on its way to
    /// the outcome. It writes the effects of the metabolite's parents (*A* times *gamma*, in the
    /// order of [`MetabolicGraph::parents`]) and returns the exposure's (*alpha*; zero unless
    /// `exposed`).
    pub fn compute(
        &mut self,
        exposed: &[bool],
        slopes: &Slopes<'_>,
        mut coefficients: impl FnMut(MetaboliteIndex, &mut [f64]) -> f64,
    ) {
        self.visit_ancestors(slopes);
        for &site in &self.visited {
            let parents = self.graph.parents(site);
            if exposed[site] || parents.iter().any(|&parent| self.nodes[parent].own.is_some()) {
                let from_parents = &mut self.from_parents[self.graph.parent_edges(site)];
                let own = coefficients(site, from_parents);
                let inherited = parents
                    .iter()
                    .zip(from_parents)
                    .map(|(&parent, effect)| *effect * self.nodes[parent].total);
                self.nodes[site] = Node {
                    visited: true,
                    own: Some(own),
                    total: inherited.fold(own, |sum, part| sum + part),
                };
            }
        }
        self.direct = slopes.direct();
        self.parts.diffuse = 0.0;
        self.follow_paths_inside(slopes);
        self.attribute(slopes);
    }

    /// After [`compute`](Self::compute), takes the exposure's effect on each metabolite that has a
    /// slope from `on_metabolite` instead of from the graph. Effects within pathways stay.
    pub fn replace_totals(
        &mut self,
        slopes: &Slopes<'_>,
        mut on_metabolite: impl FnMut(MetaboliteIndex) -> f64,
    ) {
        slopes.iter().for_each(|(site, _)| self.nodes[site].total = on_metabolite(site));
        self.attribute(slopes);
    }

    /// After [`compute`](Self::compute), adds the effect through the composites, given the
    /// exposure's effect on each.
    pub fn add_diffuse(
        &mut self,
        slopes: &Slopes<'_>,
        mut on_composite: impl FnMut(MetaboliteIndex) -> f64,
    ) {
        self.parts.diffuse = slopes
            .diffuse()
            .fold(0.0, |sum, (composite, slope)| sum + slope * on_composite(composite));
    }

    /// After [`add_diffuse`](Self::add_diffuse), moves this much of the direct effect to the diffuse part.
    pub fn reassign(&mut self, amount: f64) {
        self.direct -= amount;
        self.parts.diffuse += amount;
    }

    /// Adds to the direct effect, and so to the total.
    pub fn add_to_direct(&mut self, amount: f64) {
        self.direct += amount;
    }

    fn visit_ancestors(&mut self, slopes: &Slopes<'_>) {
        self.visited.drain(..).for_each(|site| self.nodes[site] = Node::default());
        slopes.iter().for_each(|(site, _)| self.visit(site));
        let mut next = 0;
        while let Some(&site) = self.visited.get(next) {
            self.graph.parents(site).iter().for_each(|&parent| self.visit(parent));
            next += 1;
        }
        self.visited.sort_unstable();
    }

    #[inline]
    fn visit(&mut self, site: MetaboliteIndex) {
        if !std::mem::replace(&mut self.nodes[site].visited, true) {
            self.visited.push(site);
        }
    }

    fn attribute(&mut self, slopes: &Slopes<'_>) {
        self.shares.clear();
        for term in slopes.terms.iter().filter(|term| self.nodes[term.metabolite].total != 0.0) {
            self.shares.add(term.pathway.get(), term.credited * self.nodes[term.metabolite].total);
        }
        let mut sums = [0.0; 2];
        for (site, slope) in slopes.iter() {
            sums[usize::from(slopes.is_outside(site))] += slope * self.nodes[site].total;
        }
        [self.parts.in_pathways, self.parts.outside_pathways] = sums;
    }

    fn follow_paths_inside(&mut self, slopes: &Slopes<'_>) {
        self.within.clear();
        self.terms.clear();
        self.terms
            .extend(slopes.terms.iter().filter(|term| self.nodes[term.metabolite].own.is_some()));
        self.terms.sort_unstable_by_key(|term| term.pathway);
        for terms in self.terms.chunk_by(|a, b| a.pathway == b.pathway) {
            let pathway = terms[0].pathway;
            let members = self.graph.members(pathway);
            members
                .iter()
                .for_each(|&site| self.inside[site] = self.nodes[site].own.unwrap_or(0.0));
            for &position in self.graph.pathway_edges(pathway) {
                let edge = self.graph.edges()[position];
                if self.nodes[edge.child].own.is_some() {
                    self.inside[edge.child] +=
                        self.from_parents[position] * self.inside[edge.parent];
                }
            }
            for term in terms {
                self.within.add(pathway.get(), term.slope * self.inside[term.metabolite]);
            }
        }
    }

    /// The natural direct effect.
    pub fn direct(&self) -> f64 {
        self.direct
    }

    /// The natural indirect effect, through all metabolites (the paper's equation 6).
    pub fn indirect(&self) -> f64 {
        self.parts.in_pathways + self.parts.outside_pathways + self.parts.diffuse
    }

    /// The parts that add up to it.
    pub fn parts(&self) -> IndirectParts {
        self.parts
    }

    /// The total effect.
    pub fn total(&self) -> f64 {
        self.direct + self.indirect()
    }

    /// The indirect effect along paths that lie wholly inside a pathway (the paper's equation 8).
    /// Over pathways these need not add up to the indirect effect.
    #[inline]
    pub fn within(&self, pathway: PathwayIndex) -> f64 {
        self.within.get(pathway.get())
    }

    /// Each pathway's share, where it has one. A share counts paths that enter the pathway from
    /// outside too, and the shares add up to the indirect effect in pathways.
    #[inline]
    pub fn shares(&self) -> impl Iterator<Item = (PathwayIndex, f64)> {
        self.shares.iter().map(|(index, share)| (PathwayIndex::new(index), share))
    }

    /// The exposure's direct effect on a metabolite, if the last computation asked for it.
    pub fn exposure_coefficient(&self, metabolite: MetaboliteIndex) -> Option<f64> {
        self.nodes[metabolite].own
    }

    /// The exposure's effect along every path on a metabolite that has a slope.
    #[inline]
    pub fn on_metabolite(&self, metabolite: MetaboliteIndex) -> f64 {
        self.nodes[metabolite].total
    }
}
