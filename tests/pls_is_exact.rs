//! The PLS model's selections and effects match exact enumeration.

use hdmed::ndarray::Array1;
use hdmed::{Fit, Ising, PlsModel};

use crate::support::dense::{matrix, regress, slab};
use crate::support::monte_carlo::*;
use crate::support::toy::{self, Fixed, PATHWAYS, SITES, Toy, energy, member_set};

const ETA: f64 = -0.2;
const RHO: [f64; 2] = [0.3, 0.8];

struct Exact {
    log_weight: f64,
    direct: f64,
    direct_square: f64,
    /// The mean slope of each metabolite through each pathway.
    slopes: Vec<Array1<f64>>,
}

fn exact(toy: &Toy, exposed: usize, affects_outcome: usize) -> Exact {
    let sets = PATHWAYS.map(|pathway| member_set(pathway, exposed, affects_outcome));
    let mut distinct = Vec::from_iter(sets.iter().filter(|set| !set.is_empty()));
    distinct.sort();
    distinct.dedup();
    let weights = |set: &[usize]| {
        let products = Array1::from_shape_fn(SITES, |site| {
            if set.contains(&site) { toy.m[site].dot(&toy.y) } else { 0.0 }
        });
        &products / products.dot(&products).sqrt()
    };
    let scores =
        Vec::from_iter(distinct.iter().map(|set| matrix(toy.y.len(), &toy.m).dot(&weights(set))));
    let posterior = regress(&toy.y, &toy.adjustment(), &scores, &slab(10.0, scores.len()));
    let slopes = |set: &Vec<usize>| match distinct.iter().position(|&other| other == set) {
        Some(position) => {
            weights(set) * posterior.slab_mean[position]
                / sets.iter().filter(|&other| other == set).count() as f64
        }
        None => Array1::zeros(SITES),
    };
    Exact {
        log_weight: energy(affects_outcome, ETA, RHO) + posterior.log_marginal,
        direct: posterior.flat_mean[2],
        direct_square: posterior.flat_mean[2].powi(2) + posterior.flat_variance[2],
        slopes: sets.iter().map(slopes).collect(),
    }
}

fn model() -> PlsModel {
    PlsModel::with_prior(Ising::new().eta(ETA).rho(RHO[0], RHO[1]))
}

fn check(toy: &Toy, fit: &Fit, exposed: usize) {
    let all = Vec::from_iter((0..1 << SITES).map(|state| exact(toy, exposed, state)));
    let probabilities = normalise(all.iter().map(|state| state.log_weight));
    let sampled = states(fit, |draw| draw.affects_outcome);
    assert_distribution(&sampled, &probabilities);

    let mean = |of: &dyn Fn(&Exact) -> f64| {
        all.iter().zip(&probabilities).map(|(state, p)| p * of(state)).sum::<f64>()
    };
    let total = toy.mean_effects(exposed, &[0, 1, 2, 3, 4]);
    assert_mean("nde", fit.nde(), mean(&|state| state.direct));
    assert_mean("nde squared", fit.nde().pow2(), mean(&|state| state.direct_square));
    assert_mean(
        "nie",
        fit.nie(),
        mean(&|state| state.slopes.iter().map(|slopes| slopes.dot(&total)).sum()),
    );
    let summary = fit.summary();
    for (position, members) in PATHWAYS.iter().enumerate() {
        let (id, inside) = (format!("p{position}"), toy.mean_effects(exposed, members));
        assert_mean(
            "effect",
            fit.pathway_effect(&id).unwrap(),
            mean(&|state| state.slopes[position].dot(&inside)),
        );
        assert_mean(
            "share",
            fit.pathway_share(&id).unwrap(),
            mean(&|state| state.slopes[position].dot(&total)),
        );

        let frequency = |holds: &dyn Fn(Vec<usize>) -> bool| {
            sampled.iter().filter(|&&state| holds(member_set(members, exposed, state))).count()
                as f64
                / sampled.len() as f64
        };
        let pathway = summary.pathway(&id).unwrap();
        assert_eq!(pathway.pip, frequency(&|set| !set.is_empty()));
        for member in &pathway.members {
            assert_eq!(
                member.frequency,
                frequency(&|set| set.contains(&member.id.parse().unwrap()))
            );
        }
    }
}

#[test]
fn phi_and_the_effects_follow_their_posterior_given_psi() {
    let toy = Toy::new();
    // The first lets two pathways share a score and leaves sites unreached; the second lets a
    // path enter a pathway from outside.
    for exposed in [0b00010, 0b10101] {
        let analysis =
            toy::long_analysis().exposure_prior(Fixed(exposed)).outcome_model(model().sweeps(1));
        check(&toy, &analysis.fit(&toy.study(), &toy::network()).unwrap(), exposed);
    }
}

#[test]
fn exchanges_of_substitutes_keep_that_posterior() {
    let (toy, exposed) = (Toy::with_substitutes(), 0b10010);
    let analysis =
        toy::long_analysis().exposure_prior(Fixed(exposed)).outcome_model(model().sweeps(1));
    check(&toy, &analysis.fit(&toy.study(), &toy::network()).unwrap(), exposed);
}

#[test]
fn with_many_sweeps_both_stages_together_are_the_cut_posterior() {
    let toy = Toy::new();
    let analysis = toy::long_analysis()
        .draws(30_000)
        .exposure_prior(Ising::new().eta(ETA).rho(RHO[0], RHO[1]));
    let fit =
        analysis.outcome_model(model().sweeps(12)).fit(&toy.study(), &toy::network()).unwrap();
    let first = normalise(
        (0..1 << SITES)
            .map(|exposed| energy(exposed, ETA, RHO) + toy.exposure_log_likelihood(exposed)),
    );
    let mut marginal = Array1::zeros(1 << SITES);
    for (exposed, &weight) in first.iter().enumerate() {
        marginal.scaled_add(
            weight,
            &Array1::from(normalise(
                (0..1 << SITES).map(|state| exact(&toy, exposed, state).log_weight),
            )),
        );
    }
    assert_distribution(&states(&fit, |draw| draw.affects_outcome), &marginal.to_vec());
}
