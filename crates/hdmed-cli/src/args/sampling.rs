//! The flags for running chains.

use hdmed::{Analysis, Settings};

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Sampling")]
pub(crate) struct SamplingArgs {
    /// Chains [default: 4]
    #[arg(long, value_name = "N")]
    chains: Option<usize>,
    /// Iterations discarded at the start of each chain [default: 1000]
    #[arg(long, value_name = "N")]
    warmup: Option<usize>,
    /// Draws kept from each chain [default: 5000]
    #[arg(long, value_name = "N")]
    draws: Option<usize>,
    /// Seed [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Threads, which change no result [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
}

impl SamplingArgs {
    pub(crate) fn apply(&self, analysis: Analysis) -> Analysis {
        analysis.configure(|settings: &mut Settings| {
            settings.chains = self.chains.unwrap_or(settings.chains);
            settings.warmup = self.warmup.unwrap_or(settings.warmup);
            settings.draws = self.draws.unwrap_or(settings.draws);
            settings.seed = self.seed.unwrap_or(settings.seed);
            settings.threads = self.threads;
        })
    }
}
