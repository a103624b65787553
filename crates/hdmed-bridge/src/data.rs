//! Values on their way between Rust and another language.

use std::path::PathBuf;

use hdmed::io::{Column, Frame};
use hdmed::spec::Value;

use crate::failure::{Cause, Failure};

/// Values by name, in order.
pub type Record = Vec<(String, Data)>;

/// A table's columns, with their names.
pub(crate) type NamedColumns = Vec<(String, Column)>;

/// An argument or a reply.
#[derive(Clone, Debug, PartialEq)]
pub enum Data {
    /// True or false.
    Flag(bool),
    /// A whole number.
    Integer(i128),
    /// Any number.
    Number(f64),
    /// A name, a path or a page.
    Text(String),
    /// A file's content.
    Bytes(Vec<u8>),
    /// A data frame. A last column `.row` holds its row labels, or `.position` its automatic row numbers.
    Table(NamedColumns),
    /// Several values.
    List(Vec<Data>),
    /// Values by name.
    Record(Record),
}

impl Data {
    pub(crate) fn record<'a>(fields: impl IntoIterator<Item = (&'a str, Self)>) -> Self {
        Self::Record(fields.into_iter().map(|(name, own)| (name.to_owned(), own)).collect())
    }

    /// Each value of a list, or the one value.
    pub(crate) fn each_mut(&mut self) -> &mut [Self] {
        match self {
            Self::List(values) => values,
            one => std::slice::from_mut(one),
        }
    }

    /// The metabolites, whose first table in memory is the first of these assays.
    pub(crate) fn into_assay(self, assays: &[String]) -> Result<Value, Failure> {
        match self {
            Self::Table(columns) => Ok(Frame::new(columns)
                .map_err(hdmed::io::Error::from)?
                .among_assays(assays.to_vec())
                .into()),
            Self::List(tables) => {
                let first = tables.iter().position(|own| matches!(own, Self::Table(_)));
                let tables = tables.into_iter().enumerate().map(|(place, own)| {
                    own.into_assay(if Some(place) == first { assays } else { &[] })
                });
                Ok(Value::List(tables.collect::<Result<_, _>>()?))
            }
            other => other.into_value("metabolites"),
        }
    }

    pub(crate) fn into_value(self, key: &str) -> Result<Value, Failure> {
        Ok(match self {
            Self::Flag(flag) => flag.into(),
            Self::Integer(number) => Value::Integer(number),
            Self::Number(number) => number.into(),
            Self::Text(text) => text.into(),
            Self::Table(columns) => Frame::new(columns).map_err(hdmed::io::Error::from)?.into(),
            Self::List(values) => Value::List(
                values.into_iter().map(|own| own.into_value(key)).collect::<Result<_, _>>()?,
            ),
            Self::Bytes(_) | Self::Record(_) => {
                return Err(Failure::new(
                    Cause::Argument,
                    format!("`{key}` cannot take a value of this type"),
                ));
            }
        })
    }
}

impl Data {
    /// A list with a record for each of a failure's answers: its `condition`, and its `arguments`.
    pub fn of_answers(failure: &Failure) -> Self {
        let answer = |(condition, options): &(String, Vec<(&str, Value)>)| {
            let arguments =
                Self::record(options.iter().map(|(key, value)| (*key, Self::of_value(value))));
            Self::record([("condition", Self::Text(condition.clone())), ("arguments", arguments)])
        };
        Self::List(failure.answers.iter().map(answer).collect())
    }

    fn of_value(value: &Value) -> Self {
        match value {
            Value::Flag(flag) => Self::Flag(*flag),
            Value::List(values) => Self::List(values.iter().map(Self::of_value).collect()),
            other => Self::Text(other.to_string()),
        }
    }
}

impl From<Frame> for Data {
    fn from(frame: Frame) -> Self {
        Self::Table(frame.into_columns())
    }
}

/// The arguments that a task has not yet taken.
pub(crate) struct Arguments(pub(crate) Record);

impl Arguments {
    pub(crate) fn get(&self, name: &str) -> Option<&Data> {
        self.0.iter().find(|own| own.0 == name).map(|own| &own.1)
    }

    pub(crate) fn take(&mut self, name: &str) -> Option<Data> {
        let place = self.0.iter().position(|own| own.0 == name)?;
        Some(self.0.remove(place).1)
    }

    /// `what` says what it must be.
    pub(crate) fn parsed<T: std::str::FromStr>(
        &mut self,
        name: &str,
        what: &str,
    ) -> Result<Option<T>, Failure> {
        let Some(data) = self.take(name) else { return Ok(None) };
        let value = data.into_value(name)?;
        let parsed = value
            .to_string()
            .parse()
            .ok()
            .filter(|_| !matches!(value, Value::List(_) | Value::Table(_)));
        let refusal =
            || Failure::new(Cause::Argument, format!("`{name}` must be {what}, not {value}"));
        parsed.map(Some).ok_or_else(refusal)
    }

    pub(crate) fn required<T: std::str::FromStr>(
        &mut self,
        name: &str,
        what: &str,
    ) -> Result<T, Failure> {
        self.parsed(name, what)?
            .ok_or_else(|| Failure::new(Cause::Argument, format!("`{name}` is needed: {what}")))
    }

    pub(crate) fn folder(&mut self) -> Result<PathBuf, Failure> {
        self.required("folder", "the path of a folder")
    }
}
