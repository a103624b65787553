//! What may make the results misleading.

use std::fmt;

use serde::de::value::StrDeserializer;
use serde::{Deserialize, Serialize};

use super::text::Text;

/// Something that may make the results misleading.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Warning {
    /// The cause, for programs to match on.
    pub kind: WarningKind,
    /// The cause and the remedy, for people.
    pub message: Text,
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

/// The causes of warnings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum WarningKind {
    /// R-hat is above 1.01, or an effective sample size is below 100 a chain.
    NotConverged,
    /// The total effect may be zero, so the proportion mediated means little.
    UnstableProportion,
    /// A selected pathway's members pull in opposite directions, which the PLS model cannot follow.
    OpposedMembers,
    /// The fit was cancelled, and holds only the chains that had finished.
    Cancelled,
    /// An outcome with two values was fitted as continuous.
    TwoValuedOutcome,
    /// A binary outcome is too common for the product method's odds ratios.
    CommonOutcome,
    /// The contrast or the horizon lies outside the data, and some effect depends on where it is.
    Extrapolation,
    /// Something predicts a binary outcome perfectly, or an arm has no events.
    Separation,
    /// Metabolites were screened on the outcome.
    OutcomeUsedTwice,
    /// Few of the measured metabolites were found in the network.
    FewMatches,
    /// The metabolite values look like raw abundances.
    Unlogged,
    /// Something about an input file or its values.
    Input,
    /// Raised by a step or model from another crate.
    Other,
    /// Something that the model leaves out is associated with both the exposure and the outcome, so the
    /// pathways that it selects may only be proxies for that.
    StandIns,
    /// Most metabolites are strongly skewed.
    Skewed,
    /// One or two values rule a metabolite's variance.
    ExtremeValue,
    /// Whether a metabolite is missing depends on the exposure.
    MissingByExposure,
    /// A finding rests on one or two samples.
    InfluentialSample,
    /// A metabolite is nearly the outcome.
    CopiesOutcome,
    /// A metabolite is nearly a covariate, or the exposure.
    CopiesCovariate,
    /// Sort order seems to have made the wrong category the reference.
    ReferenceLevel,
    /// An exposure that may be numbered categories was fitted as a line.
    NumberedExposure,
    /// A covariate that may be numbered categories was fitted as a line.
    NumberedCovariate,
    /// Rows seem to repeat a person, or to come in clusters.
    RepeatedSamples,
    /// The sample looks as if cases were chosen on purpose.
    CaseControl,
    /// A metabolite's slope depends on the exposure, and the fit ignores that or its ratios show it.
    Interaction,
    /// A column that may be a phenotype was taken for a metabolite.
    SpareColumn,
    /// A binary or survival outcome has few events, or a count is nearly always zero.
    FewEvents,
    /// The outcome does not follow the family's distribution.
    PoorFit,
    /// Counts do not rise in proportion to their time at risk.
    Offset,
    /// A metabolite is in the model by assumption.
    Forced,
    /// The weights are so uneven, or the subjects so few, that the study holds little information.
    WeakDesign,
    /// Many samples were left out for a missing covariate.
    MissingCovariates,
    /// A metabolite may have been matched to the wrong compound, or was left unmatched for fear of that.
    DoubtfulMatch,
    /// The masses fit another ion mode better than the one given, or fit no better than chance.
    ChanceMatches,
    /// The model takes uncertain identities for certain.
    UncertainIdentity,
    /// The effect of a covariate or of the exposure is not the straight line that was fitted.
    CurvedEffect,
    /// A metabolite's effect on the outcome is not a straight line.
    CurvedSlope,
    /// The metabolites have a constant sum, or all move together with the exposure.
    SampleScale,
    /// The weights depend on a column that is no covariate.
    UnadjustedWeights,
    /// A covariate differs with the exposure, which may have caused it.
    MovedCovariate,
    /// An outcome of a few grades was fitted as a measurement.
    OrdinalOutcome,
    /// Two findings are one reaction apart, and one may only make up for the other's measurement error.
    MeasurementError,
    /// People seem to have come under observation late, or many had the event before they could.
    LateEntry,
    /// A metabolite's slope within subjects is not its slope between them.
    WithinAndBetween,
    /// A categorical covariate changes the exposure's effect on a metabolite that affects the outcome.
    EffectModifier,
    /// An outcome that looks like a time to an event was fitted as a measurement.
    TimeToEvent,
    /// An outcome that looks like a count.
    CountOutcome,
    /// The rows are several visits of each person.
    SeveralVisits,
    /// The outcome, or the baseline, seems to be of the wrong visit.
    OrderOfVisits,
    /// There is only one metabolite.
    OneMetabolite,
    /// A number or a phrase may stand for "no answer".
    MissingCode,
    /// A category of the exposure has too few people to be fitted.
    SmallArm,
    /// Zeros seem to stand for "not detected".
    NonDetects,
}

impl WarningKind {
    /// Its name in the manual and in `accept`, such as `case_control`.
    pub fn name(self) -> String {
        format!("{self:?}").chars().fold(String::new(), |name, letter| {
            let gap = if letter.is_uppercase() && !name.is_empty() { "_" } else { "" };
            format!("{name}{gap}{}", letter.to_ascii_lowercase())
        })
    }

    /// The kind of this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::deserialize(StrDeserializer::<serde::de::value::Error>::new(name)).ok()
    }

    /// Whether it only bears on how the results are read. The others can change the answer, and come first.
    pub fn is_note(self) -> bool {
        matches!(
            self,
            Self::UnstableProportion
                | Self::CommonOutcome
                | Self::FewMatches
                | Self::Forced
                | Self::DoubtfulMatch
                | Self::MeasurementError
        )
    }
}
