//! Groups of sites that flip together.

use hdmed_graph::MetaboliteIndex;

/// Disjoint groups of sites, each with its prior log-odds of being all selected against none.
#[derive(Clone, Debug, Default)]
pub struct Clusters {
    sites: Vec<MetaboliteIndex>,
    ends: Vec<(usize, f64)>,
}

impl Clusters {
    pub(crate) fn with_capacity(sites: usize) -> Self {
        Self { sites: Vec::with_capacity(sites), ends: Vec::with_capacity(sites) }
    }

    /// Adds a group, unless it is empty.
    pub fn push(&mut self, sites: impl IntoIterator<Item = MetaboliteIndex>, log_odds: f64) {
        let start = self.sites.len();
        self.sites.extend(sites);
        if self.sites.len() > start {
            self.ends.push((self.sites.len(), log_odds));
        }
    }

    /// Each group's sites and log-odds.
    pub fn iter(&self) -> impl Iterator<Item = (&[MetaboliteIndex], f64)> {
        let mut start = 0;
        self.ends.iter().map(move |&(end, log_odds)| {
            (&self.sites[std::mem::replace(&mut start, end)..end], log_odds)
        })
    }

    pub(crate) fn clear(&mut self) {
        self.sites.clear();
        self.ends.clear();
    }
}
