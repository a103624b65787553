//! Gibbs sweeps under the Ising prior alone.

use hdmed_graph::{MetabolicGraph, MetaboliteIndex};
use rand::RngExt;

use crate::ChainRng;
use crate::energy::Energy;
use crate::neighbourhoods::Neighbourhoods;

/// A site with fewer links than this takes its odds from tables of powers.
const TABLE: usize = 16;

#[derive(Clone, Debug, Default)]
pub(crate) struct Auxiliary {
    /// Each site that has links, with their number. The others cannot change the result.
    linked: Vec<(MetaboliteIndex, u32)>,
    states: Neighbourhoods,
}

impl Auxiliary {
    pub(crate) fn new(graph: &MetabolicGraph) -> Self {
        let degrees = graph.metabolites().map(|site| (site, graph.neighbours(site).len() as u32));
        Self {
            linked: degrees.filter(|&(_, degree)| degree > 0).collect(),
            states: Neighbourhoods::new(graph),
        }
    }

    /// Sweeps from `selected`, and returns the change in the numbers of (0, 0) and (1, 1) links.
    pub(crate) fn draw(
        &mut self,
        selected: &Neighbourhoods,
        energy: &Energy,
        sweeps: usize,
        graph: &MetabolicGraph,
        rng: &mut ChainRng,
    ) -> [f64; 2] {
        self.states.copy(selected);
        // Owning these for the loop lets them stay in registers.
        let (mut states, mut own_rng) = (std::mem::take(&mut self.states), rng.clone());
        let (of_ones, of_zeros) =
            (powers(energy.eta.exp(), energy.rho[1].exp()), powers(1.0, (-energy.rho[0]).exp()));
        let mut change = [0_i64; 2];
        for _ in 0..sweeps {
            for &(site, degree) in &self.linked {
                let (is_on, ones) = states.get(site);
                let zeros = degree - ones;
                let odds = if (degree as usize) < TABLE {
                    of_ones[ones as usize % TABLE] * of_zeros[zeros as usize % TABLE]
                } else {
                    energy.log_odds_among(zeros, ones).exp()
                };
                let uniform: f64 = own_rng.random();
                if (uniform < odds * (1.0 - uniform)) != is_on {
                    let sign = if is_on { -1 } else { 1 };
                    change =
                        [change[0] - sign * i64::from(zeros), change[1] + sign * i64::from(ones)];
                    states.flip(site, graph);
                }
            }
        }
        (self.states, *rng) = (states, own_rng);
        change.map(|links| links as f64)
    }
}

fn powers(mut next: f64, factor: f64) -> [f64; TABLE] {
    std::array::from_fn(|_| {
        let power = next;
        next *= factor;
        power
    })
}
