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
    #[error("{}{}: {message}", path.display(), place(*row, column.as_deref()))]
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
    Study(#[from] hdmed_sampler::Error),
}

fn place(row: Option<usize>, column: Option<&str>) -> String {
    let row = row.map(|row| format!(", row {row}"));
    row.into_iter().chain(column.map(|column| format!(", column {}", quote(column)))).collect()
}

impl Error {
    pub(crate) fn io(path: &Path) -> impl Fn(std::io::Error) -> Self {
        move |cause| Self::Io { path: path.to_owned(), cause }
    }

    pub(crate) fn in_file(path: &Path, message: impl Into<String>) -> Self {
        Self::Content { path: path.to_owned(), row: None, column: None, message: message.into() }
    }

    pub(crate) fn in_row(path: &Path, row: usize, message: impl Into<String>) -> Self {
        Self::Content {
            path: path.to_owned(),
            row: Some(row),
            column: None,
            message: message.into(),
        }
    }
}

/// Text from a file, made short and safe to show in a terminal.
pub(crate) fn quote(text: &str) -> String {
    let shown: String = text
        .chars()
        .take(80)
        .map(|letter| if letter.is_control() { '\u{fffd}' } else { letter })
        .collect();
    format!("'{shown}{}'", if text.chars().nth(80).is_some() { "..." } else { "" })
}

/// The first few of some names, for a message.
pub(crate) fn some_of<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<_> = names.by_ref().take(6).map(quote).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
