//! What a front end is told of each key.

/// One option of an analysis: a key in TOML, a flag of the program, an argument in R or Python.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Key {
    /// Its name, in lower case with underscores.
    pub name: &'static str,
    /// The heading under which help lists it.
    pub topic: &'static str,
    /// What it means, with any default that depends on the data. Other keys are named as in messages.
    pub help: String,
    /// What stands for its value in help, such as `COL`; empty for a flag.
    pub placeholder: &'static str,
    /// The kind of each value.
    pub kind: Kind,
    /// How many values it takes.
    pub length: Length,
    /// The only texts that it takes, each with any help; empty if it takes any.
    pub choices: Vec<(String, String)>,
}

impl Key {
    /// The key of a column that a family declares.
    pub fn of_column(name: &'static str, help: String) -> Self {
        Self {
            name,
            topic: "Study",
            help,
            placeholder: "COL",
            kind: Kind::Text,
            length: Length::One,
            choices: Vec::new(),
        }
    }
}

/// The kinds of value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// On or off.
    Flag,
    /// A whole number, from zero up.
    Count,
    /// Any finite number.
    Number,
    /// A name, or one of the key's choices.
    Text,
    /// A file or a folder.
    Path,
    /// A path, or a table in memory.
    Table,
}

/// How many values a key takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Length {
    /// One.
    One,
    /// A list of two.
    Two,
    /// A list of any length.
    Any,
}
