//! Whole fits of one chain, set-up included, over a grid of metabolites and samples.

use criterion::Criterion;

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for (scale, samples) in
        [1, 10].into_iter().flat_map(|scale| [100, 1000, 10_000].map(|samples| (scale, samples)))
    {
        let data = hdmed_benches::s2(scale, samples);
        for (name, analysis) in hdmed_benches::models() {
            let analysis = analysis.chains(1).warmup(500).draws(500);
            criterion.bench_function(
                &format!("fit/{name}/K = {}/n = {samples}", 265 * scale),
                |bencher| {
                    bencher.iter(|| {
                        analysis.fit(&data.study, &data.network).expect("simulated studies fit")
                    });
                },
            );
        }
    }
    criterion.final_summary();
}
