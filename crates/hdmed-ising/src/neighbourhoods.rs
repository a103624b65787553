//! A selection with a count of each site's selected neighbours, so that a sweep need not add them up.

use hdmed_graph::{MetabolicGraph, MetaboliteIndex};

/// For each site, twice the number of its selected neighbours, plus one if it is selected.
#[derive(Clone, Debug, Default)]
pub(crate) struct Neighbourhoods(Vec<u32>);

impl Neighbourhoods {
    pub(crate) fn new(graph: &MetabolicGraph) -> Self {
        Self(vec![0; graph.metabolite_count()])
    }

    /// It is quick if few sites differ.
    pub(crate) fn set(&mut self, selected: &[bool], graph: &MetabolicGraph) {
        let mut room = [false; 512];
        for (first, selected) in (0..).step_by(room.len()).zip(selected.chunks(room.len())) {
            let differs = &mut room[..selected.len()];
            for ((differs, state), &is_on) in differs.iter_mut().zip(&self.0[first..]).zip(selected)
            {
                *differs = (state % 2 == 1) != is_on;
            }
            MetaboliteIndex::flagged(differs)
                .for_each(|site| self.flip(MetaboliteIndex::new(first + site.get()), graph));
        }
    }

    pub(crate) fn copy(&mut self, other: &Self) {
        self.0.copy_from_slice(&other.0);
    }

    /// Whether the site is selected, and how many of its neighbours are.
    #[inline]
    pub(crate) fn get(&self, site: MetaboliteIndex) -> (bool, u32) {
        (self.0[site] % 2 == 1, self.0[site] / 2)
    }

    #[inline(always)]
    pub(crate) fn flip(&mut self, site: MetaboliteIndex, graph: &MetabolicGraph) {
        let states = &mut self.0[..];
        states[site] ^= 1;
        let change = if states[site] % 2 == 1 { 2 } else { -2 };
        graph
            .neighbours(site)
            .iter()
            .for_each(|&other| states[other] = states[other].wrapping_add_signed(change));
    }
}
