//! Errors that say where the trouble is.

use std::path::{Path, PathBuf};

use crate::text::quote;

/// Why a table could not be read.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The operating system refused.
    #[error("{}: {cause}", path.display())]
    Io {
        /// The file.
        path: PathBuf,
        /// The system's error.
        cause: std::io::Error,
    },
    /// The file's content is not what it should be.
    #[error("{}: {message}", Self::place(path, *row, column.as_deref()))]
    Content {
        /// The file.
        path: PathBuf,
        /// The row or line in the file, counted from one.
        row: Option<usize>,
        /// The column's header.
        column: Option<String>,
        /// What is wrong, and how to mend it.
        message: String,
    },
}

impl Error {
    /// A place in a file as messages give it, such as "samples.csv, row 3, column 'age'".
    pub fn place(path: &Path, row: Option<usize>, column: Option<&str>) -> String {
        let row = row.map_or(String::new(), |row| format!(", row {row}"));
        let column = column.map_or(String::new(), |column| format!(", column {}", quote(column)));
        format!("{}{row}{column}", path.display())
    }

    pub(crate) fn in_file(path: &Path, message: impl Into<String>) -> Self {
        Self::Content { path: path.to_owned(), row: None, column: None, message: message.into() }
    }

    pub(crate) fn in_row(path: &Path, row: usize, message: impl Into<String>) -> Self {
        let (path, message) = (path.to_owned(), message.into());
        Self::Content { path, row: Some(row), column: None, message }
    }
}
