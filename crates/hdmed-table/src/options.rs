//! What a user can say about tables that do not speak for themselves.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::frame::Frame;

/// The mark between a number's whole and fractional parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// How to read tables. Each is needed only where a file is ambiguous.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableOptions {
    /// The encoding of text files, such as `shift_jis`. By default it is guessed.
    pub encoding: Option<String>,
    /// The decimal mark, for tables whose own numbers do not rule it out.
    pub decimal_mark: Option<DecimalMark>,
    /// More spellings of a missing value, such as `-999`. One such as `smoker=99` is for that column alone.
    pub missing: Vec<String>,
    /// Usual spellings of a missing value that are not one here, such as `NA` for North America.
    pub not_missing: Vec<String>,
    frames: Vec<(PathBuf, Arc<Frame>)>,
}

impl TableOptions {
    /// Gives a table in memory, which is read wherever `name` is given as a path. Messages call it by that name.
    #[must_use]
    pub fn with_frame(mut self, name: impl Into<PathBuf>, frame: impl Into<Arc<Frame>>) -> Self {
        self.frames.push((name.into(), frame.into()));
        self
    }

    /// Whether any encoding that it names exists.
    pub fn has_known_encoding(&self) -> bool {
        self.encoding
            .as_ref()
            .is_none_or(|label| encoding_rs::Encoding::for_label(label.as_bytes()).is_some())
    }

    /// Those of [`missing`](Self#structfield.missing) that name a column, as that name and the spelling.
    pub fn missing_by_column(&self) -> impl Iterator<Item = (&str, &str)> {
        let pairs = self.missing.iter().filter_map(|own| own.rsplit_once('='));
        pairs
            .filter(|(name, _)| name.contains(char::is_alphanumeric))
            .map(|(name, word)| (name.trim(), word.trim()))
    }

    /// The table in memory that has this name, if one has.
    pub fn frame(&self, name: &Path) -> Option<&Frame> {
        self.shared_frame(name).map(|frame| &**frame)
    }

    pub(crate) fn shared_frame(&self, name: &Path) -> Option<&Arc<Frame>> {
        self.frames.iter().rfind(|frame| frame.0 == name).map(|frame| &frame.1)
    }
}
