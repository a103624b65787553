//! The outcome model's coefficients in one draw.

use hdmed_graph::{MetabolicGraph, MetaboliteIndex, PathwayIndex};

use crate::sparse::Sparse;

/// A metabolite's slope as one pathway sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub(crate) pathway: PathwayIndex,
    pub(crate) metabolite: MetaboliteIndex,
    /// The slope that enters the pathway's own effect.
    pub(crate) slope: f64,
    /// The part of it that the pathway is credited with in the overall effect.
    pub(crate) credited: f64,
}

/// How the outcome depends on the exposure and on each metabolite, and which pathway each
/// dependence belongs to.
#[derive(Clone, Debug)]
pub struct Slopes<'a> {
    graph: &'a MetabolicGraph,
    direct: f64,
    totals: Sparse,
    diffuse: Vec<(MetaboliteIndex, f64)>,
    interactions: Vec<(MetaboliteIndex, f64)>,
    pub(crate) terms: Vec<Term>,
    /// The metabolites that were [placed](Self::place) in no pathway.
    unplaced: Vec<MetaboliteIndex>,
}

impl<'a> Slopes<'a> {
    /// No slopes yet.
    pub fn new(graph: &'a MetabolicGraph) -> Self {
        let memberships = graph.pathways().map(|pathway| graph.members(pathway).len()).sum();
        Self {
            graph,
            direct: 0.0,
            totals: Sparse::new(graph.metabolite_count()),
            diffuse: Vec::with_capacity(32),
            interactions: Vec::with_capacity(64),
            terms: Vec::with_capacity(memberships),
            unplaced: Vec::with_capacity(graph.metabolite_count()),
        }
    }

    /// Sets every slope to zero.
    pub fn clear(&mut self) {
        self.direct = 0.0;
        self.totals.clear();
        self.diffuse.clear();
        self.interactions.clear();
        self.terms.clear();
        self.unplaced.clear();
    }

    /// Sets the exposure's own coefficient (the paper's *beta*).
    pub fn set_direct(&mut self, slope: f64) {
        self.direct = slope;
    }

    /// The exposure's own coefficient.
    pub fn direct(&self) -> f64 {
        self.direct
    }

    /// Adds a slope that belongs to a metabolite. It enters the effect of every pathway that holds
    /// the metabolite whole, and their shares in equal parts.
    pub fn add(&mut self, metabolite: MetaboliteIndex, slope: f64) {
        let pathways = self.graph.pathways_of(metabolite);
        let credited = slope / pathways.len() as f64;
        self.terms.extend(pathways.iter().map(|&pathway| Term {
            pathway,
            metabolite,
            slope,
            credited,
        }));
        self.totals.add(metabolite.get(), slope);
    }

    /// After [`add`](Self::add), narrows a metabolite's pathways to those of its identity in this draw.
    pub fn place(&mut self, metabolite: MetaboliteIndex, pathways: &[PathwayIndex]) {
        self.terms.retain(|term| term.metabolite != metabolite || pathways.contains(&term.pathway));
        for term in self.terms.iter_mut().filter(|term| term.metabolite == metabolite) {
            term.credited = term.slope / pathways.len() as f64;
        }
        self.unplaced.extend(pathways.is_empty().then_some(metabolite));
    }

    /// Whether a metabolite with a slope is in no pathway, in this draw.
    #[inline]
    pub fn is_outside(&self, metabolite: MetaboliteIndex) -> bool {
        self.graph.pathways_of(metabolite).is_empty() || self.unplaced.contains(&metabolite)
    }

    /// Adds a slope that a member has through one pathway's score (*theta* times *w*).
    pub fn add_through(&mut self, pathway: PathwayIndex, member: MetaboliteIndex, slope: f64) {
        self.terms.push(Term { pathway, metabolite: member, slope, credited: slope });
        self.totals.add(member.get(), slope);
    }

    /// Adds the slope of a composite: a weighted sum of many metabolites, numbered after the
    /// graph's own, whose effect belongs to none of them.
    pub fn add_diffuse(&mut self, composite: MetaboliteIndex, slope: f64) {
        self.diffuse.push((composite, slope));
    }

    /// Adds how much a metabolite's slope changes with a unit of exposure. The metabolite must also
    /// have a slope of its own, which is that at an exposure of zero.
    pub fn add_interaction(&mut self, metabolite: MetaboliteIndex, change: f64) {
        self.interactions.push((metabolite, change));
    }

    /// Each metabolite whose slope changes with the exposure, and by how much.
    #[inline]
    pub fn interactions(&self) -> impl ExactSizeIterator<Item = (MetaboliteIndex, f64)> {
        self.interactions.iter().copied()
    }

    /// Becomes the slopes that `other` has at this exposure, with no interactions. Each belongs to
    /// its metabolite, as by [`add`](Self::add).
    pub fn set_at_exposure(&mut self, other: &Self, exposure: f64) {
        self.clear();
        self.direct = other.direct;
        self.diffuse.extend(other.diffuse());
        other.iter().for_each(|(site, slope)| self.add(site, slope));
        other.interactions().for_each(|(site, change)| self.add(site, change * exposure));
    }

    /// Each composite that has a slope.
    #[inline]
    pub fn diffuse(&self) -> impl ExactSizeIterator<Item = (MetaboliteIndex, f64)> {
        self.diffuse.iter().copied()
    }

    /// Each metabolite that has a slope, with its sum over pathways.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (MetaboliteIndex, f64)> {
        self.totals.iter().map(|(index, slope)| (MetaboliteIndex::new(index), slope))
    }
}
