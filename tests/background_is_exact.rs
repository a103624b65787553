//! With a background, a signature and metabolites in no pathway, the joint model still matches
//! exact enumeration. Five metabolites have no shared components, so it is handed some.

use hdmed::ndarray::{Array1, Array2, Axis};
use hdmed::{
    ChainRng, Composite, Error, Ising, JointModel, Needs, Network, OutcomeChain, OutcomeModel,
    Problem,
};

use crate::support::dense::{regress, slab};
use crate::support::joint_prior::*;
use crate::support::monte_carlo::*;
use crate::support::toy::{self, SITES, Toy};

/// Metabolites 3 and 4 are in neither.
const PATHWAYS: [&[usize]; 2] = [&[0, 1], &[1, 2]];
const ETA: f64 = -0.2;

fn composites() -> Vec<Composite> {
    let weights =
        [[0.5, 0.5, 0.5, 0.4, 0.3], [0.3, 0.4, -0.2, -0.7, 0.5], [0.2, 0.5, 0.4, 0.1, 0.6]];
    let named = ["component", "component", "signature"].into_iter().zip(weights);
    named.map(|(name, weights)| Composite::new(name, weights.into())).collect()
}

struct Handed(JointModel);

impl OutcomeModel for Handed {
    fn name(&self) -> &str {
        "handed"
    }

    fn needs(&self) -> Needs {
        self.0.needs()
    }

    fn composites(&self, problem: &Problem) -> Vec<Composite> {
        let graph = problem.whole_graph();
        let order = Vec::from_iter(
            graph.metabolites().map(|site| graph.metabolite_id(site).parse::<usize>().unwrap()),
        );
        let reorder = |one: Composite| {
            Composite::new(one.name, order.iter().map(|&site| one.weights[site]).collect())
        };
        composites().into_iter().map(reorder).collect()
    }

    fn start<'a>(
        &'a self,
        problem: &'a Problem,
        rng: &mut ChainRng,
    ) -> Result<Box<dyn OutcomeChain + 'a>, Error> {
        self.0.start(problem, rng)
    }
}

/// The prior probability of `phi` given `psi`, summed over the drivers and q.
fn chance_of_mediators(psi: usize, phi: usize, weights: &[f64]) -> f64 {
    let given = |drivers: usize, q: f64| {
        let (mut chance, mut counts) = (1.0, [[0; 2]; 2]);
        for (site, weight) in weights.iter().enumerate() {
            let held =
                (0..2).any(|pathway| has(drivers, pathway) && PATHWAYS[pathway].contains(&site));
            if held && has(psi, site) {
                chance *= if has(phi, site) { q * weight } else { 1.0 - q * weight };
            } else {
                counts[usize::from(site > 2 && has(psi, site))][usize::from(has(phi, site))] += 1;
            }
        }
        let [other, outside] = counts;
        chance
            * beta_bernoulli(5.0, other[1], other[0])
            * beta_bernoulli(10.0, outside[1], outside[0])
            * few_drivers(drivers.count_ones(), 2 - drivers.count_ones())
    };
    (0..4).flat_map(|drivers| RATES.map(|q| given(drivers, q) / 4.0)).sum()
}

#[test]
fn selections_and_each_part_of_the_effect() {
    let (toy, model, mut network) =
        (Toy::new(), JointModel::new().missed_mediators(false).p0_shape(5.0), Network::new());
    for (id, members) in PATHWAYS.iter().enumerate() {
        network.add_members(&format!("p{id}"), members.iter().map(usize::to_string));
    }
    let analysis = toy::long_analysis()
        .exposure_prior(Ising::new().eta(ETA))
        .outcome_model(Handed(model.clone()));
    let fit = analysis.fit(&toy.study(), &network).unwrap();
    let screened = analysis.prepare(&toy.study(), &network).unwrap().exposure_log_odds();

    let flat = toy.adjustment();
    let first = LeastSquares::new(&toy.m, &flat);
    let evidence = Vec::from_iter(toy.m.iter().map(|m| {
        regress(m, &flat[..2], &flat[2..], &slab(10.0, 1)).log_marginal
            - regress(m, &flat[..2], &[], &slab(10.0, 0)).log_marginal
    }));
    let exposed =
        Vec::from_iter(evidence.iter().map(|evidence| 1.0 / (1.0 + (-screened - evidence).exp())));
    let weights = favour_weights(&composites(), &first.covariance, &exposed, &[1, 2, 1, 0, 0]);
    let log_prior = |psi: usize, phi: usize| {
        let sites = (0..SITES).filter(|&site| has(psi, site));
        sites.map(|site| evidence[site] + if site > 2 { screened } else { ETA }).sum::<f64>()
            + chance_of_mediators(psi, phi, &weights).ln()
    };

    // The columns are the metabolites twice: for their own slopes, and for the diffuse ones.
    let (columns, settings) = (
        [toy.m.clone(), toy.m.clone()].concat(),
        diffuse_settings(&composites(), &first.covariance),
    );
    let mut outcomes = Vec::new();
    for (phi, setting) in
        (0..1 << SITES).flat_map(|phi| settings.iter().map(move |setting| (phi, setting)))
    {
        let on = Array1::from_shape_fn(SITES, |site| f64::from(has(phi, site)));
        let signs = (&on * first.effects.signum()).insert_axis(Axis(1));
        for slab in model.slabs() {
            let own = Array2::from_diag(&on) * slab.variance()
                + signs.dot(&signs.t()) * slab.common_variance();
            let shared = setting.root.dot(&setting.root.t());
            let prior =
                Array2::from_shape_fn([2 * SITES; 2], |(a, b)| match (a / SITES, b / SITES) {
                    (0, 0) => own[[a, b]],
                    (1, 1) => shared[[a - SITES, b - SITES]],
                    _ => 0.0,
                });
            outcomes.push((phi, setting, regress(&toy.y, &flat, &columns, &prior)));
        }
    }
    let log_likelihoods =
        outcomes.iter().map(|(_, setting, posterior)| setting.chance.ln() + posterior.log_marginal);
    let likelihoods = normalise(log_likelihoods);
    let of_phi = |phi| {
        outcomes
            .iter()
            .zip(&likelihoods)
            .filter(|pair| pair.0.0 == phi)
            .map(|pair| pair.1)
            .sum::<f64>()
    };
    let of_phi = Vec::from_iter((0..1 << SITES).map(of_phi));
    let pairs = normalise(
        (0..1 << (2 * SITES))
            .map(|both| log_prior(both >> SITES, both % 32) + of_phi[both % 32].ln()),
    );
    let sampled = states(&fit, |draw| draw.exposed)
        .into_iter()
        .zip(states(&fit, |draw| draw.affects_outcome));
    assert_distribution(&Vec::from_iter(sampled.map(|(psi, phi)| psi << SITES | phi)), &pairs);

    let mut means = Array1::zeros(6);
    for ((phi, setting, posterior), likelihood) in outcomes.iter().zip(&likelihoods) {
        let weight =
            likelihood / of_phi[*phi] * pairs.iter().skip(*phi).step_by(1 << SITES).sum::<f64>();
        let carried = |sites: std::ops::Range<usize>| {
            sites.map(|site| posterior.slab_mean[site] * first.effects[site % SITES]).sum()
        };
        let direct = posterior.flat_mean[2].powi(2) + posterior.flat_variance[2];
        let values = [
            carried(0..3),
            carried(3..5),
            carried(5..10),
            direct,
            setting.lambda,
            f64::from(setting.signature),
        ];
        means.scaled_add(weight, &Array1::from(values.to_vec()));
    }
    let hyperparameters = fit
        .hyperparameters()
        .filter(|series| ["outcome_lambda", "outcome_signature"].contains(&series.0));
    let series = Vec::from_iter(
        fit.nie_parts().chain([("nde squared", fit.nde().pow2())]).chain(hyperparameters),
    );
    assert_eq!(series.len(), means.len());
    series
        .into_iter()
        .zip(means)
        .for_each(|((name, draws), exact)| assert_mean(name, draws, exact));
}
