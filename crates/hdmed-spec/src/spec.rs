//! A spec: its options, which of them were given, and setting one by its name.

use std::sync::LazyLock;

use hdmed_likelihood::Family;
use hdmed_study::ExtraColumn;

use crate::error::{Error, Mistake};
use hdmed_options::Key;
use hdmed_options::Options;
use hdmed_options::Value;
use std::collections::BTreeSet;
use std::ops::Deref;
use std::path::PathBuf;

/// A whole analysis as plain data: its inputs, preparation, design, model, sampler and summary.
///
/// It starts with every default. [`set`](Self::set) its keys or [`read`](Self::read) them from
/// TOML, then [`run`](Self::run) it. Its serialised form is a flat map of its keys, with a `version`.
#[derive(Clone, Debug, Default)]
pub struct Spec {
    pub(crate) options: Options,
    /// The keys that were set on purpose.
    pub(crate) given: BTreeSet<&'static str>,
    /// The file that gave `out`, if it is a copy of a fit's spec that still points at that fit's folder.
    pub(crate) copied_beside_results: Option<PathBuf>,
}

/// Each key is a field, to read.
impl Deref for Spec {
    type Target = Options;

    fn deref(&self) -> &Options {
        &self.options
    }
}

/// The columns that families declare come after the outcome.
static KEYS: LazyLock<Vec<Key>> = LazyLock::new(|| {
    let mut keys = Options::declared();
    let after = keys.iter().position(|key| key.name == "outcome").map_or(0, |place| place + 1);
    let likelihoods = Family::ALL.iter().filter_map(|family| family.likelihood());
    for ExtraColumn { key: name, what, .. } in
        likelihoods.flat_map(|likelihood| likelihood.extra_columns()).rev()
    {
        if keys.iter().all(|key| key.name != name) {
            let help = format!("With {}, {what}", families_with(name));
            keys.insert(after, Key::of_column(name, help));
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

    /// A key's value, which is its default unless it was set. `None` if it has neither.
    pub fn get(&self, key: &str) -> Option<Value> {
        self.options.get(key)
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
        self.options.assign(name, Some(value)).map_err(|(requirement, value)| match value {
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
        _ = self.options.assign(key, None);
    }

    /// Takes another spec's value of a key.
    pub(crate) fn copy(&mut self, key: &'static str, other: &Self) {
        self.given.insert(key);
        self.copied_beside_results.take_if(|_| key == "out");
        _ = self.options.assign(key, other.get(key));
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
