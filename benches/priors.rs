//! Selection priors in the exposure's field. To measure your own, add a line to `main`.

use criterion::Criterion;
use hdmed::ising::SelectionChain;
use hdmed::rand::SeedableRng;
use hdmed::{ChainRng, Independent, Ising, Phase, SelectionPrior};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    bench_prior(&mut criterion, "Ising", &Ising::new());
    bench_prior(&mut criterion, "independent", &Independent::new());
    criterion.final_summary();
}

/// For the Ising prior, "clusters" is Swendsen-Wang and "hyperparameters" is double
/// Metropolis-Hastings.
fn bench_prior(criterion: &mut Criterion, name: &str, prior: &impl SelectionPrior) {
    for scale in [1, 10] {
        let (problem, rng) = (hdmed_benches::problem(scale), &mut ChainRng::seed_from_u64(1));
        let field = problem.exposure_log_bayes_factors();
        let mut chain = SelectionChain::new(prior.clone(), problem.exposure_context(), rng)
            .expect("the prior starts");
        for iteration in 0..500 {
            chain
                .update_in_field(field, Phase::Warmup { iteration, length: 500 }, rng)
                .expect("the prior answers");
        }
        let mut group = criterion.benchmark_group(format!("{name}/K = {}", field.len()));
        group.bench_function("whole update", |bencher| {
            bencher.iter(|| chain.update_in_field(field, Phase::Sampling, rng))
        });
        group.bench_function("clusters", |bencher| {
            bencher.iter(|| chain.update_clusters(rng, |_, _, _, _| ()))
        });
        group.bench_function("hyperparameters", |bencher| {
            bencher.iter(|| chain.update_hyperparameters(Phase::Sampling, rng))
        });
    }
}
