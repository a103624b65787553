//! The distinct pathway scores of a selection, and how a proposal would change them.

use std::ops::Range;

use hdmed_graph::{MetabolicGraph, MetaboliteIndex, PathwayIndex};

use crate::{MemberSets, Reach};

/// A pathway score (the paper's *S*): a weighted sum of the metabolites in a member set.
#[derive(Clone, Copy, Debug)]
pub struct Score<'a> {
    members: &'a [MetaboliteIndex],
    weights: &'a [f64],
    sharers: usize,
}

impl<'a> Score<'a> {
    /// The member set.
    #[inline]
    pub fn members(&self) -> &'a [MetaboliteIndex] {
        self.members
    }

    /// The first PLS direction, *M'y* scaled to length one: the leading eigenvector of *M'yy'M*.
    #[inline]
    pub fn weights(&self) -> &'a [f64] {
        self.weights
    }

    /// Each member with its weight.
    #[inline]
    pub fn terms(&self) -> impl Iterator<Item = (MetaboliteIndex, f64)> + use<'a> {
        self.members.iter().copied().zip(self.weights.iter().copied())
    }

    /// How many pathways have this member set. They split the score's coefficient equally.
    #[inline]
    pub fn sharers(&self) -> usize {
        self.sharers
    }
}

/// A 64-bit digest that stands for a member set; zero is the empty set.
type Key = u64;

#[derive(Clone, Debug)]
struct Entry {
    key: Key,
    span: Range<usize>,
    sharers: usize,
}

/// The scores of the selected pathways, with identical ones merged.
///
/// A sampler calls [`propose`](Self::propose), updates its regression from the scores that came
/// and went, and then calls [`accept`](Self::accept) or [`reject`](Self::reject).
#[derive(Clone, Debug)]
pub struct Scores<'a> {
    sets: MemberSets<'a>,
    outcome_products: &'a [f64],
    keys: Vec<Key>,
    entries: Vec<Entry>,
    /// Every entry's members and weights; only a rebuild reclaims those of entries that went.
    members: Vec<MetaboliteIndex>,
    weights: Vec<f64>,
    /// How many entries and members there were before the open proposal.
    settled: (usize, usize),
    /// The pathways that the open proposal changed, with their earlier keys.
    changed: Vec<(PathwayIndex, Key)>,
    pathways: Vec<PathwayIndex>,
}

impl<'a> Scores<'a> {
    /// No scores yet. `outcome_products` is *M'y* for every metabolite, with *y* centred.
    pub fn new(graph: &'a MetabolicGraph, reach: Reach, outcome_products: &'a [f64]) -> Self {
        let room = 16 * graph.pathways().map(|pathway| graph.members(pathway).len()).sum::<usize>();
        Self {
            sets: MemberSets::new(graph, reach),
            outcome_products,
            keys: vec![0; graph.pathway_count()],
            entries: Vec::with_capacity(2 * graph.pathway_count()),
            members: Vec::with_capacity(room),
            weights: Vec::with_capacity(room),
            settled: (0, 0),
            changed: Vec::with_capacity(graph.pathway_count()),
            pathways: Vec::with_capacity(graph.pathway_count()),
        }
    }

    /// The rule by which the member sets are found.
    pub fn member_sets(&self) -> &MemberSets<'a> {
        &self.sets
    }

    /// Finds the scores of a selection from nothing.
    pub fn rebuild(&mut self, exposed: &[bool], affects_outcome: &[bool]) {
        self.keys.fill(0);
        self.entries.clear();
        self.members.clear();
        self.weights.clear();
        self.sets.candidates(exposed, affects_outcome, &mut self.pathways);
        self.rescore(exposed, affects_outcome);
        self.accept();
    }

    /// Opens a proposal: the selection given differs from the last accepted one at `sites` only.
    ///
    /// Until it is closed, scores keep their positions. One that went has no sharers, and those
    /// that came are at the end. Returns whether any came or went.
    pub fn propose(
        &mut self,
        sites: impl IntoIterator<Item = MetaboliteIndex>,
        exposed: &[bool],
        affects_outcome: &[bool],
    ) -> bool {
        self.sets.pathways_holding(sites, &mut self.pathways);
        self.rescore(exposed, affects_outcome)
    }

    /// Finds the sets of the listed pathways again.
    fn rescore(&mut self, exposed: &[bool], affects_outcome: &[bool]) -> bool {
        for position in 0..self.pathways.len() {
            let (pathway, start) = (self.pathways[position], self.members.len());
            self.sets.append(pathway, exposed, affects_outcome, &mut self.members);
            let key = digest(&self.members[start..]);
            if key != self.keys[pathway] {
                self.changed.push((pathway, self.keys[pathway]));
                if !self.assign(pathway, key) && key != 0 {
                    self.push_entry(key, start);
                }
            }
            self.members.truncate(self.weights.len());
        }
        !self.changed.is_empty()
            && (self.entries.len() > self.settled.0
                || self.entries.iter().any(|entry| entry.sharers == 0))
    }

    /// Keeps the open proposal. Scores that went are removed and the rest keep their order.
    pub fn accept(&mut self) {
        self.entries.retain(|entry| entry.sharers > 0);
        self.settled = (self.entries.len(), self.members.len());
        self.changed.clear();
    }

    /// Undoes the open proposal.
    pub fn reject(&mut self) {
        while let Some((pathway, key)) = self.changed.pop() {
            self.assign(pathway, key);
        }
        self.entries.truncate(self.settled.0);
        self.members.truncate(self.settled.1);
        self.weights.truncate(self.settled.1);
    }

    /// The number of distinct scores (the paper's *L\**).
    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether no pathway is selected.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The score at a position.
    #[inline]
    pub fn get(&self, position: usize) -> Score<'_> {
        let Entry { span, sharers, .. } = &self.entries[position];
        Score {
            members: &self.members[span.clone()],
            weights: &self.weights[span.clone()],
            sharers: *sharers,
        }
    }

    /// The positions of the scores that the open proposal takes away.
    #[inline]
    pub fn gone(&self) -> impl DoubleEndedIterator<Item = usize> {
        let earlier = self.entries[..self.settled.0].iter().enumerate();
        earlier.filter(|(_, entry)| entry.sharers == 0).map(|(position, _)| position)
    }

    /// The positions of the others.
    #[inline]
    pub fn live(&self) -> impl Iterator<Item = usize> {
        let all = self.entries.iter().enumerate();
        all.filter(|(_, entry)| entry.sharers > 0).map(|(position, _)| position)
    }

    /// The position of a pathway's score, if the pathway is selected.
    #[inline]
    pub fn position(&self, pathway: PathwayIndex) -> Option<usize> {
        self.find(self.keys[pathway])
    }

    #[inline]
    fn find(&self, key: Key) -> Option<usize> {
        if key == 0 { None } else { self.entries.iter().position(|entry| entry.key == key) }
    }

    /// Moves a pathway to the score with this key, and says whether there is one.
    fn assign(&mut self, pathway: PathwayIndex, key: Key) -> bool {
        if let Some(position) = self.position(pathway) {
            self.entries[position].sharers -= 1;
        }
        self.keys[pathway] = key;
        self.find(key).map(|position| self.entries[position].sharers += 1).is_some()
    }

    fn push_entry(&mut self, key: Key, start: usize) {
        let products = self.members[start..].iter().map(|&site| self.outcome_products[site]);
        let norm = products.clone().map(|product| product * product).sum::<f64>().sqrt();
        // If no member covaries with the outcome, every direction is a leading eigenvector.
        let even = (products.len() as f64).sqrt().recip();
        self.weights.extend(products.map(|product| if norm > 0.0 { product / norm } else { even }));
        self.entries.push(Entry { key, span: start..self.members.len(), sharers: 1 });
    }
}

/// Sums a scrambled number for each member. Two sets collide with probability 2^-64.
fn digest(members: &[MetaboliteIndex]) -> Key {
    members.iter().fold(0, |sum: Key, site| {
        let mut bits = (site.get() as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        sum.wrapping_add(bits ^ (bits >> 31))
    })
}
