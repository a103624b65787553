//! What a reader tells its caller along the way.

use std::path::Path;

use crate::text::some_of;

/// Something that belongs in the record of how a file was read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Remark {
    /// A file was read.
    Source {
        /// The path as it was given.
        path: String,
        /// The SHA-256 checksum of its bytes, in hexadecimal.
        sha256: String,
    },
    /// A choice was made, or a part of the file passed over.
    Step(String),
    /// A row above or below the table was passed over.
    RowPassedOver {
        /// The file.
        path: String,
        /// The row's number.
        row: usize,
        /// Its first cell, which may be a person's.
        cell: String,
    },
    /// A guess was made that may be wrong.
    Warning(String),
}

impl Remark {
    pub(crate) fn of_labels<'a>(path: &Path, columns: impl IntoIterator<Item = &'a str>) -> Self {
        let (path, columns) = (path.display(), some_of(columns));
        Self::Step(format!(
            "{path}: the codes of {columns} were read as their labels, with the lowest code as the reference."
        ))
    }

    pub(crate) fn of_duration(path: &Path, column: &str) -> Self {
        Self::Step(format!(
            "{}: the durations in {} were read as days.",
            path.display(),
            some_of([column])
        ))
    }
}

/// Receives each [`Remark`].
pub type Remarks<'a> = &'a mut dyn FnMut(Remark);
