//! The sampler's targets.

use std::path::Path;

use hdmed::sim::{Scenario, Simulated, Simulation};
use hdmed::{Analysis, Family, Fit, Summary, diagnostics};
use hdmed_benches::{models, s2};

use crate::measure::{busy, isolated, median, peak_megabytes, timed};

fn fit(analysis: &Analysis, data: &Simulated) -> Fit {
    analysis.fit(&data.study, &data.network).expect("simulated studies fit")
}

/// The share of a default fit of S2, on one thread, that comes after the draws.
pub(crate) fn output() {
    let (data, folder) = (s2(1, 100), Path::new(env!("CARGO_TARGET_TMPDIR")).join("output"));
    for (name, analysis) in models() {
        let share = median(|| {
            let (fit, sampling) = timed(|| fit(&analysis.clone().threads(1), &data));
            let after = busy(|| {
                hdmed::spec::Results::from(vec![fit.clone()])
                    .save(&folder)
                    .expect("the results are written")
            });
            _ = std::fs::remove_dir_all(&folder);
            after / (sampling + after)
        });
        println!("  {name}: summaries and files take {:.0}%", 100.0 * share);
    }
}

/// The cost of an effective draw of the indirect effect in each family, over a binary one's.
pub(crate) fn families() {
    for (name, analysis) in models() {
        let cost = |family| {
            let of_seed = |seed| {
                let data =
                    Simulation::new(Scenario::S1).samples(5000).family(family).generate(seed);
                let analysis = analysis.clone().family(family).chains(2).draws(3000).threads(1);
                let (fit, seconds) = timed(|| fit(&analysis, &data.expect("the sizes are valid")));
                (seconds / diagnostics::ess_bulk(fit.nie().view()).unwrap_or(0.0)).ln()
            };
            ((1..=3).map(of_seed).sum::<f64>() / 3.0).exp()
        };
        let continuous = cost(Family::Gaussian);
        let others = Vec::from_iter(
            Family::ALL[1..]
                .iter()
                .map(|&family| format!("{family:?} {:.2}", cost(family) / continuous)),
        );
        println!(
            "  {name}: continuous {:.2} ms an effective draw; times that: {}",
            1e3 * continuous,
            others.join(", ")
        );
    }
}

pub(crate) fn threads() {
    let data = s2(1, 100);
    for (name, analysis) in models() {
        let [one, two] = [1, 2]
            .map(|threads| median(|| timed(|| fit(&analysis.clone().threads(threads), &data)).1));
        println!("  {name}: {one:.3} s on one thread, {two:.3} s on two; ratio {:.2}", one / two);
    }
}

/// The largest R-hat and the smallest bulk ESS of all that the convergence warning looks at.
fn worst(summary: &Summary) -> String {
    let effects = summary
        .effects()
        .chain(&summary.hyperparameters)
        .map(|effect| (&effect.name, effect.convergence));
    let pathways = summary
        .pathways
        .iter()
        .filter(|pathway| pathway.pip >= 0.05)
        .map(|pathway| (&pathway.id, pathway.convergence));
    let all: Vec<_> = effects
        .chain(pathways)
        .filter_map(|(name, c)| Some((name, c.rhat?, c.ess_bulk?)))
        .collect();
    let rhat = all.iter().map(|quantity| quantity.1).fold(0.0, f64::max);
    let slowest = all.iter().min_by(|a, b| a.2.total_cmp(&b.2)).expect("the direct effect varies");
    format!("largest R-hat {rhat:.4}, smallest ESS {:.0} ({})", slowest.2, slowest.0)
}

pub(crate) fn metabolome() {
    for (name, analysis) in models() {
        isolated("metabolome", name, || {
            let data = Simulation::new(Scenario::S2)
                .size(25_000, 2000)
                .samples(1000)
                .generate(1)
                .expect("the sizes are valid");
            let (summary, seconds) = timed(|| fit(&analysis, &data).summary());
            println!(
                "  {name}: {seconds:.1} s, {:.0} MB; {} pathways selected; {}",
                peak_megabytes(),
                summary.selected().count(),
                worst(&summary)
            );
        });
    }
}

/// The time of the study's checks, beside that of the default fit that holds them.
pub(crate) fn checks() {
    for (metabolites, pathways, samples) in
        [(265, 60, 100), (25_000, 2000, 1000), (250, 60, 100_000)]
    {
        let simulation = Simulation::new(Scenario::S2).size(metabolites, pathways).samples(samples);
        let mut data = simulation.generate(1).expect("the sizes are valid");
        let whole =
            timed(|| fit(&Analysis::new().outcome_model(hdmed::PlsModel::new()), &data).summary())
                .1;
        let checks = median(|| timed(|| data.study.check().expect("the study is valid")).1);
        println!(
            "  K = {metabolites}, n = {samples}: {checks:.4} s of {whole:.2} s, or {:.1}%",
            100.0 * checks / whole
        );
    }
}
