//! The words of a note, with any person's data kept apart.

use std::fmt::{self, Display};
use std::ops::Deref;

use serde::{Deserialize, Serialize};

/// A report neither names nor tabulates a category of fewer people than this.
pub const FEWEST_NAMED: usize = 5;

/// Who reads a note.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    /// Someone who holds the data, and must be able to find a sample or a cell in them.
    Analyst,
    /// Whoever a report is passed to.
    Anyone,
}

impl Audience {
    /// A sample's ID or a person's value, or a mark in its place.
    pub fn personal(self, datum: impl Display) -> String {
        self.choose(datum, "[withheld]")
    }

    /// Words that a sentence can do without, and that hold such a datum.
    pub fn aside(self, words: impl Display) -> String {
        self.choose(words, "")
    }

    /// The name of a category that so many people are in.
    pub fn category(self, name: impl Display, people: usize) -> String {
        if people < FEWEST_NAMED { self.choose(name, "a rare category") } else { name.to_string() }
    }

    fn choose(self, for_analyst: impl Display, for_anyone: &str) -> String {
        match self {
            Self::Analyst => for_analyst.to_string(),
            Self::Anyone => for_anyone.to_owned(),
        }
    }
}

/// Words for the analyst, and the same for a report. As a `str` it is the analyst's.
///
/// A plain string converts into one that anyone may read. Build any that quotes a person with [`Text::quoting`].
///
/// ```
/// use hdmed_study::Text;
///
/// let text = Text::quoting(|audience| format!("Sample {} was thawed twice.", audience.personal("P17")));
/// assert_eq!(&*text, "Sample P17 was thawed twice.");
/// assert_eq!(&*text.shareable(), "Sample [withheld] was thawed twice.");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Text {
    for_anyone: String,
    /// Only if it differs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    for_analyst: Option<String>,
}

impl Text {
    /// Takes the words for each [`Audience`].
    pub fn new(for_anyone: impl Into<String>, for_analyst: impl Into<String>) -> Self {
        let (for_anyone, for_analyst) = (for_anyone.into(), for_analyst.into());
        Self { for_analyst: (for_analyst != for_anyone).then_some(for_analyst), for_anyone }
    }

    /// Has it written once for each [`Audience`].
    pub fn quoting(write: impl Fn(Audience) -> String) -> Self {
        Self::new(write(Audience::Anyone), write(Audience::Analyst))
    }

    /// The words for this audience.
    pub fn to(&self, audience: Audience) -> &str {
        let in_full = self.for_analyst.as_ref().filter(|_| audience == Audience::Analyst);
        in_full.unwrap_or(&self.for_anyone)
    }

    /// A copy without what only the analyst may read.
    #[must_use]
    pub fn shareable(&self) -> Self {
        self.for_anyone.as_str().into()
    }

    /// The same change to the words of both audiences.
    #[must_use]
    pub fn map(&self, change: impl Fn(&str) -> String) -> Self {
        Self::quoting(|audience| change(self.to(audience)))
    }
}

impl From<String> for Text {
    fn from(for_anyone: String) -> Self {
        Self { for_anyone, for_analyst: None }
    }
}

impl From<&str> for Text {
    fn from(for_anyone: &str) -> Self {
        for_anyone.to_owned().into()
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        self.to(Audience::Analyst)
    }
}

impl Display for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self)
    }
}
