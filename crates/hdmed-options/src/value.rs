//! What a key can be set to.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hdmed_table::Frame;

/// The value of one key. Text serves for a path or a number too, a number for text, and one value for a
/// list of one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// On or off.
    Flag(bool),
    /// A whole number.
    Integer(i128),
    /// Any number.
    Number(f64),
    /// A name, or one of a key's choices.
    Text(String),
    /// A file or a folder.
    Path(PathBuf),
    /// A table in memory, in place of a file.
    Table(Arc<Frame>),
    /// Several values.
    List(Vec<Value>),
}

macro_rules! values_from {
    ($($from:ty => $variant:ident,)*) => {$(
        impl From<$from> for Value {
            fn from(value: $from) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

values_from! {
    bool => Flag,
    i32 => Integer,
    i64 => Integer,
    u64 => Integer,
    f64 => Number,
    &str => Text,
    String => Text,
    &Path => Path,
    PathBuf => Path,
    Frame => Table,
    Arc<Frame> => Table,
}

impl From<usize> for Value {
    fn from(value: usize) -> Self {
        Self::Integer(value as i128)
    }
}

impl<T: Into<Self>> From<Vec<T>> for Value {
    fn from(values: Vec<T>) -> Self {
        Self::List(values.into_iter().map(Into::into).collect())
    }
}

impl<T: Into<Self>, const N: usize> From<[T; N]> for Value {
    fn from(values: [T; N]) -> Self {
        Vec::from(values).into()
    }
}

/// As it would be typed after a flag: a list has commas between its values.
impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(flag) => flag.fmt(formatter),
            Self::Integer(number) => number.fmt(formatter),
            Self::Number(number) => number.fmt(formatter),
            Self::Text(text) => text.fmt(formatter),
            Self::Path(path) => path.display().fmt(formatter),
            Self::Table(_) => formatter.write_str("a table in memory"),
            Self::List(values) => {
                Vec::from_iter(values.iter().map(Self::to_string)).join(",").fmt(formatter)
            }
        }
    }
}
