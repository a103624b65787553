//! A generated metabolome with the traits of a real plasma one.

use hdmed_graph::{Network, Reaction};
use hdmed_ising::ChainRng;
use hdmed_regression::add_scaled;
use hdmed_study::{Metabolite, Study};
use rand::seq::index;
use rand::{RngExt, SeedableRng};
use rand_distr::{StandardNormal, StudentT};

use crate::metabolome::Metabolome;

const SAMPLES: usize = 300;
const METABOLITES: usize = 400;
const IN_PATHWAYS: usize = 120;
const PATHWAYS: usize = 50;
/// The standard deviation of the loadings on each factor that all metabolites share.
const LOADINGS: [f64; 6] = [0.35, 0.27, 0.22, 0.17, 0.14, 0.12];
const CLASSES: usize = 16;

impl Metabolome {
    /// A made-up metabolome of 300 people and 400 metabolites, the same at every call.
    ///
    /// Like a real one, it has shared factors, correlated classes, near twins and heavy tails. Its
    /// phenotype moves about a quarter of the metabolites, partly through the factors, and 70% of
    /// them are in none of its overlapping pathways.
    pub fn stand_in() -> Self {
        let rng = &mut ChainRng::seed_from_u64(1);
        let phenotype: Vec<_> = (0..SAMPLES).map(|row| (row % 2) as f64).collect();
        let mut factor = |shift: f64| {
            Vec::from_iter(
                phenotype.iter().map(|x| shift * x + rng.sample::<f64, _>(StandardNormal)),
            )
        };
        let factors = [0.3, -0.3, 0.2, 0.0, 0.0, 0.0].map(&mut factor);
        let classes = [0.0; CLASSES].map(factor);
        let tails = StudentT::new(6.0).expect("the degrees of freedom are positive");
        let mut columns = Vec::<Vec<f64>>::new();
        for site in 0..METABOLITES {
            let mut values: Vec<_> = (0..SAMPLES).map(|_| 0.5 * rng.sample(tails)).collect();
            if site > 0 && rng.random_bool(0.05) {
                add_scaled(&mut values, 1.5, &columns[rng.random_range(0..site)]);
            } else {
                for (factor, sd) in factors.iter().zip(LOADINGS) {
                    add_scaled(&mut values, sd * rng.sample::<f64, _>(StandardNormal), factor);
                }
                add_scaled(
                    &mut values,
                    rng.random_range(0.0..0.8),
                    &classes[rng.random_range(0..CLASSES)],
                );
                let effect = if rng.random_bool(0.15) { rng.random_range(-0.8..0.8) } else { 0.0 };
                add_scaled(&mut values, effect, &phenotype);
            }
            columns.push(values);
        }
        let mut builder =
            Study::builder().exposure("phenotype", &phenotype).outcome("unused", &phenotype);
        for (site, values) in columns.iter().enumerate() {
            builder = builder.metabolite(Metabolite::new(id(site), values));
        }
        let made = builder.build().and_then(|study| Self::new(&study, network(rng)));
        made.expect("the columns are finite and distinct")
    }
}

fn id(site: usize) -> String {
    format!("M{:03}", site + 1)
}

/// Pathways of very different sizes, whose members are near one another in a ring.
fn network(rng: &mut ChainRng) -> Network {
    let mut network = Network::new();
    for number in 0..PATHWAYS {
        let (pathway, first) = (format!("P{:02}", number + 1), number * IN_PATHWAYS / PATHWAYS);
        let size = 1 + (20.0 * rng.random::<f64>().powi(2)) as usize;
        let offsets = index::sample(rng, 2 * size, size);
        let members: Vec<_> =
            offsets.iter().map(|offset| id((first + offset) % IN_PATHWAYS)).collect();
        for pair in members.windows(2).step_by(3) {
            network.add_reaction(&pathway, Reaction::new(pair.join("_"), [&pair[0]], [&pair[1]]));
        }
        network.add_members(&pathway, members);
    }
    network
}
