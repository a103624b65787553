//! Liang's double Metropolis-Hastings update of the Ising couplings.
//!
//! The prior's normalising constant is out of reach. It cancels from the acceptance ratio if an
//! auxiliary selection is drawn from the prior at the proposed coupling; a few Gibbs sweeps from
//! the current selection stand in for that draw.

use hdmed_graph::{MetabolicGraph, MetaboliteIndex};
use rand::RngExt;
use rand_distr::StandardNormal;

use crate::ising::Energy;
use crate::{ChainRng, Coin, Phase};

const TARGET_ACCEPTANCE: f64 = 0.35;

#[derive(Clone, Debug, Default)]
pub(crate) struct DoubleMetropolis {
    sweeps: usize,
    /// The standard deviation of each coupling's log-normal proposal.
    steps: [f64; 2],
    /// Sites without a link cannot change the ratio, so the sweeps pass over them.
    linked: Vec<MetaboliteIndex>,
    auxiliary: Vec<bool>,
}

impl DoubleMetropolis {
    pub(crate) fn new(graph: &MetabolicGraph, sweeps: usize) -> Self {
        Self {
            sweeps,
            steps: [1.0; 2],
            linked: graph
                .metabolites()
                .filter(|&site| !graph.neighbours(site).is_empty())
                .collect(),
            auxiliary: vec![false; graph.metabolite_count()],
        }
    }

    pub(crate) fn update(
        &mut self,
        energy: &mut Energy,
        selected: &[bool],
        graph: &MetabolicGraph,
        phase: Phase,
        rng: &mut ChainRng,
    ) {
        for value in 0..2 {
            // A fresh draw from the prior crosses a wide posterior at once; the walk suits a narrow one.
            let walking = rng.random();
            let mut proposal = *energy;
            let log_jacobian = if walking {
                self.steps[value] * rng.sample::<f64, _>(StandardNormal)
            } else {
                0.0
            };
            proposal.rho[value] = if walking {
                energy.rho[value] * log_jacobian.exp()
            } else {
                1.0 - rng.random::<f64>()
            };
            let accepted = proposal.rho[value] <= 1.0 && {
                self.draw_auxiliary(&proposal, selected, graph, rng);
                let surplus = agreeing(selected, value == 1, graph)
                    - agreeing(&self.auxiliary, value == 1, graph);
                Coin::accept(
                    (proposal.rho[value] - energy.rho[value]) * surplus + log_jacobian,
                    rng,
                )
            };
            if accepted {
                *energy = proposal;
            }
            if let (true, Phase::Warmup { iteration, .. }) = (walking, phase) {
                let gain = (iteration as f64 + 10.0).powf(-0.6);
                self.steps[value] *=
                    (gain * (f64::from(u8::from(accepted)) - TARGET_ACCEPTANCE)).exp();
            }
        }
    }

    fn draw_auxiliary(
        &mut self,
        energy: &Energy,
        selected: &[bool],
        graph: &MetabolicGraph,
        rng: &mut ChainRng,
    ) {
        let coin = Coin::default();
        self.auxiliary.copy_from_slice(selected);
        for _ in 0..self.sweeps {
            for &site in &self.linked {
                self.auxiliary[site] =
                    coin.toss(energy.log_odds(site, &self.auxiliary, graph), rng);
            }
        }
    }
}

/// The number of links whose ends both have this value.
fn agreeing(selected: &[bool], value: bool, graph: &MetabolicGraph) -> f64 {
    graph.links().iter().filter(|&&(a, b)| (selected[a] == value) & (selected[b] == value)).count()
        as f64
}
