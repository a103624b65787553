//! The `hdmed` program: arguments, progress and printing.
//!
//! ```sh
//! hdmed demo --out results
//! ```

mod commands;
mod flags;
mod print;
mod progress;
mod scenario;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::Parser;
use commands::{check, demo, fetch, fit, network, power, report, simulate, study};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Bayesian pathway-guided mediation analysis: which metabolic pathways carry an exposure's
/// effect on an outcome, how much, and how sure can we be?
#[derive(Parser)]
#[command(name = "hdmed", version)]
enum Command {
    /// Simulate a study, fit it, and show the estimates beside the truth
    Demo(demo::Args),
    /// Fit a study; --help lists every option by topic
    #[command(before_help = fit::EXAMPLE, help_template = "{about}\n\n{before-help}{all-args}")]
    Fit(Box<fit::Args>),
    /// With the arguments of fit, show what would be decided, asked, matched and left out
    Check(Box<check::Args>),
    /// Redraw a fit's report and tables without sampling again
    ///
    /// The rule and the level stay as they were, unless they are given.
    Report(report::Args),
    /// Find the power of a planned study, from a pilot's metabolites or from none
    ///
    /// Each simulated study is fitted with 1 chain of 250 warm-up iterations and 600 draws, unless told otherwise.
    Power(Box<power::Args>),
    /// Write a simulated study as input files
    Simulate(simulate::Args),
    /// Fit many simulated studies, and report error rates, bias and coverage
    ///
    /// Each fit has 2 chains of 500 warm-up iterations and 2500 draws, unless told otherwise.
    Study(Box<study::Args>),
    /// Summarise a network, check a metabolite table against it, or export it
    Network(network::Args),
    /// Download a network
    Fetch(fetch::Args),
}

fn main() -> ExitCode {
    let text = match Command::parse() {
        Command::Demo(args) => demo::run(&args),
        Command::Fit(args) => fit::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Report(args) => report::run(&args),
        Command::Power(args) => power::run(&args),
        Command::Simulate(args) => simulate::run(&args),
        Command::Study(args) => study::run(&args),
        Command::Network(args) => network::run(&args),
        Command::Fetch(args) => fetch::run(&args),
    };
    let printed = text.and_then(|text| {
        match std::io::stdout().write_all(print::for_terminal(&text).as_bytes()) {
            // A reader such as `head` that has seen enough is no failure.
            Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(()),
        }
    });
    match printed {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {}", print::for_terminal(&error.to_string()));
            ExitCode::FAILURE
        }
    }
}
