//! Errors that say where the trouble is.

use std::path::{Path, PathBuf};

/// Why a file could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The operating system refused.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// The system's error.
        cause: std::io::Error,
    },
    /// A file's content is not what it should be.
    #[error("{}: {message}", hdmed_table::Error::place(path, *row, column.as_deref()))]
    #[non_exhaustive]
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
    /// A download failed.
    #[error("{url}: {message}")]
    #[non_exhaustive]
    Download {
        /// What was asked for.
        url: String,
        /// What went wrong, and what to do.
        message: String,
    },
    /// The files were read, but do not make a valid study.
    #[error(transparent)]
    Study(#[from] hdmed_study::Error),
}

impl Error {
    /// A download that failed.
    pub fn download(url: String, message: String) -> Self {
        Self::Download { url, message }
    }

    /// Makes the error for a file that the system could not read or write.
    pub fn io(path: &Path) -> impl Fn(std::io::Error) -> Self {
        move |cause| Self::Io { path: path.to_owned(), cause }
    }

    /// A fault of a whole file.
    pub fn in_file(path: &Path, message: impl Into<String>) -> Self {
        Self::Content { path: path.to_owned(), row: None, column: None, message: message.into() }
    }

    /// A fault in one row of a file.
    pub fn in_row(path: &Path, row: usize, message: impl Into<String>) -> Self {
        Self::Content {
            path: path.to_owned(),
            row: Some(row),
            column: None,
            message: message.into(),
        }
    }
}

impl From<hdmed_table::Error> for Error {
    fn from(error: hdmed_table::Error) -> Self {
        match error {
            hdmed_table::Error::Io { path, cause } => Self::Io { path, cause },
            hdmed_table::Error::Content { path, row, column, message } => {
                Self::Content { path, row, column, message }
            }
        }
    }
}
