//! The chance that an exposure-associated member of a driver affects the outcome.

use hdmed_graph::MetaboliteIndex;
use hdmed_ising::ChainRng;
use hdmed_regression::{add_scaled, dot};
use rand::RngExt;

use super::rate::Rate;
use crate::problem::Problem;
use crate::weighted::pick;

/// The values of *q*.
const RATES: [f64; 4] = [0.3, 0.5, 0.7, 0.9];

/// `P(phi_k = 1) = q w_k` for such a member, which is called *favoured*. The rate `q` is uniform on `RATES`. The fixed
/// weight `w_k` is lower for a metabolite that is correlated with other exposure-associated ones, or in many pathways.
pub(super) struct DriverInclusionPrior {
    /// For each metabolite in a pathway and each of its identities, its chance at each value of *q*. One
    /// that is certain has one identity.
    rates: Vec<Vec<[Rate; 4]>>,
    /// For each value of *q*, the logarithms of the complements for each first identity, side by side.
    log_failures: [Vec<f64>; 4],
    pub(super) chosen: usize,
}

impl DriverInclusionPrior {
    pub(super) fn new(problem: &Problem, rng: &mut ChainRng) -> Self {
        let rates = |weights: Vec<f64>| {
            Vec::from_iter(weights.iter().map(|weight| RATES.map(|q| Rate::new(q * weight))))
        };
        let rates = Vec::from_iter(weights(problem).into_iter().map(rates));
        let log_failures = std::array::from_fn(|q| {
            rates.iter().map(|own| own[0][q].log_probability(false)).collect()
        });
        Self { rates, log_failures, chosen: rng.random_range(0..RATES.len()) }
    }

    /// *q*.
    pub(super) fn value(&self) -> f64 {
        RATES[self.chosen]
    }

    #[inline]
    pub(super) fn rate(&self, site: MetaboliteIndex, identity: usize) -> Rate {
        self.rates[site][identity][self.chosen]
    }

    /// That chance, averaged over the prior of *q*.
    pub(super) fn mean_rate(&self, site: MetaboliteIndex, identity: usize) -> f64 {
        self.rates[site][identity].iter().map(|rate| rate.value).sum::<f64>() / RATES.len() as f64
    }

    pub(super) fn log_failures(&self) -> &[f64] {
        &self.log_failures[self.chosen]
    }

    /// Draws *q*, given each favoured metabolite, its identity and whether it affects the outcome.
    pub(super) fn update(
        &mut self,
        favoured: impl Iterator<Item = (MetaboliteIndex, usize, bool)>,
        rng: &mut ChainRng,
    ) {
        let mut log_weights = [0.0; RATES.len()];
        for (site, identity, affects_outcome) in favoured {
            let rates = log_weights.iter_mut().zip(&self.rates[site][identity]);
            rates.for_each(|(sum, rate)| *sum += rate.log_probability(affects_outcome));
        }
        let top = log_weights.into_iter().fold(f64::MIN, f64::max);
        self.chosen = pick(&log_weights.map(|log_weight| (log_weight - top).exp()), rng);
    }
}

/// Each member's weight in each of its identities: `(1 + s m^1.5)^-0.5`, where it is in `m` pathways and `s` is the sum of its
/// squared correlations, through the components, with the other exposure-associated metabolites.
///
/// Metabolites that move together are each other's proxies, so being exposed singles none of them
/// out. And a metabolite in many pathways is in some driver by chance more often.
fn weights(problem: &Problem) -> Vec<Vec<f64>> {
    let sd = |site| problem.residual_covariance(site, site).sqrt();
    let components: Vec<_> =
        problem.components().map(|component| (component, sd(component))).collect();
    let (whole, exposed) = (problem.whole_graph(), problem.exposure_probabilities());
    let loadings: Vec<Vec<_>> = whole
        .metabolites()
        .map(|site| {
            // The floor is for a metabolite that the covariates determine.
            let own = sd(site).max(1e-4);
            components
                .iter()
                .map(|&(component, sd)| problem.residual_covariance(site, component) / (own * sd))
                .collect()
        })
        .collect();
    let mut moments = vec![vec![0.0; components.len()]; components.len()];
    for site in whole.metabolites() {
        for (row, loading) in moments.iter_mut().zip(&loadings[site]) {
            add_scaled(row, exposed[site] * loading, &loadings[site]);
        }
    }
    let weight = |site: MetaboliteIndex| {
        let own = &loadings[site];
        let with_all: f64 =
            moments.iter().zip(own).map(|(row, loading)| loading * dot(row, own)).sum();
        let with_others = (with_all - exposed[site] * dot(own, own).powi(2)).max(0.0);
        let weight =
            |pathways: &[_]| (1.0 + with_others * (pathways.len() as f64).powf(1.5)).powf(-0.5);
        match problem.identities(site) {
            [] => vec![weight(whole.pathways_of(site))],
            identities => identities.iter().map(|identity| weight(&identity.pathways)).collect(),
        }
    };
    problem.graph().metabolites().map(weight).collect()
}
