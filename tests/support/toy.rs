//! A study small enough to enumerate, with overlapping pathways and weak effects.

use hdmed::ndarray::Array1;
use hdmed::rand::{RngExt, SeedableRng};
use hdmed::{
    Analysis, ChainRng, Metabolite, MetaboliteIndex, Network, PriorContext, Reaction,
    SelectionPrior, Study, StudyBuilder,
};
use rand_distr::StandardNormal;

use super::dense::{Posterior, regress, slab, standardise};
use super::monte_carlo::has;

pub(crate) const SITES: usize = 5;
pub(crate) const EDGES: [(usize, usize); 4] = [(0, 1), (0, 2), (1, 2), (2, 3)];
pub(crate) const PATHWAYS: [&[usize]; 3] = [&[0, 1, 2], &[1, 2, 3], &[3, 4]];

#[derive(Clone)]
pub(crate) struct Toy {
    pub(crate) x: Array1<f64>,
    pub(crate) z: Array1<f64>,
    pub(crate) y: Array1<f64>,
    pub(crate) m: Vec<Array1<f64>>,
}

pub(crate) fn normal(length: usize, rng: &mut ChainRng) -> Array1<f64> {
    Array1::from_shape_simple_fn(length, || rng.sample(StandardNormal))
}

pub(crate) fn parents(site: usize) -> impl Iterator<Item = usize> {
    EDGES.into_iter().filter(move |edge| edge.1 == site).map(|edge| edge.0)
}

pub(crate) fn network() -> Network {
    let mut network = Network::new();
    for (id, members) in PATHWAYS.iter().enumerate() {
        network.add_members(&format!("p{id}"), members.iter().map(usize::to_string));
        for (from, to) in
            EDGES.iter().filter(|(from, to)| members.contains(from) && members.contains(to))
        {
            network.add_reaction(
                &format!("p{id}"),
                Reaction::new(format!("{from}{to}"), [from.to_string()], [to.to_string()]),
            );
        }
    }
    network
}

/// The Ising energy on the toy's graph.
pub(crate) fn energy(state: usize, eta: f64, rho: [f64; 2]) -> f64 {
    let agreeing = EDGES.iter().filter(|&&(a, b)| has(state, a) == has(state, b));
    eta * f64::from(state.count_ones())
        + agreeing.map(|&(a, _)| rho[usize::from(has(state, a))]).sum::<f64>()
}

/// A pathway's member set, straight from its definition.
pub(crate) fn member_set(pathway: &[usize], exposed: usize, affects_outcome: usize) -> Vec<usize> {
    let route = |from: usize, to: usize| {
        has(exposed, from)
            && has(affects_outcome, to)
            && (from == to || EDGES.contains(&(from, to)))
    };
    pathway
        .iter()
        .copied()
        .filter(|&site| pathway.iter().any(|&other| route(site, other) || route(other, site)))
        .collect()
}

/// Long chains that keep every state.
pub(crate) fn long_analysis() -> Analysis {
    Analysis::new()
        .outcome_model(hdmed::PlsModel::new())
        .chains(2)
        .draws(100_000)
        .configure(|settings| settings.keep_metabolite_draws = true)
}

impl Toy {
    /// Every column is standardised, so the user's units are the sampler's.
    pub(crate) fn new() -> Self {
        let mut rng = ChainRng::seed_from_u64(1);
        let mut noise = || normal(24, &mut rng);
        let (x, z) = (standardise(&noise()), standardise(&noise()));
        let mut m: Vec<Array1<f64>> = Vec::new();
        for site in 0..SITES {
            let own = noise() + 0.5 * &x + 0.3 * &z;
            m.push(standardise(&parents(site).fold(own, |sum, parent| sum + 0.4 * &m[parent])));
        }
        let y =
            standardise(&(noise() + 0.5 * &m[1] - 0.5 * &m[3] + 0.3 * &m[4] + 0.4 * &x + 0.3 * &z));
        Self { x, z, y, m }
    }

    /// Metabolites 1 and 4, which share no pathway, made near copies, so that the samplers pair
    /// them up and exchange one for the other.
    pub(crate) fn with_substitutes() -> Self {
        let mut toy = Self::new();
        toy.m[4] = standardise(&(&toy.m[1] + 0.25 * &toy.m[4]));
        toy.y = standardise(&(&toy.y + 0.6 * &toy.m[1]));
        toy
    }

    pub(crate) fn builder(&self) -> StudyBuilder {
        let builder =
            Study::builder().exposure("x", &self.x).outcome("y", &self.y).covariate("z", &self.z);
        self.m.iter().enumerate().fold(builder, |builder, (id, values)| {
            builder.metabolite(Metabolite::new(id.to_string(), values))
        })
    }

    pub(crate) fn study(&self) -> Study {
        self.builder().build().unwrap()
    }

    /// A metabolite's regression; its flat columns are the intercept, z and its parents.
    pub(crate) fn metabolite_posterior(&self, site: usize, exposed: bool) -> Posterior {
        let flat = [Array1::ones(self.x.len()), self.z.clone()]
            .into_iter()
            .chain(parents(site).map(|parent| self.m[parent].clone()));
        let x = Vec::from_iter(exposed.then(|| self.x.clone()));
        regress(&self.m[site], &Vec::from_iter(flat), &x, &slab(10.0, x.len()))
    }

    pub(crate) fn exposure_log_likelihood(&self, exposed: usize) -> f64 {
        (0..SITES)
            .map(|site| self.metabolite_posterior(site, has(exposed, site)).log_marginal)
            .sum()
    }

    /// The posterior mean of the exposure's effect on each metabolite, along paths within `sites`.
    /// The regressions are independent, so means multiply.
    pub(crate) fn mean_effects(&self, exposed: usize, sites: &[usize]) -> Array1<f64> {
        let mut effects = Array1::zeros(SITES);
        for &site in sites {
            let posterior = self.metabolite_posterior(site, has(exposed, site));
            let inherited = parents(site)
                .zip(posterior.flat_mean.iter().skip(2))
                .map(|(parent, gamma)| gamma * effects[parent]);
            effects[site] = posterior.slab_mean.sum() + inherited.sum::<f64>();
        }
        effects
    }

    /// The outcome regression's flat columns, with the exposure last.
    pub(crate) fn adjustment(&self) -> [Array1<f64>; 3] {
        [Array1::ones(self.x.len()), self.z.clone(), self.x.clone()]
    }
}

/// Holds the selection at these bits.
#[derive(Clone)]
pub(crate) struct Fixed(pub(crate) usize);

impl SelectionPrior for Fixed {
    fn log_odds(&self, site: MetaboliteIndex, _: &[bool], context: &PriorContext<'_>) -> f64 {
        if has(self.0, context.graph().metabolite_id(site).parse().unwrap()) {
            f64::INFINITY
        } else {
            f64::NEG_INFINITY
        }
    }
}
