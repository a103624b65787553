//! The joint model matches exact enumeration of every psi, phi and set of drivers.

use hdmed::ndarray::{Array1, Array2, Axis};
use hdmed::regression::Slab;
use hdmed::{DriverPrior, Ising, JointModel, OutcomeModel, Reach};

use crate::support::dense::{Posterior, regress};
use crate::support::examples::earlier_study::EarlierStudy;
use crate::support::joint_prior::{LeastSquares, RATES, beta_bernoulli, few_drivers};
use crate::support::monte_carlo::*;
use crate::support::toy::{self, PATHWAYS, SITES, Toy, energy, member_set};

const ETA: f64 = -0.2;
const RHO: [f64; 2] = [0.3, 0.8];

fn selected(state: usize) -> Vec<usize> {
    (0..SITES).filter(|&site| has(state, site)).collect()
}

fn outcome_posterior(
    toy: &Toy,
    affects_outcome: usize,
    slab: Slab,
    directions: &[f64],
) -> Posterior {
    let sites = selected(affects_outcome);
    let s = Array1::from_iter(sites.iter().map(|&site| directions[site])).insert_axis(Axis(1));
    let prior = Array2::eye(sites.len()) * slab.variance() + s.dot(&s.t()) * slab.common_variance();
    regress(
        &toy.y,
        &toy.adjustment(),
        &Vec::from_iter(sites.iter().map(|&site| toy.m[site].clone())),
        &prior,
    )
}

struct State {
    exposed: usize,
    affects_outcome: usize,
    drivers: usize,
    rate: f64,
    slab: usize,
}

/// The default prior probability of a set of drivers.
fn shared_rate(drivers: usize) -> f64 {
    let count = drivers.count_ones();
    few_drivers(count, PATHWAYS.len() as u32 - count)
}

fn log_prior(state: &State, of_drivers: fn(usize) -> f64) -> f64 {
    let in_driver = |site| {
        PATHWAYS
            .iter()
            .enumerate()
            .any(|(pathway, members)| has(state.drivers, pathway) && members.contains(&site))
    };
    let favoured: usize = (0..SITES)
        .filter(|&site| has(state.exposed, site) && in_driver(site))
        .map(|site| 1 << site)
        .sum();
    let counts = |among: usize| {
        (
            (among & state.affects_outcome).count_ones(),
            (among & !state.affects_outcome).count_ones(),
        )
    };
    let (inside, outside) = (counts(favoured), counts(!favoured & ((1 << SITES) - 1)));
    let probability = of_drivers(state.drivers)
        * beta_bernoulli(SITES as f64, outside.0, outside.1)
        * state.rate.powi(inside.0 as i32)
        * (1.0 - state.rate).powi(inside.1 as i32);
    energy(state.exposed, ETA, RHO) + probability.ln()
}

fn check(toy: &Toy, model: JointModel<impl DriverPrior>, of_drivers: fn(usize) -> f64) {
    // The allowance comes after the chain, and is no part of its posterior.
    let model = model.missed_mediators(false).p0_shape(SITES as f64);
    let analysis = toy::long_analysis()
        .configure(|settings| settings.reach = Reach::Child)
        .exposure_prior(Ising::new().eta(ETA).rho(RHO[0], RHO[1]))
        .outcome_model(model.clone());
    let fit = analysis.fit(&toy.study(), &toy::network()).unwrap();
    let directions = Vec::from_iter(
        (0..SITES).map(|site| toy.metabolite_posterior(site, true).slab_mean[0].signum()),
    );
    let unshrunk = model
        .needs()
        .unshrunk_exposure
        .then(|| LeastSquares::new(&toy.m, &toy.adjustment()).effects);

    let (slabs, vectors) = (model.slabs(), 0..1 << SITES);
    let outcomes = Vec::from_iter(vectors.clone().map(|phi| {
        Vec::from_iter(slabs.iter().map(|&slab| outcome_posterior(toy, phi, slab, &directions)))
    }));
    let exposures = Vec::from_iter(vectors.clone().map(|psi| {
        (
            toy.exposure_log_likelihood(psi),
            unshrunk.clone().unwrap_or_else(|| toy.mean_effects(psi, &[0, 1, 2, 3, 4])),
        )
    }));
    let mut all = Vec::new();
    for both in 0..1 << (2 * SITES + PATHWAYS.len()) {
        let [exposed, affects_outcome, drivers] =
            [0, 1, 2].map(|part| (both >> (part * SITES)) % (1 << SITES));
        all.extend((0..slabs.len()).flat_map(|slab| {
            RATES.map(|rate| State { exposed, affects_outcome, drivers, rate, slab })
        }));
    }
    let outcome = |state: &State| &outcomes[state.affects_outcome][state.slab];
    let weights = normalise(all.iter().map(|state| {
        log_prior(state, of_drivers) + exposures[state.exposed].0 + outcome(state).log_marginal
    }));
    let mean = |of: &dyn Fn(&State) -> f64| {
        all.iter().zip(&weights).map(|(state, weight)| weight * of(state)).sum::<f64>()
    };

    let mut pairs = vec![0.0; 1 << (2 * SITES)];
    all.iter().zip(&weights).for_each(|(state, weight)| {
        pairs[state.exposed << SITES | state.affects_outcome] += weight
    });
    let sampled = states(&fit, |draw| draw.exposed)
        .into_iter()
        .zip(states(&fit, |draw| draw.affects_outcome));
    assert_distribution(&Vec::from_iter(sampled.map(|(psi, phi)| psi << SITES | phi)), &pairs);

    let carried = |state: &State| {
        selected(state.affects_outcome)
            .iter()
            .zip(&outcome(state).slab_mean)
            .map(|(&site, slope)| slope * exposures[state.exposed].1[site])
            .sum()
    };
    assert_mean("nie", fit.nie(), mean(&carried));
    assert_mean("nde", fit.nde(), mean(&|state| outcome(state).flat_mean[2]));
    assert_mean(
        "nde squared",
        fit.nde().pow2(),
        mean(&|state| outcome(state).flat_mean[2].powi(2) + outcome(state).flat_variance[2]),
    );
    let draws = |name: &str| fit.hyperparameters().find(|series| series.0 == name).unwrap().1;
    assert_mean("q", draws("outcome_q"), mean(&|state| state.rate));
    assert_mean("h", draws("outcome_h"), mean(&|state| slabs[state.slab].variance()));
    if let Some((_, pi)) = fit.hyperparameters().find(|series| series.0 == "outcome_pi") {
        let given = |count: u32| few_drivers(count + 1, 3 - count) / few_drivers(count, 3 - count);
        assert_mean("pi", pi, mean(&|state| given(state.drivers.count_ones())));
    }

    let summary = fit.summary();
    for (position, members) in PATHWAYS.iter().enumerate() {
        let exact = mean(&|state| {
            f64::from(
                has(state.drivers, position)
                    && !member_set(members, state.exposed, state.affects_outcome).is_empty(),
            )
        });
        let pathway = summary.pathway(&format!("p{position}")).unwrap();
        let (sampled, tolerance) =
            (pathway.pip_driver.unwrap(), LIMIT * pathway.driver_convergence.mcse_mean.unwrap());
        assert!(
            (sampled - exact).abs() <= tolerance,
            "driver {position}: sampled {sampled}, exact {exact}"
        );
    }
}

#[test]
fn with_independent_slopes_and_a_shrunk_exposure() {
    check(
        &Toy::new(),
        JointModel::new().common_effect(false).unshrunk_exposure(false),
        shared_rate,
    );
}

#[test]
fn with_a_common_effect() {
    check(&Toy::new(), JointModel::new(), shared_rate);
}

#[test]
fn with_exchanges_of_substitutes() {
    check(&Toy::with_substitutes(), JointModel::new(), shared_rate);
}

#[test]
fn with_the_example_of_an_earlier_study() {
    let prior = EarlierStudy::new([("p0".to_owned(), 0.98), ("p2".to_owned(), 0.38)]);
    check(&Toy::with_substitutes(), JointModel::with_prior(prior), |drivers| {
        let chances = [0.5, 0.02, 0.2].into_iter().enumerate();
        chances
            .map(|(pathway, chance)| if has(drivers, pathway) { chance } else { 1.0 - chance })
            .product()
    });
}
