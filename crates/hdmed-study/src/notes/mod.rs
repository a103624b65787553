//! The record of what was read, changed, left out and worth a warning.

mod earlier;
mod proposal;
mod settings;
mod text;
mod warning;

use std::borrow::Borrow;
use std::fmt;
use std::ops::Deref;

use serde::{Deserialize, Serialize};

pub use earlier::{EarlierFinding, KnownAs};
pub use proposal::{Choice, End, Proposal, Reading};
pub use settings::{DataSettings, NetworkEdition};
pub use text::{Audience, FEWEST_NAMED, Text};
pub use warning::{Warning, WarningKind};

/// What a reader of the results should know about how they were reached.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Notes {
    /// The files that were read.
    pub sources: Vec<Source>,
    /// The settings with which the files were read and the steps were run.
    #[serde(default)]
    pub settings: DataSettings,
    /// What was done to the data, in order.
    pub steps: Vec<Note>,
    /// How the metabolites were matched to the network's compounds.
    pub matches: Vec<Match>,
    /// What was left out.
    pub dropped: Vec<Dropped>,
    /// What may make the results misleading.
    pub warnings: Vec<Warning>,
    /// The findings of an earlier fit that this study tests.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub earlier_findings: Vec<EarlierFinding>,
    /// What the checks would decide or ask. A fit does not keep them.
    #[serde(skip)]
    pub proposals: Vec<Proposal>,
}

impl Notes {
    /// Adds a step that a paper's methods must tell of, as it changed what was fitted.
    pub fn method(&mut self, text: impl Into<Text>) {
        self.steps.push(Note::new(NoteKind::Method, text));
    }

    /// Adds a step of bookkeeping, such as which sheet was read.
    pub fn record(&mut self, text: impl Into<Text>) {
        self.steps.push(Note::new(NoteKind::Record, text));
    }

    /// Adds a warning. The message should say what to do about it.
    pub fn warn(&mut self, kind: WarningKind, message: impl Into<Text>) {
        self.warnings.push(Warning { kind, message: message.into() });
    }

    /// Whether there is a warning of this kind.
    pub fn has_warning(&self, kind: WarningKind) -> bool {
        self.warnings.iter().any(|warning| warning.kind == kind)
    }

    /// Records that something was left out.
    pub fn leave_out(&mut self, kind: DroppedKind, id: impl Into<String>, reason: impl Into<Text>) {
        self.dropped.push(Dropped { kind, id: id.into(), reason: reason.into() });
    }

    /// A copy that tells of no one person: it has no sample's ID, and every text as it is for [`Audience::Anyone`].
    #[must_use]
    pub fn shareable(&self) -> Self {
        let mut notes = self.clone();
        notes.texts_mut().for_each(|text| *text = text.shareable());
        let samples = notes.dropped.iter_mut().filter(|item| item.kind == DroppedKind::Sample);
        samples.for_each(|sample| sample.id.clear());
        notes
    }

    /// The words of every step, reason and warning.
    pub fn texts_mut(&mut self) -> impl Iterator<Item = &mut Text> {
        let steps = self.steps.iter_mut().map(|step| &mut step.text);
        let reasons = self.dropped.iter_mut().map(|item| &mut item.reason);
        steps.chain(reasons).chain(self.warnings.iter_mut().map(|warning| &mut warning.message))
    }

    /// Records a file that was read, with its SHA-256 checksum in hexadecimal.
    pub fn add_source(&mut self, path: impl Into<String>, sha256: impl Into<String>) {
        let source = Source { path: path.into(), sha256: sha256.into() };
        if !self.sources.contains(&source) {
            self.sources.push(source);
        }
    }
}

/// One thing that was done to the data.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Note {
    /// For a decision, the option that it set.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub key: Option<String>,
    /// Where it is told.
    pub kind: NoteKind,
    /// What was done, in sentences.
    pub text: Text,
}

/// The sorts of step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum NoteKind {
    /// Bookkeeping, or something that the methods paragraph tells in other words.
    Record,
    /// It belongs in a paper's methods.
    Method,
    /// A choice that hdmed made from the data. It belongs in the methods too.
    Decision,
    /// From a fit of format 5 or earlier, which says neither its sort nor whether it quotes a person.
    Unsorted,
}

impl Note {
    /// A step of this sort.
    pub fn new(kind: NoteKind, text: impl Into<Text>) -> Self {
        Self { key: None, kind, text: text.into() }
    }
}

impl Deref for Note {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

impl Borrow<str> for Note {
    fn borrow(&self) -> &str {
        &self.text
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(formatter)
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
    /// What agreed: `id`, `kegg`, `hmdb`, `chebi`, `name`, `class` or `mass`; `column`, for a place in the
    /// pathways of the table's own column; or `rival`, for what its other evidence says instead.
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
    /// Why. For [`Audience::Anyone`] it has none of the item's particulars, so that like reasons can be counted.
    pub reason: Text,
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
