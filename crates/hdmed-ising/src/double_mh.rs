//! Liang's double Metropolis-Hastings update of the Ising couplings.
//!
//! The prior's normalising constant is out of reach. It cancels from the acceptance ratio if an
//! auxiliary selection is drawn from the prior at the proposed coupling; a few Gibbs sweeps from
//! the current selection stand in for that draw.

use hdmed_graph::MetabolicGraph;
use rand::RngExt;
use rand_distr::StandardNormal;

use crate::auxiliary::Auxiliary;
use crate::energy::Energy;
use crate::neighbourhoods::Neighbourhoods;
use crate::repeats::Repeats;
use crate::{ChainRng, Coin, Phase};

const TARGET_ACCEPTANCE: f64 = 0.35;
/// Neither kind of proposal is made less often than this.
const LEAST_SHARE: f64 = 0.1;

#[derive(Clone, Debug, Default)]
pub(crate) struct DoubleMetropolis {
    sweeps: usize,
    /// The standard deviation of each coupling's log-normal proposal.
    steps: [f64; 2],
    /// How often warm-up has seen a fresh draw of each accepted.
    fresh_rates: [f64; 2],
    /// The coupling that was updated last. They take turns.
    value: usize,
    repeats: [Repeats; 2],
    auxiliary: Auxiliary,
}

impl DoubleMetropolis {
    pub(crate) fn new(graph: &MetabolicGraph, sweeps: usize) -> Self {
        Self {
            sweeps,
            steps: [1.0; 2],
            fresh_rates: [TARGET_ACCEPTANCE; 2],
            value: 1,
            repeats: Default::default(),
            auxiliary: Auxiliary::new(graph),
        }
    }

    pub(crate) fn update(
        &mut self,
        energy: &mut Energy,
        selected: &Neighbourhoods,
        graph: &MetabolicGraph,
        phase: Phase,
        rng: &mut ChainRng,
    ) {
        for _ in 0..self.repeats[0].count().max(self.repeats[1].count()) {
            let before = energy.rho;
            self.update_with::<true>(energy, selected, graph, phase, rng);
            if matches!(phase, Phase::Warmup { iteration, length } if 4 * iteration > length) {
                self.repeats[self.value].observe(before[self.value], energy.rho[self.value]);
            }
        }
    }

    /// The Jacobian is left out only by the test that shows it to be needed.
    fn update_with<const JACOBIAN: bool>(
        &mut self,
        energy: &mut Energy,
        selected: &Neighbourhoods,
        graph: &MetabolicGraph,
        phase: Phase,
        rng: &mut ChainRng,
    ) {
        self.value ^= 1;
        let value = self.value;
        // A fresh draw from the prior crosses a wide posterior at once; the walk suits a narrow one.
        let fresh_share = (self.fresh_rates[value] / TARGET_ACCEPTANCE).powi(2);
        let walking = rng.random::<f64>() >= fresh_share.clamp(LEAST_SHARE, 1.0 - LEAST_SHARE);
        let mut proposal = *energy;
        let log_jacobian =
            if walking { self.steps[value] * rng.sample::<f64, _>(StandardNormal) } else { 0.0 };
        proposal.rho[value] = if walking {
            energy.rho[value] * log_jacobian.exp()
        } else {
            1.0 - rng.random::<f64>()
        };
        let accepted = proposal.rho[value] <= 1.0 && {
            let surplus = -self.auxiliary.draw(selected, &proposal, self.sweeps, graph, rng)[value];
            Coin::accept(
                (proposal.rho[value] - energy.rho[value]) * surplus
                    + if JACOBIAN { log_jacobian } else { 0.0 },
                rng,
            )
        };
        if accepted {
            *energy = proposal;
        }
        if let Phase::Warmup { iteration, .. } = phase {
            let (gain, accepted) =
                ((iteration as f64 + 10.0).powf(-0.6), f64::from(u8::from(accepted)));
            if walking {
                self.steps[value] *= (2.0 * gain * (accepted - TARGET_ACCEPTANCE)).exp();
            } else {
                self.fresh_rates[value] += gain * (accepted - self.fresh_rates[value]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use hdmed_graph::{GraphOptions, Measured, Network};
    use rand::SeedableRng;

    use super::*;

    /// With no links the couplings' posterior is their uniform prior, which a turn of each must
    /// keep. The sampler is set to prefer the walk, as only the walk has a Jacobian.
    #[test]
    fn the_walk_keeps_the_prior_only_with_its_jacobian() {
        let mut network = Network::new();
        network.add_members("p", ["a"]);
        let graph = MetabolicGraph::new(&network, &[Measured::new("a")], &GraphOptions::default());
        let (rng, draws) = (&mut ChainRng::seed_from_u64(1), 20_000);
        let selected = Neighbourhoods::new(&graph);
        let updates =
            [DoubleMetropolis::update_with::<true>, DoubleMetropolis::update_with::<false>];
        let [right, wrong] = updates.map(|update| {
            let mut sums = [0.0; 2];
            for _ in 0..draws {
                let mut energy = Energy { eta: 0.0, rho: rng.random() };
                let mut sampler =
                    DoubleMetropolis { fresh_rates: [0.0; 2], ..DoubleMetropolis::new(&graph, 1) };
                for _ in 0..2 {
                    update(&mut sampler, &mut energy, &selected, &graph, Phase::Sampling, rng);
                }
                sums = [0, 1].map(|value| sums[value] + energy.rho[value] - 0.5);
            }
            sums.map(|sum: f64| sum.abs() / (f64::from(draws) / 12.0).sqrt())
        });
        assert!(right.iter().all(|&error| error < 4.5), "{right:?} standard errors");
        assert!(wrong.iter().all(|&error| error > 9.0), "{wrong:?} standard errors");
    }
}
