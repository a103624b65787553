//! The record of what was read, changed, left out and worth a warning.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

/// What a reader of the results should know about how they were reached.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Notes {
    /// The files that were read.
    pub sources: Vec<Source>,
    /// The settings with which the files were read and the steps were run, by name.
    #[serde(default)]
    pub settings: BTreeMap<String, String>,
    /// What was done to the data, in order.
    pub steps: Vec<String>,
    /// How the metabolites were matched to the network's compounds.
    pub matches: Vec<Match>,
    /// What was left out.
    pub dropped: Vec<Dropped>,
    /// What may make the results misleading.
    pub warnings: Vec<Warning>,
}

impl Notes {
    /// Adds a warning. The message should say what to do about it.
    pub fn warn(&mut self, kind: WarningKind, message: impl Into<String>) {
        self.warnings.push(Warning { kind, message: message.into() });
    }

    /// Whether there is a warning of this kind.
    pub fn has_warning(&self, kind: WarningKind) -> bool {
        self.warnings.iter().any(|warning| warning.kind == kind)
    }

    /// Records that something was left out.
    pub fn leave_out(
        &mut self,
        kind: DroppedKind,
        id: impl Into<String>,
        reason: impl Into<String>,
    ) {
        self.dropped.push(Dropped { kind, id: id.into(), reason: reason.into() });
    }

    /// Records a setting of a reader or a step.
    pub fn add_setting(&mut self, name: &str, value: impl fmt::Display) {
        self.settings.insert(name.to_owned(), value.to_string());
    }

    /// Records a file that was read, with its SHA-256 checksum in hexadecimal.
    pub fn add_source(&mut self, path: impl Into<String>, sha256: impl Into<String>) {
        let source = Source { path: path.into(), sha256: sha256.into() };
        if !self.sources.contains(&source) {
            self.sources.push(source);
        }
    }
}

/// A file that was read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Source {
    /// The path as it was given.
    pub path: String,
    /// The SHA-256 checksum of its bytes, in hexadecimal.
    pub sha256: String,
}

/// One compound that a metabolite was matched to.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Match {
    /// The metabolite's ID.
    pub metabolite: String,
    /// The compound's ID in the network.
    pub compound: String,
    /// The compound's name, if the network gives one.
    pub name: Option<String>,
    /// What agreed: `id`, `kegg`, `hmdb`, `chebi`, `name`, `class` or `mass`; or `column`, for a place in the
    /// pathways of the table's own column.
    pub by: String,
    /// The metabolite's ID, name or m/z that agreed.
    pub evidence: String,
    /// For a match by mass, the adduct.
    pub adduct: Option<String>,
    /// For a match by mass, the observed m/z less the expected, in parts per million.
    pub ppm: Option<f64>,
    /// The other compounds that the metabolite's IDs or name point to, each as its name and ID.
    #[serde(default)]
    pub rivals: Vec<String>,
    /// The probability that the match is right, before any measurement is seen. A metabolite's matches by
    /// mass are alternatives; its others are right or wrong together.
    #[serde(default)]
    pub prior: Option<f64>,
    /// The posterior probability of the same, after a fit that let identities be uncertain.
    #[serde(default)]
    pub probability: Option<f64>,
}

/// Something that was left out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Dropped {
    /// What sort of thing it is.
    pub kind: DroppedKind,
    /// Its ID.
    pub id: String,
    /// Why.
    pub reason: String,
}

/// The sorts of thing that can be left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum DroppedKind {
    /// A sample.
    Sample,
    /// A metabolite or feature.
    Metabolite,
    /// A pathway.
    Pathway,
    /// A reaction.
    Reaction,
    /// A directed edge; the undirected graph keeps it.
    Edge,
}

impl fmt::Display for DroppedKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// Something that may make the results misleading.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Warning {
    /// The cause, for programs to match on.
    pub kind: WarningKind,
    /// The cause and the remedy, for people.
    pub message: String,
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
}

impl WarningKind {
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
