//! The exchanges alone. In a whole chain the other moves would repair most of a wrong ratio.

use hdmed_effects::Slopes;
use hdmed_graph::Network;
use hdmed_ising::Phase;
use ndarray::{Array1, Array2};
use rand::SeedableRng;

use super::*;
use crate::{Analysis, Response, Study};

const PATHWAYS: [&[&str]; 3] = [&["a"], &["a", "c"], &["b", "c", "d"]];

fn problem(rng: &mut ChainRng) -> Problem {
    let mut values = Array2::from_shape_simple_fn((30, 6), || rng.random::<f64>());
    let copy = &values.column(0) + 0.2 * &values.column(1);
    values.column_mut(1).assign(&copy);
    let outcome = &values.column(4) + &values.column(0);
    let builder = Study::builder().exposure("x", values.column(5)).outcome("y", &outcome);
    let study = builder
        .metabolites(["a", "b", "c", "d"], values.slice(ndarray::s![.., ..4]))
        .build()
        .unwrap();
    let mut network = Network::new();
    (0..)
        .zip(PATHWAYS)
        .for_each(|(id, members)| network.add_members(&format!("{id}"), members.iter().copied()));
    Analysis::new().prepare(&study, &network).unwrap()
}

#[test]
fn one_mediator_and_one_driver_follow_their_posterior() {
    let rng = &mut ChainRng::seed_from_u64(1);
    let (problem, slab) = (problem(rng), Slab::new(1.0));
    let (graph, exposed) = (problem.graph(), &[true; 4]);
    let pair = ["a", "b"].map(|id| graph.find_metabolite(id).unwrap());
    let (response, slopes) = (&mut Response::new(&problem), &mut Slopes::new(graph));
    let mut chain = JointChain::new(&problem, vec![slab], rng);
    chain.trial.rebuild(&pair[..1], slab, response);
    chain.adopt_trial();
    for pathway in graph.pathways() {
        if chain.drivers.is_driver[pathway] != (pathway.get() == 0) {
            chain.drivers.flip(pathway);
        }
    }
    for iteration in 0..4 {
        chain.substitutes.observe(
            Phase::Warmup { iteration, length: 4 },
            pair.into_iter(),
            response,
        );
    }

    let (q, p0) = (chain.drivers.favoured_rate.value, chain.drivers.background_rate.value);
    let exact = Array1::from_shape_fn(6, |state| {
        let chance = |id: &str| if PATHWAYS[state / 2].contains(&id) { q } else { p0 };
        let prior = ["a", "b", "c", "d"]
            .map(|id| if id == ["a", "b"][state % 2] { chance(id) } else { 1.0 - chance(id) });
        prior.iter().product::<f64>()
            * response.regression(&[pair[state % 2]], slab).log_bayes_factor().exp()
    });
    let iteration = &mut Iteration { exposed, response, slopes, phase: Phase::Sampling, rng };
    let states = Array2::from_shape_simple_fn((1, 200_000), || {
        chain.exchange_substitutes(iteration);
        chain.drivers.try_rivals(pair[0], exposed, &chain.affects_outcome, iteration.rng);
        2 * chain.drivers.is_driver.iter().position(|&driver| driver).unwrap()
            + usize::from(chain.affects_outcome[pair[1]])
    });
    for (state, &probability) in (&exact / exact.sum()).iter().enumerate() {
        let visits = states.mapv(|drawn| f64::from(drawn == state));
        let (frequency, error) =
            (visits.mean().unwrap(), hdmed_diagnostics::mcse_mean(visits.view()).unwrap());
        assert!(
            (frequency - probability).abs() < 4.5 * error,
            "state {state}: sampled {frequency}, exact {probability}"
        );
    }
}
