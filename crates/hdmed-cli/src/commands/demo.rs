//! `hdmed demo`

use std::path::PathBuf;

use hdmed::report::format;
use hdmed::sim::{Scenario, Simulation};
use hdmed::{Estimate, Family};

use super::{fit, simulate};
use crate::flags::{Flags, Takes};
use crate::{Result, print};
use hdmed::spec::Key;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Folder for the results; the simulated files go in its "input" folder
    #[arg(long, value_name = "DIR", default_value = "hdmed-demo")]
    out: PathBuf,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Takes for Args {
    fn takes(key: &Key) -> bool {
        key.topic == "Model"
    }
}

pub(crate) fn run(args: &Args) -> Result<String> {
    // Events tell less than measurements, so a binary study needs more people.
    let spec = args.flags.checked()?;
    let family = spec.family();
    let simulation = Simulation::new(Scenario::S2)
        .family(family)
        .samples(if family == Family::Binary { 500 } else { 100 });
    let (simulated, input) = (simulation.generate(1)?, args.out.join("input"));
    simulate::save(&simulated, &input)?;
    let spec = spec.with_all([
        ("samples", input.join("samples.csv").into()),
        ("metabolites", input.join("metabolites.csv").into()),
        ("network", input.join("network.tsv").into()),
        ("exposure", "exposure".into()),
        ("outcome", "outcome".into()),
        ("covariates", "covariate".into()),
        ("out", args.out.clone().into()),
    ])?;
    let spec =
        spec.with_all(simulated.study.extras().map(|(key, column)| (key, column.name().into())))?;
    let (results, text) = fit::fit(&spec, &args.out, print::Length::default())?;
    let summary = results.contrasts()[0].1;

    let truth = &simulated.truth;
    let row = |label: String, truth: f64, estimate: &Estimate| {
        vec![
            label,
            format::number(truth),
            format::number(estimate.mean),
            format::interval(estimate),
        ]
    };
    let overall = [
        ("direct", truth.nde, &summary.nde),
        ("indirect", truth.nie, &summary.nie),
        ("total", truth.te(), &summary.te),
    ];
    let overall =
        overall.map(|(label, truth, effect)| row(label.to_owned(), truth, &effect.estimate));
    let pathways = truth.pathways.iter().filter_map(|truth| {
        Some(row(
            format!("pathway {}", truth.id),
            truth.effect,
            &summary.pathway(&truth.id)?.effect,
        ))
    });
    let comparison = print::table(
        &["effect", "truth", "estimate", "95% interval"],
        overall.into_iter().chain(pathways),
    );
    Ok(format!(
        "A simulated study was written to {}.\n{text}\nBeside the truth:\n{comparison}",
        input.display()
    ))
}
