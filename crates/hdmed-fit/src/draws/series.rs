//! The quantities that have a value in every draw.

use serde::{Deserialize, Serialize};

/// An overall quantity, in the user's units and for the contrast. A fit holds those that its chains
/// recorded, and pools, checks and saves them alike, so a new one needs only its line here and in
/// [`ALL`](Self::ALL).
///
/// The names and their order are stored, so a new one goes last, in a new version of the format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Series {
    /// The direct effect as a difference in the outcome's mean, if the likelihood reports that.
    NdeDifference,
    /// The indirect effect likewise.
    NieDifference,
    /// The natural direct effect on the linear predictor.
    Nde,
    /// The natural indirect effect on the linear predictor.
    Nie,
    /// Its part through metabolites in pathways.
    NieInPathways,
    /// Its part through the other metabolites.
    NieOutsidePathways,
    /// Its part through no metabolite in particular.
    NieDiffuse,
    /// With an interaction, the pure indirect effect.
    NiePure,
    /// With an interaction, the controlled direct effect.
    Cde,
    /// With an interaction, half the change that the exposure makes in the variance of the mediators' composite.
    SpreadChange,
    /// The correlation of errors that would explain the indirect effect away.
    RhoAtZero,
    /// How fast that effect falls with the tangent of such a correlation.
    RhoSlope,
    /// The outcome's mean from which the differences start, with everyone at the reference.
    MeanAtReference,
    /// The direct effect as a difference in a second mean, if the likelihood reports that.
    NdeSecondDifference,
    /// The indirect effect likewise.
    NieSecondDifference,
}

impl Series {
    /// Every one, so that a chain can set room aside before it knows which it has.
    pub const ALL: [Self; 15] = {
        use Series::*;
        [
            NdeDifference,
            NieDifference,
            Nde,
            Nie,
            NieInPathways,
            NieOutsidePathways,
            NieDiffuse,
            NiePure,
            Cde,
            SpreadChange,
            RhoAtZero,
            RhoSlope,
            MeanAtReference,
            NdeSecondDifference,
            NieSecondDifference,
        ]
    };
    /// The parts of the indirect effect.
    pub const PARTS: [Self; 3] = [Self::NieInPathways, Self::NieOutsidePathways, Self::NieDiffuse];
    pub(crate) const DIFFERENCES: [Self; 2] = [Self::NdeDifference, Self::NieDifference];
    pub(crate) const SECOND_DIFFERENCES: [Self; 2] =
        [Self::NdeSecondDifference, Self::NieSecondDifference];
    pub(crate) const INTERACTION: [Self; 3] = [Self::NiePure, Self::Cde, Self::SpreadChange];
    pub(crate) const SENSITIVITY: [Self; 2] = [Self::RhoAtZero, Self::RhoSlope];
}
