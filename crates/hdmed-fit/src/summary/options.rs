//! The choices that turn draws into a summary.

use std::fmt;

use hdmed_diagnostics::bayesian_fdr_threshold;
use hdmed_study::Error;
use serde::{Deserialize, Serialize};

/// How inclusion probabilities become a list of findings.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SelectionRule {
    /// Select what has at least this probability.
    Threshold(f64),
    /// Select as much as possible with an expected share of false findings no higher than this.
    Fdr(f64),
}

impl SelectionRule {
    /// The probability from which a finding is selected by default.
    pub const DEFAULT_THRESHOLD: f64 = 0.5;

    /// The lowest probability that is selected; infinite if none can be.
    pub(super) fn threshold(self, probabilities: &[f64]) -> f64 {
        match self {
            Self::Threshold(threshold) => threshold,
            Self::Fdr(rate) => bayesian_fdr_threshold(probabilities, rate).unwrap_or(f64::INFINITY),
        }
    }
}

impl fmt::Display for SelectionRule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Threshold(threshold) => {
                write!(formatter, "an inclusion probability of at least {threshold}")
            }
            Self::Fdr(rate) => write!(formatter, "a Bayesian false discovery rate of {rate}"),
        }
    }
}

/// A selection rule and an interval level, both valid. The default is 0.5 and 95%.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct SummaryOptions {
    rule: SelectionRule,
    level: f64,
}

impl Default for SummaryOptions {
    fn default() -> Self {
        Self { rule: SelectionRule::Threshold(SelectionRule::DEFAULT_THRESHOLD), level: 0.95 }
    }
}

impl SummaryOptions {
    /// Takes a rule and the probability that each interval holds, such as 0.95.
    ///
    /// # Errors
    /// If a number is not between 0 and 1.
    pub fn new(rule: SelectionRule, level: f64) -> Result<Self, Error> {
        match rule {
            SelectionRule::Threshold(threshold) => {
                Error::require_probability("the threshold", threshold)?
            }
            SelectionRule::Fdr(rate) => {
                Error::require_probability("the false discovery rate", rate)?
            }
        }
        Error::require_probability("the interval level", level)?;
        Ok(Self { rule, level })
    }

    /// The selection rule.
    pub fn rule(&self) -> SelectionRule {
        self.rule
    }

    /// The probability that each interval holds.
    pub fn level(&self) -> f64 {
        self.level
    }
}
