//! The flags for screening metabolites before the fit.

use clap::ValueEnum;
use hdmed::{Analysis, Screen, ScreenOn};

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Target {
    Exposure,
    /// Uses the outcome twice
    Outcome,
    /// Both associations, as in the paper; uses the outcome twice
    Both,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Screening")]
pub(crate) struct ScreenArgs {
    /// Fit only the metabolites with a marginal association at this false discovery rate [default: fit all]
    #[arg(long, value_name = "Q")]
    screen_fdr: Option<f64>,
    /// The association that they need
    #[arg(long, value_enum, default_value = "exposure", requires = "screen_fdr")]
    screen_on: Target,
}

impl ScreenArgs {
    pub(crate) fn apply(&self, analysis: Analysis) -> Analysis {
        let on = match self.screen_on {
            Target::Exposure => ScreenOn::Exposure,
            Target::Outcome => ScreenOn::Outcome,
            Target::Both => ScreenOn::Both,
        };
        self.screen_fdr
            .into_iter()
            .fold(analysis, |analysis, fdr| analysis.step(Screen::new(fdr, on)))
    }

    pub(crate) fn describe(&self) -> String {
        self.screen_fdr.map_or(String::new(), |fdr| {
            format!(", screened on {:?} at {fdr}", self.screen_on).to_lowercase()
        })
    }
}
