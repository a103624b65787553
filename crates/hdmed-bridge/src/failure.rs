//! Errors, sorted into the classes that R and Python give them.

use hdmed::spec::Value;

/// What a user would have to change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// An argument is unknown, of the wrong kind, or at odds with another.
    Argument,
    /// A table or a file could not be read or written.
    Input,
    /// The study could not be fitted.
    Analysis,
    /// The user must say what the data mean.
    Question,
    /// Nothing: the fault is hdmed's.
    Internal,
}

impl Cause {
    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Argument => "argument",
            Self::Input => "input",
            Self::Analysis => "analysis",
            Self::Question => "question",
            Self::Internal => "internal",
        }
    }
}

/// Why a task failed.
#[derive(Clone, Debug, PartialEq)]
pub struct Failure {
    /// Its class.
    pub cause: Cause,
    /// What is wrong, and how to mend it.
    pub message: String,
    /// For a question, each way to answer it: when it is right, and its arguments.
    pub answers: Vec<(String, Vec<(&'static str, Value)>)>,
}

impl Failure {
    /// A failure of this class.
    pub fn new(cause: Cause, message: impl ToString) -> Self {
        Self { cause, message: message.to_string(), answers: Vec::new() }
    }
}

impl From<hdmed::spec::Error> for Failure {
    fn from(mut error: hdmed::spec::Error) -> Self {
        use hdmed::spec::Error::{AfterDecisions, Analysis, Mistakes, Questions};
        match &mut error {
            Mistakes { mistakes, .. } => {
                for mistake in mistakes {
                    if let Some(nearest) = mistake.nearest {
                        mistake.message = format!(
                            "there is no argument '{}'; the nearest is '{nearest}'",
                            mistake.key
                        );
                    }
                }
                Self::new(Cause::Argument, error)
            }
            Analysis { .. } => Self::new(Cause::Analysis, error),
            Questions(questions) => {
                let answer = |answer: hdmed::spec::Answer| (answer.condition(), answer.options);
                let answers =
                    std::mem::take(&mut questions.answers).into_iter().map(answer).collect();
                Self { answers, ..Self::new(Cause::Question, error) }
            }
            AfterDecisions { cause, .. } if matches!(**cause, Analysis { .. }) => {
                Self::new(Cause::Analysis, error)
            }
            _ => Self::new(Cause::Input, error),
        }
    }
}

impl From<hdmed::io::Error> for Failure {
    fn from(error: hdmed::io::Error) -> Self {
        Self::new(Cause::Input, error)
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self::new(Cause::Input, format!("a temporary folder could not be used: {error}"))
    }
}
