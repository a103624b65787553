//! The effects that each scenario plants.

use std::fmt;
use std::str::FromStr;

use hdmed_study::Error;

/// The number of active metabolites.
pub(crate) const ACTIVE: usize = 13;

/// The active metabolites of pathways A to D, numbered from one as in the paper's supplement.
pub(crate) const GROUPS: [&[usize]; 4] = [&[2, 13], &[5, 7, 12], &[4, 6, 9, 11], &[1, 3, 8, 10]];

/// The effects of the exposure on the metabolites, and theirs on the outcome. The first nine have
/// thirteen active metabolites in four pathways.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scenario {
    /// Small effects of one sign.
    S1,
    /// Large effects of one sign.
    S2,
    /// Large effects of mixed signs.
    S3,
    /// Effects of mixed sizes and signs.
    S4,
    /// The exposure moves the metabolites as in S2, but they do not affect the outcome.
    ExposureOnly,
    /// The metabolites affect the outcome as in S2, but the exposure does not move them.
    OutcomeOnly,
    /// S2, with about thirty more metabolites, filling seven other pathways, that respond to the
    /// exposure and do not affect the outcome.
    Decoys,
    /// S2, with two more members of each mediating pathway that respond to the exposure and do not
    /// affect the outcome.
    Bystanders,
    /// S2, with a third of all metabolites moved alike by the exposure, and their errors correlated at 0.8
    /// through one hidden factor. It is hard for a sampler, as many are proxies for a mediator.
    Correlated,
    /// In a metabolome: the exposure moves three members of each of two pathways by 0.8 standard
    /// deviations, and each has a slope of 0.3.
    Sparse,
    /// `Sparse`, and the exposure also has the signature of a real phenotype.
    Broad,
    /// That signature, and no mediator.
    BroadNull,
    /// `BroadNull`, with an unmeasured confounder of the outcome among the metabolome's leading components.
    Hidden,
    /// `Broad`, with that confounder.
    Confounded,
    /// The signature, of which six metabolites that are in no pathway mediate.
    Unmatched,
    /// The signature, all of which mediates by a little.
    Dense,
    /// `Sparse` with both links half as strong, so that few of the six can be found.
    Weak,
    /// `Sparse` with one mediator, which is in a pathway.
    Single,
    /// `Sparse` with six mediators that are in pathways, but no two in the same.
    Scattered,
}
impl Scenario {
    /// Every scenario.
    pub const ALL: &[Self] = &[
        Self::S1,
        Self::S2,
        Self::S3,
        Self::S4,
        Self::ExposureOnly,
        Self::OutcomeOnly,
        Self::Decoys,
        Self::Bystanders,
        Self::Correlated,
        Self::Sparse,
        Self::Broad,
        Self::BroadNull,
        Self::Hidden,
        Self::Confounded,
        Self::Unmatched,
        Self::Dense,
        Self::Weak,
        Self::Single,
        Self::Scattered,
    ];

    /// Whether it is planted in a [`Metabolome`](crate::Metabolome), not in independent metabolites.
    pub fn needs_metabolome(self) -> bool {
        matches!(
            self,
            Self::Sparse
                | Self::Broad
                | Self::BroadNull
                | Self::Hidden
                | Self::Confounded
                | Self::Unmatched
                | Self::Dense
                | Self::Weak
                | Self::Single
                | Self::Scattered
        )
    }

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::S1 => "S1",
            Self::S2 => "S2",
            Self::S3 => "S3",
            Self::S4 => "S4",
            Self::ExposureOnly => "exposure-only",
            Self::OutcomeOnly => "outcome-only",
            Self::Decoys => "decoys",
            Self::Correlated => "correlated",
            Self::Bystanders => "bystanders",
            Self::Sparse => "sparse",
            Self::Broad => "broad",
            Self::BroadNull => "broad-null",
            Self::Hidden => "hidden",
            Self::Confounded => "confounded",
            Self::Unmatched => "unmatched",
            Self::Dense => "dense",
            Self::Weak => "weak",
            Self::Single => "single",
            Self::Scattered => "scattered",
        }
    }

    /// The exposure's effect on each active metabolite, and each one's on the outcome for a
    /// standard deviation.
    pub(crate) fn effects(self) -> ([f64; ACTIVE], [f64; ACTIVE]) {
        let negative_at = |numbers: [usize; 3]| {
            std::array::from_fn(|k| if numbers.contains(&(k + 1)) { -0.7 } else { 0.7 })
        };
        match self {
            Self::S1 => ([-0.5; ACTIVE], [-0.3; ACTIVE]),
            Self::S2 | Self::Decoys | Self::Bystanders | Self::Correlated => {
                ([-0.7; ACTIVE], [-0.7; ACTIVE])
            }
            Self::S3 => (negative_at([5, 8, 9]), negative_at([7, 8, 13])),
            Self::S4 => (
                [-2.0, 1.5, 2.0, -0.7, 0.7, 1.5, 1.5, 1.5, 2.0, 2.0, -1.5, -0.7, -2.0],
                [2.0, 1.5, 2.0, -0.7, -0.7, 1.5, -1.5, 1.5, 2.0, 2.0, 1.5, 0.7, 2.0],
            ),
            Self::ExposureOnly => ([-0.7; ACTIVE], [0.0; ACTIVE]),
            Self::OutcomeOnly => ([0.0; ACTIVE], [-0.7; ACTIVE]),
            _ => ([0.0; ACTIVE], [0.0; ACTIVE]),
        }
    }
}

impl fmt::Display for Scenario {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Scenario {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL
            .iter()
            .copied()
            .find(|scenario| scenario.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| {
                let names: Vec<_> = Self::ALL.iter().map(|scenario| scenario.name()).collect();
                Error::InvalidSetting {
                    setting: "the scenario",
                    requirement: format!("one of {}", names.join(", ")),
                    value: name.to_owned(),
                }
            })
    }
}
