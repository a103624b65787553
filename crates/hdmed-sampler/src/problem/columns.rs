//! The columns that can enter the outcome's regression.

use hdmed_graph::MetaboliteIndex;
use hdmed_study::Metabolite;

/// The metabolites in the order of the whole graph, and then the composites.
#[derive(Clone, Copy)]
pub(crate) struct ColumnSet<'a> {
    pub(super) metabolites: &'a [Metabolite],
    pub(super) composites: &'a [Vec<f64>],
}

impl<'a> ColumnSet<'a> {
    pub(super) fn metabolite_count(self) -> usize {
        self.metabolites.len()
    }

    pub(crate) fn count(self) -> usize {
        self.metabolites.len() + self.composites.len()
    }

    #[inline]
    pub(crate) fn get(self, site: MetaboliteIndex) -> &'a [f64] {
        match self.metabolites.get(site.get()) {
            Some(metabolite) => metabolite.as_slice(),
            None => &self.composites[site.get() - self.metabolites.len()],
        }
    }

    /// The share by which filled values understate the variance of the exposure's effect on a column.
    #[inline]
    pub(crate) fn excess_variance(self, site: MetaboliteIndex) -> f64 {
        self.metabolites.get(site.get()).map_or(0.0, |own| own.filled().excess_variance)
    }

    pub(super) fn iter(self) -> impl Iterator<Item = &'a [f64]> {
        (0..self.count()).map(move |site| self.get(MetaboliteIndex::new(site)))
    }
}
