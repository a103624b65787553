//! What a check would do about what it has found: decide, or ask.

use super::text::Text;
use super::warning::WarningKind;

/// One option of a spec, by its key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice {
    /// The key.
    pub key: &'static str,
    /// Its values, which are added to any that a list has. A switch has none, and is turned on.
    pub values: Vec<String>,
}

impl Choice {
    /// Turns a switch on.
    pub fn on(key: &'static str) -> Self {
        Self { key, values: Vec::new() }
    }

    /// Gives a key these values.
    pub fn of(key: &'static str, values: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { key, values: values.into_iter().map(Into::into).collect() }
    }
}

/// One thing that the data may mean, and the options that would fit it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    /// What is the case, as a clause: "the cases were chosen as cases".
    pub words: String,
    /// The options.
    pub choices: Vec<Choice>,
}

impl Reading {
    /// Takes both.
    pub fn new(words: impl Into<String>, choices: impl IntoIterator<Item = Choice>) -> Self {
        Self { words: words.into(), choices: choices.into_iter().collect() }
    }

    /// The reading under which the command is right as it stands.
    pub fn as_given(words: impl Into<String>, kind: WarningKind) -> Self {
        Self::new(words, [Choice::of("accept", [kind.name()])])
    }
}

/// The end of a check, unless the user has settled the matter. Only a spec acts on it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proposal {
    /// The name by which the user can overrule it.
    pub kind: WarningKind,
    /// Of a decision, what was seen and done, in one sentence. Of a question, what was seen and what is at stake.
    pub text: Text,
    /// What is to be done.
    pub end: End,
    /// Keys that settle the matter, if the user gave any of them.
    pub unless: &'static [&'static str],
}

/// What is to be done.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    /// Set these options: the data settle it, or they are harmless if they were not needed.
    Decide(Vec<Choice>),
    /// Stop: only the user knows which of these is so.
    Ask(Vec<Reading>),
}

impl Proposal {
    /// A decision.
    pub fn decide(
        kind: WarningKind,
        text: impl Into<Text>,
        choices: impl IntoIterator<Item = Choice>,
    ) -> Self {
        Self {
            kind,
            text: text.into(),
            end: End::Decide(choices.into_iter().collect()),
            unless: &[],
        }
    }

    /// A question.
    pub fn ask(
        kind: WarningKind,
        text: impl Into<Text>,
        readings: impl IntoIterator<Item = Reading>,
    ) -> Self {
        Self { kind, text: text.into(), end: End::Ask(readings.into_iter().collect()), unless: &[] }
    }

    /// Names the keys that settle it.
    #[must_use]
    pub fn unless(self, keys: &'static [&'static str]) -> Self {
        Self { unless: keys, ..self }
    }
}
