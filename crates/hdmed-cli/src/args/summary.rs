//! The flags for turning draws into findings.

use hdmed::{Error, SelectionRule, SummaryOptions};

#[derive(clap::Args)]
#[command(next_help_heading = "Findings")]
pub(crate) struct SummaryArgs {
    /// Select pathways with at least this inclusion probability [default: 0.5]
    #[arg(long, value_name = "P")]
    threshold: Option<f64>,
    /// Select pathways by this Bayesian false discovery rate instead
    #[arg(long, value_name = "Q", conflicts_with = "threshold")]
    fdr: Option<f64>,
    /// Probability held by each interval [default: 0.95]
    #[arg(long, value_name = "P")]
    level: Option<f64>,
}

impl SummaryArgs {
    pub(crate) fn options(&self) -> Result<SummaryOptions, Error> {
        self.changing(SummaryOptions::default())
    }

    /// What is not given stays as it is in `default`.
    pub(crate) fn changing(&self, default: SummaryOptions) -> Result<SummaryOptions, Error> {
        let rule =
            self.fdr.map(SelectionRule::Fdr).or(self.threshold.map(SelectionRule::Threshold));
        SummaryOptions::new(rule.unwrap_or(default.rule()), self.level.unwrap_or(default.level()))
    }
}
