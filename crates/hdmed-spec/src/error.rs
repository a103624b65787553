//! Why a spec could not be read or run.

use std::fmt;
use std::path::PathBuf;

use hdmed_study::Study;

use crate::questions::Questions;

/// Why a spec could not be read or run. A message names each option by its key; see [`respell`](crate::respell).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// All that is wrong with the spec itself.
    #[error("{}", list(path.as_ref(), mistakes))]
    #[non_exhaustive]
    Mistakes {
        /// The file, if they were found in reading one.
        path: Option<PathBuf>,
        /// At least one.
        mistakes: Vec<Mistake>,
    },
    /// The spec's own file could not be read.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Unreadable {
        /// The file.
        path: PathBuf,
        /// The system's error.
        cause: std::io::Error,
    },
    /// A table could not be read, or the results could not be written.
    #[error(transparent)]
    Files(#[from] hdmed_files::Error),
    /// Only the user can say what the data mean, so nothing was fitted.
    #[error("{0}")]
    Questions(Questions),
    /// The study could not be read or fitted under what was decided for it.
    #[error("{cause}. That was after these decisions: {decisions}")]
    #[non_exhaustive]
    AfterDecisions {
        /// What was decided, with the options that overrule it.
        decisions: String,
        /// What went wrong.
        cause: Box<Error>,
    },
    /// The study could not be fitted.
    #[error("{}{cause}", contrast.as_ref().map_or(String::new(), |contrast| format!("for {contrast}: ")))]
    #[non_exhaustive]
    Analysis {
        /// Which fit it was, in words, if there are several.
        contrast: Option<String>,
        /// What went wrong.
        cause: hdmed_study::Error,
    },
}

impl Error {
    /// Says in which of so many contrasts a fault is, if there are several.
    pub(crate) fn in_contrast(
        studies: &[Study],
        contrasts: usize,
    ) -> impl FnOnce(hdmed_study::Error) -> Self + use<> {
        let words = |study: &Study| match study.exposure().labels() {
            Some([reference, other]) if study.part().group.is_none() => {
                format!("'{other}' against '{reference}'")
            }
            _ => format!("'{}'", study.part().name()),
        };
        let contrast = studies.first().filter(|_| contrasts > 1).map(words);
        move |cause| Self::Analysis { contrast, cause }
    }

    /// Fails unless there are none.
    pub(crate) fn unless_none(mistakes: Vec<Mistake>) -> Result<(), Self> {
        if mistakes.is_empty() { Ok(()) } else { Err(Self::Mistakes { path: None, mistakes }) }
    }
}

impl From<hdmed_study::Error> for Error {
    fn from(cause: hdmed_study::Error) -> Self {
        Self::Analysis { contrast: None, cause }
    }
}

impl From<Mistake> for Error {
    fn from(mistake: Mistake) -> Self {
        Self::Mistakes { path: None, mistakes: vec![mistake] }
    }
}

fn list(path: Option<&PathBuf>, mistakes: &[Mistake]) -> String {
    let place = path.map_or(String::new(), |path| format!("{}: ", path.display()));
    match mistakes {
        [only] => format!("{place}{only}"),
        _ => {
            let lines: String = mistakes.iter().map(|mistake| format!("\n  {mistake}")).collect();
            format!("{place}there are {} mistakes:{lines}", mistakes.len())
        }
    }
}

/// One thing that is wrong with a spec.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mistake {
    /// The key as it was given; empty if the text is not TOML.
    pub key: String,
    /// Its line, counted from one, if the spec was read from TOML.
    pub line: Option<usize>,
    /// What is wrong, and how to mend it.
    pub message: String,
    /// If there is no such key, the one most like it.
    pub nearest: Option<&'static str>,
}

impl Mistake {
    pub(crate) fn new(key: &str, message: String) -> Self {
        Self { key: key.to_owned(), line: None, message, nearest: None }
    }

    pub(crate) fn of_value(
        key: &str,
        requirement: impl fmt::Display,
        value: impl fmt::Display,
    ) -> Self {
        Self::new(key, format!("`{key}` must be {requirement}, not {value}"))
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.line.map_or(Ok(()), |line| write!(formatter, "line {line}: "))?;
        formatter.write_str(&self.message)
    }
}
