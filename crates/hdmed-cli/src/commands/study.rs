//! `hdmed study`

use std::path::PathBuf;

use hdmed::io::{read_scores, write_scores};
use hdmed::report::format;
use hdmed::sim::{
    Experiment, Oracle, Performance, ReplicateScore, Scenario, SimulatedDesign, Simulation,
};
use hdmed::{Analysis, Preparation};

use crate::flags::{Flags, Takes};
use crate::scenario::ScenarioArgs;
use crate::{Result, print, progress};
use hdmed::spec::{Error, Key, Spec};

const BY_MASS: &str = "Untargeted features";

const KEY: &str = "Key. A measure is a subject, and what is measured of it. For a grant, use `hdmed power`.
  nde, nie, te    the direct, indirect and total effects
  A to D, planted the pathways in which mediators were planted
  finding         credible sets of mediators; mediator: the true mediators, as members of one
  named           pathways named as an answer; or_rival: or given beside one, with the same mediators
  pathway         pathways with a route; driver, group: those that explain the data, and their groups
  psi, phi        metabolites that the exposure affects, and those that affect the outcome
  identity        uncertain identities; warning: the share of fits that gave each
  _tpr, _tnr      the share of the true that are found, and of the others that are not
  _false, _fdr    the number of false ones found, and their share of all found
  _coverage       the share of intervals that hold the truth; _detected: that exclude zero
  _bias, _rmse    the mean error and its root mean square; _width: that of the interval
";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// S1, S2, S3, S4, exposure-only, outcome-only, decoys, bystanders or correlated; or, planted in a metabolome, sparse, weak, single, scattered, broad, broad-null, hidden, confounded, unmatched or dense
    #[arg(long, value_name = "NAME", required_unless_present = "combine")]
    scenario: Option<Scenario>,
    /// Number of replicates
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..))]
    replicates: u32,
    /// Number of the first replicate, so that jobs can share a study
    #[arg(long, value_name = "N", default_value_t = 1)]
    first: u32,
    /// Tell the model which metabolites are selected
    #[arg(long)]
    oracle: bool,
    /// Tell the model that each metabolite's ID is right with this probability
    #[arg(long, value_name = "P", conflicts_with = "untargeted")]
    confidence: Option<f64>,
    /// With a scenario in a metabolome: late-entry, competing, case-control, matched-sets, crossover, groups or mixture
    #[arg(long, value_name = "NAME", conflicts_with_all = ["family", "log_normal"])]
    design: Option<SimulatedDesign>,
    /// Fit as if the study did not have that design
    #[arg(long, requires = "design")]
    ignore_design: bool,
    /// Save each replicate's scores to this new CSV file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Run nothing, and summarise these saved files together
    #[arg(long, value_name = "FILE", num_args = 1.., exclusive = true)]
    combine: Vec<PathBuf>,
    #[command(flatten)]
    data: ScenarioArgs,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Takes for Args {
    fn takes(key: &Key) -> bool {
        [BY_MASS, "Screening", "Model", "Sampling", "Findings"].contains(&key.topic)
            || ["linear", "no_winsorise", "accept"].contains(&key.name)
    }

    /// Hundreds of fits average away more Monte Carlo error than one fit can afford.
    fn defaults() -> Spec {
        let shorter = [("chains", 2), ("warmup", 500), ("draws", 2500)];
        Spec::new()
            .with_all(shorter.map(|(key, count)| (key, count.into())))
            .expect("these are counts")
    }
}

pub(crate) fn run(args: &Args) -> Result<String> {
    if let Some(out) = args.out.as_ref().filter(|out| out.exists()) {
        return Err(
            format!("{} exists already; move it or choose another name", out.display()).into()
        );
    }
    let (design, scores) = match args.scenario {
        Some(scenario) => simulate(args, scenario)?,
        None => read_scores(&args.combine)?,
    };
    if let Some(out) = &args.out {
        write_scores(out, &design, &scores)?;
    }
    let performance = Performance::new(&scores);
    let rows = performance.iter().map(|(measure, average)| {
        vec![
            measure.to_owned(),
            format!("{:.4}", average.mean),
            format::diagnostic(average.error, 4),
            average.replicates.to_string(),
        ]
    });
    let table = print::table(&["measure", "mean", "Monte Carlo error", "replicates"], rows);
    Ok(format!("{} of {design}\n\n{table}\n{KEY}", format::count(scores.len(), "replicate")))
}

fn simulate(args: &Args, scenario: Scenario) -> Result<(String, Vec<ReplicateScore>)> {
    let spec = args.flags.checked()?;
    let analysis = args
        .design
        .iter()
        .fold(spec.modelled(Analysis::new().step(Preparation::new())), |own, design| {
            own.family(design.family())
        });
    let options = spec.summary_options()?;
    let is_pls = spec.get("model") == Some("pls".into());
    let oracle = args.oracle.then_some(if is_pls { Oracle::Pls } else { Oracle::Slopes });
    let screen = spec.get("screen_on").zip(spec.get("screen_fdr"));
    let design = format!(
        "{scenario}, {}{}{}{}{}; {}{analysis}; selecting at {}; interval level {}",
        args.data.describe(scenario)?,
        args.design.map_or(String::new(), |design| format!(
            ", {design}{}",
            if args.ignore_design { " (ignored)" } else { "" }
        )),
        spec.mass_matching()
            .map_or(String::new(), |_| format!(", fitted by mass ({})", by_mass(&spec))),
        args.confidence.map_or(String::new(), |prior| format!(", confidence {prior}")),
        screen.map_or(String::new(), |(on, rate)| format!(", screened on {on} at {rate}")),
        if args.oracle { "oracle for " } else { "" },
        options.rule(),
        options.level()
    );
    let simulation = args.data.simulation(scenario, spec.untargeted.then_some(&*spec))?;
    let simulation = args.confidence.into_iter().fold(simulation, Simulation::confidence);
    let simulation = args
        .design
        .into_iter()
        .fold(simulation, |own, design| own.design(design, !args.ignore_design));
    let mut experiment = Experiment::new(simulation, analysis).summary_options(options);
    if args.design.is_none() && !args.oracle {
        // The data's family is known, as it is what was simulated.
        let spec = spec.clone().with("family", spec.get("family").unwrap_or("gaussian".into()))?;
        experiment = experiment.deciding(move |study, network| {
            spec.analysis_of(study, network).map_err(|error| match error {
                Error::Analysis { cause, .. } => cause,
                other => hdmed::Error::Failed(other.to_string()),
            })
        });
    }
    let (first, count) = (u64::from(args.first), u64::from(args.replicates));
    let bar = progress::bar("Replicates");
    progress::show(&bar, 0, count);
    Ok((
        design,
        oracle
            .into_iter()
            .fold(experiment, Experiment::oracle)
            .run(first..first + count, || bar.inc(1))?,
    ))
}

fn by_mass(spec: &Spec) -> String {
    let keys = Spec::keys().iter().filter(|key| key.topic == BY_MASS).skip(1);
    Vec::from_iter(keys.filter_map(|key| Some(format!("{} {}", key.name, spec.get(key.name)?))))
        .join(", ")
}
