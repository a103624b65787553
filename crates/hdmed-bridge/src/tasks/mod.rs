//! All that a package can ask for.

mod check;
mod fit;
mod keys;
mod networks;
mod power;
mod reply;
mod simulate;
mod stored;

use std::str::FromStr;
use std::sync::Arc;

use crate::data::{Arguments, Data};
use crate::failure::{Cause, Failure};
use crate::language::Language;
use crate::monitor::Monitor;

/// Something to do, with its arguments and its reply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    /// Takes the keys of a spec. Gives the records `tables` and `files`, the texts `brief` and `summary`, and the
    /// tables `warnings`, `overview` and `headline`.
    Fit,
    /// Takes the keys of a spec, and samples nothing. Gives the text `summary`, and the tables `matches`, `left_out` and `warnings`.
    Check,
    /// Takes a fit's `files` or a `folder`, and any keys of the summary. Gives what [`Fit`](Self::Fit) does.
    Load,
    /// Takes a fit's `files` and a `folder`.
    Save,
    /// Takes a fit's `files`, and gives the report's `html`.
    Report,
    /// Takes the fields of a `Power`, and the keys of its spec. Gives a `table`, and the texts `sentence`, `summary` and `figure`.
    Power,
    /// Takes a `scenario`, and any `seed`, `family` and `sample_size`. Gives the study's tables, and `truth`.
    Simulate,
    /// Takes `network`, and gives the tables `network`, `compounds` and `warnings`.
    ReadNetwork,
    /// Takes a `source`, and gives its `terms` of use.
    Terms,
    /// Takes a `source`, a `folder`, and any `organism`, `release` and `base_url`. Gives `warnings`.
    Fetch,
}

impl FromStr for Task {
    type Err = Failure;

    fn from_str(name: &str) -> Result<Self, Failure> {
        Ok(match name {
            "fit" => Self::Fit,
            "check" => Self::Check,
            "load" => Self::Load,
            "save" => Self::Save,
            "report" => Self::Report,
            "power" => Self::Power,
            "simulate" => Self::Simulate,
            "read_network" => Self::ReadNetwork,
            "terms" => Self::Terms,
            "fetch" => Self::Fetch,
            _ => return Err(Failure::new(Cause::Internal, format!("there is no task '{name}'"))),
        })
    }
}

impl Task {
    pub(crate) fn run(
        self,
        arguments: Arguments,
        language: Language,
        monitor: &Arc<Monitor>,
    ) -> Result<Data, Failure> {
        match self {
            Self::Fit => fit::fit(arguments, language, monitor),
            Self::Check => check::check(arguments, language),
            Self::Load => fit::load(arguments, language),
            Self::Save => stored::save(arguments, language),
            Self::Report => stored::report(arguments, language),
            Self::Power => power::power(arguments, monitor),
            Self::Simulate => simulate::simulate(arguments),
            Self::ReadNetwork => networks::read(arguments, language),
            Self::Terms => networks::terms(arguments),
            Self::Fetch => networks::fetch(arguments, monitor),
        }
    }
}
