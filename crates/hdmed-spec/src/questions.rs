//! What only the user can say, and the options for each thing that they might.

use std::fmt;

use hdmed_study::WarningKind;

use hdmed_options::Value;

/// All that must be answered before a fit.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Questions {
    /// Each one's kind, and what was seen.
    pub asked: Vec<(WarningKind, String)>,
    /// Each way to answer them all. None leaves a question open, or fails before sampling.
    pub answers: Vec<Answer>,
    /// Readings under which the study cannot be fitted, each with the reason.
    pub dead_ends: Vec<(Answer, String)>,
}

/// One reading of each question.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// What is the case, in clauses.
    pub readings: Vec<String>,
    /// The keys to set, each with its whole value.
    pub options: Vec<(&'static str, Value)>,
}

impl Questions {
    /// The questions, and then each answer as `command` writes it.
    pub fn told(&self, command: impl Fn(&Answer) -> String) -> String {
        let asked = self.asked.iter().map(|(kind, seen)| format!("\n\n{seen} [{}]", kind.name()));
        let answers = self
            .answers
            .iter()
            .map(|answer| format!("\n\n{}:\n  {}", answer.condition(), command(answer)));
        let dead_ends = self.dead_ends.iter().map(|(answer, reason)| {
            format!("\n\n{}, it cannot be fitted as it stands: {reason}", answer.condition())
        });
        asked.chain(dead_ends).chain(answers).fold(
            "only you can say what these data mean, so nothing was fitted.".to_owned(),
            |text, part| text + &part,
        )
    }
}

impl Answer {
    /// When it is the right one, as the start of a sentence.
    pub fn condition(&self) -> String {
        format!("If {}", self.readings.join(", and "))
    }
}

impl fmt::Display for Questions {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let option = |(key, value): &(&str, Value)| format!("`{key} = {value}`");
        formatter.write_str(
            &self.told(|answer| Vec::from_iter(answer.options.iter().map(option)).join(", ")),
        )
    }
}
