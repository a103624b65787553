//! Learning during warm-up which metabolites matter, and which could stand in for them.

use hdmed_graph::MetaboliteIndex;
use hdmed_ising::Phase;

use crate::response::Response;
use crate::tuning::TUNING;

/// Pairs of strongly correlated metabolites, for moves that exchange one for the other.
///
/// Single flips must pass through a state with both or neither, which a sparse prior all but
/// forbids. The pairs are fixed once warm-up ends, so the exchange is a symmetric proposal.
pub(crate) struct Substitutes {
    counts: Vec<u32>,
    frequent: Vec<bool>,
    pairs: Vec<[MetaboliteIndex; 2]>,
}

impl Substitutes {
    pub(crate) fn new(metabolites: usize) -> Self {
        Self { counts: vec![0; metabolites], frequent: vec![false; metabolites], pairs: Vec::new() }
    }

    pub(crate) fn pairs(&self) -> &[[MetaboliteIndex; 2]] {
        &self.pairs
    }

    /// Counts the sites in the likelihood, and learns from each quarter of warm-up but the first.
    pub(crate) fn observe(
        &mut self,
        phase: Phase,
        selected: impl Iterator<Item = MetaboliteIndex>,
        response: &mut Response<'_>,
    ) {
        let Phase::Warmup { iteration, length } = phase else { return };
        let window = length / 4;
        if window == 0 || iteration < window {
            return;
        }
        selected.for_each(|site| self.counts[site] += 1);
        if (iteration + 1) % window == 0 {
            let is_new = |&site: &MetaboliteIndex| {
                !self.frequent[site]
                    && f64::from(self.counts[site])
                        > TUNING.substitutes.least_frequency * window as f64
            };
            let mut found: Vec<_> = self.sites().filter(is_new).collect();
            found.sort_by_key(|&site| std::cmp::Reverse(self.counts[site]));
            found.iter().for_each(|&site| self.frequent[site] = true);
            found
                .into_iter()
                .take(TUNING.substitutes.most_metabolites)
                .for_each(|site| self.pair_up(site, response));
            self.pairs.sort_unstable();
            self.pairs.dedup();
            self.counts.fill(0);
        }
    }

    fn sites(&self) -> impl Iterator<Item = MetaboliteIndex> + use<> {
        (0..self.counts.len()).map(MetaboliteIndex::new)
    }

    fn pair_up(&mut self, site: MetaboliteIndex, response: &mut Response<'_>) {
        let own = response.product(site, site);
        let correlations = self.sites().filter(|&other| other != site).map(|other| {
            (
                response.product(site, other).abs() / (own * response.product(other, other)).sqrt(),
                other,
            )
        });
        let mut close: Vec<_> = correlations
            .filter(|&(correlation, _)| correlation > TUNING.substitutes.least_correlation)
            .collect();
        close.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.pairs.extend(
            close
                .into_iter()
                .take(TUNING.substitutes.most_each)
                .map(|(_, other)| [site.min(other), site.max(other)]),
        );
    }
}
