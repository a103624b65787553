//! `hdmed power`

use std::ops::ControlFlow;
use std::path::PathBuf;

use hdmed::io::OutputFolder;
use hdmed::spec::{Key, Power};

use crate::flags::{Flags, Takes};
use crate::{Result, progress};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Numbers of people to try
    #[arg(long, value_name = "A,B", value_delimiter = ',', required = true)]
    sample_size: Vec<usize>,
    /// Folder for power.csv, the curve and a sentence for a grant
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Simulated studies of each size [default: 100]
    #[arg(long, value_name = "N")]
    replicates: Option<usize>,
    /// Number of mediators, three in a pathway [default: 6]
    #[arg(long, value_name = "N")]
    mediators: Option<usize>,
    /// Difference in each mediator between the exposure's two groups, in SD [default: 0.5]
    #[arg(long, value_name = "SD", allow_hyphen_values = true)]
    exposure_effect: Option<f64>,
    /// Odds, hazard or rate ratio for one SD of each mediator; or else its effect in the outcome's residual SD [default: 1.35, or else 0.3]
    #[arg(long, value_name = "SIZE", allow_hyphen_values = true)]
    outcome_effect: Option<f64>,
    /// Share of people who have a binary outcome, or whose time ends in the event [default: 0.2]
    #[arg(long, value_name = "P", visible_alias = "prevalence")]
    event_rate: Option<f64>,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Takes for Args {
    fn takes(key: &Key) -> bool {
        Power::takes(key)
    }
}

pub(crate) fn run(args: &Args) -> Result<String> {
    let mut power = Power::new(args.flags.spec()?, args.sample_size.clone());
    power.replicates = args.replicates.unwrap_or(power.replicates);
    power.mediators = args.mediators.unwrap_or(power.mediators);
    power.exposure_effect = args.exposure_effect.unwrap_or(power.exposure_effect);
    (power.outcome_effect, power.event_rate) = (args.outcome_effect, args.event_rate);
    // Trouble with the folder should show before the wait.
    drop(OutputFolder::for_power(&args.out)?);
    let bar = progress::bar("Replicates");
    let curve = power.run(move |done, total| {
        progress::show(&bar, done, total);
        ControlFlow::Continue(())
    })?;
    curve.save(&args.out)?;
    Ok(format!("{curve}\nThe table, the curve and the sentence are in {}.\n", args.out.display()))
}
