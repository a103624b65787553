//! The flag for the outcome's distribution.

use clap::ValueEnum;
use hdmed::Family;

#[derive(Clone, Copy, ValueEnum)]
enum Distribution {
    /// A continuous outcome
    Gaussian,
    /// Two values, the higher being the event; logistic regression
    Binary,
}

#[derive(clap::Args)]
pub(crate) struct FamilyArg {
    /// Distribution of the outcome
    #[arg(long, value_enum, default_value = "gaussian")]
    family: Distribution,
}

impl FamilyArg {
    pub(crate) fn get(&self) -> Family {
        match self.family {
            Distribution::Gaussian => Family::Gaussian,
            Distribution::Binary => Family::Binary,
        }
    }
}
