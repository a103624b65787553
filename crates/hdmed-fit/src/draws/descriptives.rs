//! The study's variables in each exposure group, as a paper's first table has them.

use serde::{Deserialize, Serialize};

/// The samples that were analysed, in two groups: the exposure's levels, or its lower and upper half.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Descriptives {
    /// The groups' names.
    pub groups: [String; 2],
    /// Their numbers of samples.
    pub samples: [usize; 2],
    /// Each variable as it was given, with no weights.
    pub variables: Vec<Described>,
}

/// One variable in the two groups.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Described {
    /// Its name, with the level that is counted if it has two.
    pub name: String,
    /// `None` for a group so small that its figures would tell of single people.
    pub groups: [Option<Statistic>; 2],
}

/// What is said of a variable in one group.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Statistic {
    /// The number of samples at the higher of two levels.
    Count(usize),
    /// The mean and the standard deviation.
    MeanAndSd([f64; 2]),
}
