//! `hdmed simulate`

use std::path::{Path, PathBuf};

use hdmed::Family;
use hdmed::io::OutputFolder;
use hdmed::sim::{Scenario, Simulated};

use crate::Result;
use crate::flags::{Flags, Takes};
use crate::scenario::ScenarioArgs;
use hdmed::spec::Key;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// S1, S2, S3, S4, exposure-only, outcome-only, decoys, bystanders or correlated; or, planted in a metabolome, sparse, weak, broad, broad-null, hidden, confounded, unmatched or dense
    #[arg(long, value_name = "NAME")]
    scenario: Scenario,
    /// Seed
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Folder for the files
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    data: ScenarioArgs,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Takes for Args {
    fn takes(key: &Key) -> bool {
        key.name == "family"
    }
}

pub(crate) fn run(args: &Args) -> Result<String> {
    let family = args.flags.checked()?.family();
    OutputFolder::for_study(&args.out)?.spare(args.data.inputs())?;
    save(
        &args.data.simulation(args.scenario, None)?.family(family).generate(args.seed)?,
        &args.out,
    )?;
    let annotations = args.out.join("annotations.csv");
    let annotations = if annotations.exists() {
        format!(" --annotations {}", annotations.display())
    } else {
        String::new()
    };
    let out = args.out.display();
    let family = match family {
        Family::Binary => " --family binary --contrast 1,0",
        Family::Survival => " --family survival --event event --contrast 1,0",
        Family::Cox => " --family cox --event event --contrast 1,0",
        Family::Ordinal => " --family ordinal",
        Family::Count => " --family count",
        Family::StudentT => " --family student-t",
        _ => "",
    };
    let covariates = if args.scenario.needs_metabolome() { "" } else { " --covariates covariate" };
    Ok(format!(
        "The study and its true effects are in {out}. To fit it:\n  \
         hdmed fit --samples {out}/samples.csv --metabolites {out}/metabolites.csv --network {out}/network.tsv \
         --exposure exposure --outcome outcome{covariates}{annotations}{family} --out {out}/results\n"
    ))
}

pub(super) fn save(simulated: &Simulated, out: &Path) -> Result<()> {
    let mut folder = OutputFolder::for_study(out)?;
    folder.write_study(&simulated.study, &simulated.network)?;
    folder.write_truth(&simulated.truth)?;
    Ok(folder.commit()?)
}
