//! The rules by which missing values are filled in.

/// What takes the place of a metabolite's missing values. One that is
/// [marked as below the limit](crate::Metabolite::mark_below_limit) never gets the median, but the
/// minimum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Imputation {
    /// Its conditional mean, by a regression that tells values below the limit of detection from those lost at random.
    #[default]
    Model,
    /// Half the minimum for abundances, the minimum for logarithms whose zeros are missing, and otherwise the median. Gaps that
    /// depend on the exposure count as below the limit.
    Simple,
    /// Half of its smallest value: for abundances that fell below the limit of detection.
    HalfMinimum,
    /// Its smallest value: for such abundances when they are already logged.
    Minimum,
    /// Its median: for changes, scores and values that are missing at random.
    Median,
    /// Nothing, so that a missing value is an error.
    Refuse,
}

impl Imputation {
    /// Which of a metabolite's values it fills gaps with, if any.
    pub fn in_words(self) -> Option<&'static str> {
        match self {
            Self::Model | Self::Simple | Self::Refuse => None,
            Self::Median => Some("median"),
            Self::Minimum => Some("minimum"),
            Self::HalfMinimum => Some("minimum, halved"),
        }
    }
}
