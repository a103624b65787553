//! Listing the keys, and setting one by its name.

use std::sync::LazyLock;

use hdmed_likelihood::Family;
use hdmed_study::ExtraColumn;

use super::keys::Spec;
use crate::error::{Error, Mistake};
use crate::key::{Key, Kind, Length};
use crate::value::Value;

/// The columns that families declare come after the outcome.
static KEYS: LazyLock<Vec<Key>> = LazyLock::new(|| {
    let mut keys = Spec::declared();
    let after = keys.iter().position(|key| key.name == "outcome").map_or(0, |place| place + 1);
    let likelihoods = Family::ALL.iter().filter_map(|family| family.likelihood());
    for ExtraColumn { key: name, what, .. } in
        likelihoods.flat_map(|likelihood| likelihood.extra_columns()).rev()
    {
        if keys.iter().all(|key| key.name != name) {
            let help = format!("With {}, {what}", families_with(name));
            let (kind, length, choices) = (Kind::Text, Length::One, Vec::new());
            keys.insert(
                after,
                Key { name, topic: "Study", help, placeholder: "COL", kind, length, choices },
            );
        }
    }
    keys
});

/// The families that declare a column, as messages name them.
pub(crate) fn families_with(key: &str) -> String {
    let likelihoods = Family::ALL.iter().filter_map(|family| family.likelihood());
    let owners = likelihoods
        .filter(|likelihood| likelihood.extra_columns().iter().any(|column| column.key == key));
    Vec::from_iter(owners.map(|likelihood| format!("`family = {}`", likelihood.name())))
        .join(" or ")
}

impl Spec {
    /// Every default, and no inputs.
    pub fn new() -> Self {
        Self::default()
    }

    /// Every key, topic by topic.
    pub fn keys() -> &'static [Key] {
        &KEYS
    }

    /// Sets a key. Whether the value is in range, and suits the other keys, is left to [`check`](Self::check).
    ///
    /// # Errors
    /// If there is no such key, or the value is of the wrong kind.
    pub fn set(&mut self, key: &str, value: impl Into<Value>) -> Result<(), Error> {
        Ok(self.give(key, value.into())?)
    }

    /// The same, for a chain of calls.
    ///
    /// # Errors
    /// As for [`set`](Self::set).
    pub fn with(mut self, key: &str, value: impl Into<Value>) -> Result<Self, Error> {
        self.set(key, value).map(|()| self)
    }

    pub(crate) fn give(&mut self, key: &str, value: Value) -> Result<(), Mistake> {
        let name = KEYS.iter().find(|known| known.name == key).ok_or_else(|| unknown(key))?.name;
        self.assign(name, Some(value)).map_err(|(requirement, value)| match value {
            Value::Text(text) => Mistake::of_value(name, requirement, format_args!("'{text}'")),
            Value::List(_) => {
                Mistake::of_value(name, requirement, format_args!("the list [{value}]"))
            }
            _ => Mistake::of_value(name, requirement, value),
        })?;
        self.given.insert(name);
        self.copied_beside_results.take_if(|_| name == "out");
        Ok(())
    }

    pub(crate) fn reset(&mut self, key: &'static str) {
        self.given.remove(key);
        _ = self.assign(key, None);
    }

    /// Takes another spec's value of a key.
    pub(crate) fn copy(&mut self, key: &'static str, other: &Self) {
        self.given.insert(key);
        self.copied_beside_results.take_if(|_| key == "out");
        _ = self.assign(key, other.get(key));
    }

    /// Whether a key was set on purpose, and to something other than off or nothing.
    pub(crate) fn has(&self, key: &str) -> bool {
        let is_blank =
            |value: Value| value == Value::Flag(false) || value == Value::List(Vec::new());
        self.given.contains(key) && !self.get(key).is_none_or(is_blank)
    }
}

fn unknown(key: &str) -> Mistake {
    let plain = key.trim_start_matches('-').to_lowercase().replace(['-', '.', ' '], "_");
    let likeness = |known: &&Key| {
        strsim::jaro_winkler(known.name, &plain)
            + strsim::normalized_damerau_levenshtein(known.name, &plain)
    };
    let nearest =
        KEYS.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).map_or("", |key| key.name);
    let message = format!("there is no key '{key}'; the nearest is '{nearest}'");
    Mistake { nearest: Some(nearest), ..Mistake::new(key, message) }
}
