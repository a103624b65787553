//! Each kernel alone, on scenario S2.

use std::hint::black_box;

use criterion::Criterion;
use hdmed::effects::{Effects, Slopes};
use hdmed::graph::{CycleRemoval, Edge, remove_cycles};
use hdmed::ndarray::Array2;
use hdmed::pls::Scores;
use hdmed::rand::{RngExt, SeedableRng};
use hdmed::regression::{Predictor, Slab, dot};
use hdmed::{ChainRng, Convergence, MetaboliteIndex, Problem, Reach, Response};

fn main() {
    let (mut criterion, problem) =
        (Criterion::default().configure_from_args(), hdmed_benches::problem(1));
    let exposed: Vec<_> =
        problem.exposure_log_bayes_factors().iter().map(|&evidence| evidence > 5.0).collect();
    let mediators: Vec<_> = problem.graph().metabolites().filter(|&site| exposed[site]).collect();
    cycle_removal(&mut criterion);
    pls_scores(&mut criterion, &problem, &exposed, mediators[0]);
    regression(&mut criterion, &problem, &mediators);
    effects(&mut criterion, &problem, &exposed, &mediators);
    diagnostics(&mut criterion);
    criterion.final_summary();
}

fn cycle_removal(criterion: &mut Criterion) {
    let mut rng = ChainRng::seed_from_u64(1);
    let mut pairs: Vec<_> =
        (0..6000).map(|_| (rng.random_range(0..3000), rng.random_range(0..3000))).collect();
    pairs.sort_unstable();
    pairs.dedup();
    let edges: Vec<_> =
        pairs.into_iter().map(|(from, to)| Edge::new(from, to, rng.random_range(1..4))).collect();
    for method in [CycleRemoval::Greedy, CycleRemoval::DepthFirst] {
        criterion.bench_function(&format!("cycle removal/{method:?}"), |bencher| {
            bencher.iter(|| remove_cycles(&edges, method, None))
        });
    }
}

fn pls_scores(
    criterion: &mut Criterion,
    problem: &Problem,
    exposed: &[bool],
    site: MetaboliteIndex,
) {
    let mut scores = Scores::new(problem.graph(), Reach::Child, problem.outcome_products());
    criterion.bench_function("PLS scores/rebuild", |bencher| {
        bencher.iter(|| scores.rebuild(exposed, exposed))
    });
    scores.rebuild(exposed, exposed);
    let mut flipped = exposed.to_vec();
    flipped[site] = false;
    criterion.bench_function("PLS scores/propose", |bencher| {
        bencher.iter(|| {
            black_box(scores.propose([site], exposed, &flipped));
            scores.reject();
        });
    });
}

fn regression(criterion: &mut Criterion, problem: &Problem, mediators: &[MetaboliteIndex]) {
    let (mut response, (&last, others)) =
        (Response::new(problem), mediators.split_last().expect("S2 has mediators"));
    let mut current = response.regression(others, Slab::new(1.0));
    let products: Vec<_> = others.iter().map(|&other| response.product(other, last)).collect();
    let predictor =
        Predictor::new(&products, response.product(last, last), response.with_outcome(last));
    criterion.bench_function("regression/candidate", |bencher| {
        bencher.iter(|| current.candidate(black_box(predictor)).log_bayes_factor())
    });
    let mut trial = current.clone();
    criterion.bench_function("regression/copy and remove", |bencher| {
        bencher.iter(|| {
            trial.copy_from(&current);
            trial.remove(0);
        });
    });
    let column = vec![0.5; 1000];
    criterion.bench_function("regression/dot of 1000", |bencher| {
        bencher.iter(|| dot(black_box(&column), black_box(&column)))
    });
}

fn effects(
    criterion: &mut Criterion,
    problem: &Problem,
    exposed: &[bool],
    mediators: &[MetaboliteIndex],
) {
    let (mut effects, mut slopes) = (Effects::new(problem.graph()), Slopes::new(problem.graph()));
    mediators.iter().for_each(|&site| slopes.add(site, 0.5));
    criterion.bench_function("effects", |bencher| {
        bencher.iter(|| {
            effects.compute(exposed, &slopes, |_, from_parents| {
                from_parents.fill(0.2);
                0.7
            });
        });
    });
}

fn diagnostics(criterion: &mut Criterion) {
    let mut rng = ChainRng::seed_from_u64(1);
    let draws = Array2::from_shape_simple_fn((4, 5000), || rng.random());
    criterion.bench_function("diagnostics/4 x 5000", |bencher| {
        bencher.iter(|| Convergence::of(draws.view()))
    });
}
