//! A spec as it is stored: TOML, or any format of serde's.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use hdmed_table::Frame;
use serde::de::{Error as _, IgnoredAny};
use serde::ser::{Error as _, SerializeMap};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use toml::Spanned;

use crate::building::NO_CURRENCY;
use crate::error::{Error, Mistake};
use crate::paths::seen_from;
use crate::results::SPEC_FILE;
use crate::rules::DECIDED_IF_OPEN;
use crate::spec::Spec;
use hdmed_options::ALL;
use hdmed_options::Key;
use hdmed_options::Value;

/// A new key or a changed meaning makes a new version, and every earlier one stays readable.
const VERSION: i128 = 4;
/// Keys that every fit has written, and that a spec written by hand hardly has all of.
const ALWAYS_WRITTEN: [&str; 6] =
    ["model", "family", "log2", "seed", "slab_variance", "cycle_removal"];
const VERSION_KEY: &str = "version";

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Plain {
    Flag(bool),
    Integer(i64),
    Number(f64),
    Text(String),
    List(Vec<Plain>),
    #[serde(skip_serializing)]
    Other(IgnoredAny),
}

impl Plain {
    /// `None` for a table in memory.
    fn of(value: Value) -> Option<Self> {
        Some(match value {
            Value::Flag(flag) => Self::Flag(flag),
            // TOML has no room for the largest seeds.
            Value::Integer(number) => {
                number.try_into().map_or_else(|_| Self::Text(number.to_string()), Self::Integer)
            }
            Value::Number(number) => Self::Number(number),
            Value::Text(_) | Value::Path(_) => Self::Text(value.to_string()),
            Value::List(values) => {
                Self::List(values.into_iter().map(Self::of).collect::<Option<_>>()?)
            }
            _ => return None,
        })
    }

    fn value(self) -> Option<Value> {
        Some(match self {
            Self::Flag(flag) => flag.into(),
            Self::Integer(number) => number.into(),
            Self::Number(number) => number.into(),
            Self::Text(text) => text.into(),
            Self::List(values) => {
                Value::List(values.into_iter().map(Self::value).collect::<Option<_>>()?)
            }
            Self::Other(_) => return None,
        })
    }
}

fn in_memory(key: &Key) -> String {
    format!("# {} was given in memory; name its file to run this again.\n", key.name)
}

impl Spec {
    /// Reads a TOML file. Its paths are relative to the file.
    ///
    /// # Errors
    /// If it cannot be read, or as for [`from_toml`](Self::from_toml).
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let text = std::fs::read_to_string(path)
            .map_err(|cause| Error::Unreadable { path: path.to_owned(), cause })?;
        let spec = Self::from_toml(&text).map_err(|error| match error {
            Error::Mistakes { mistakes, .. } => {
                Error::Mistakes { path: Some(path.to_owned()), mistakes }
            }
            other => other,
        })?;
        let folder = path.parent().unwrap_or(Path::new(""));
        // Only a fit writes a version and this `out`, so the file began as its analysis.toml.
        let is_copy = spec.out.as_deref() == Some(Path::new("."))
            && !path.ends_with(SPEC_FILE)
            && text.parse::<toml::Table>().is_ok_and(|keys| keys.contains_key(VERSION_KEY));
        let spec = spec.with_paths(&|path| folder.join(path).components().collect());
        Ok(Self { copied_beside_results: is_copy.then(|| path.to_owned()), ..spec })
    }

    /// The same, with an empty table for each that was in memory, so that saving it again still asks for its file.
    pub(crate) fn read_as_saved(path: &Path) -> Result<Self, Error> {
        let text = std::fs::read_to_string(path).unwrap_or_default();
        let mut lost = Self::keys().iter().filter(|key| text.contains(&in_memory(key)));
        lost.try_fold(Self::read(path)?, |spec, key| spec.with(key.name, Frame::default()))
    }

    /// Reads TOML, in which any key may be left out. Without a `version` it is of the first.
    ///
    /// # Errors
    /// If it is not TOML or is of a later version, or if keys are unknown or have values of the wrong kind.
    /// The other keys' mistakes are then listed too.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        let line = |offset: usize| {
            Some(1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count())
        };
        let entries: BTreeMap<Spanned<String>, Plain> = toml::from_str(text).map_err(|error| {
            let mistake = Mistake::new("", format!("this is not TOML: {}", error.message()));
            Mistake { line: error.span().and_then(|span| line(span.start)), ..mistake }
        })?;
        let lines: BTreeMap<_, _> =
            entries.keys().map(|key| (key.get_ref().clone(), line(key.span().start))).collect();
        Self::of_entries(
            entries.into_iter().map(|(key, value)| (key.into_inner(), value)).collect(),
        )
        .map_err(|mut mistakes| {
            mistakes
                .iter_mut()
                .for_each(|mistake| mistake.line = lines.get(&mistake.key).copied().flatten());
            mistakes.sort_by_key(|mistake| mistake.line);
            Error::Mistakes { path: None, mistakes }
        })
    }

    /// The whole spec as TOML, with every default that does not depend on the data. A table in memory becomes a comment that asks for its file.
    pub fn to_toml(&self) -> String {
        let (mut text, mut topic) = (format!("{VERSION_KEY} = {VERSION}\n"), "");
        for (key, value) in self.entries() {
            if std::mem::replace(&mut topic, key.topic) != key.topic {
                text += &format!("\n# {topic}\n");
            }
            text += &match value.and_then(|value| toml::Value::try_from(value).ok()) {
                Some(value) => format!("{} = {value}\n", key.name),
                None => in_memory(key),
            };
        }
        text
    }

    /// The same, for a file in this folder.
    pub(crate) fn to_toml_in(&self, folder: &Path) -> String {
        self.clone().with_paths(&|path| seen_from(folder, path)).to_toml()
    }

    /// Each key that has a value and a meaning; and each that was set all the same, as its mistake must not be lost.
    fn entries(&self) -> impl Iterator<Item = (&'static Key, Option<Plain>)> {
        let keys = Self::keys()
            .iter()
            .filter(|key| self.has(key.name) || self.unmet_condition(key.name).is_none());
        // To write such a default would be to choose it.
        let keys = keys
            .filter(|key| self.given.contains(key.name) || !DECIDED_IF_OPEN.contains(&key.name));
        keys.filter_map(|key| Some((key, Plain::of(self.get(key.name)?))))
    }

    fn of_entries(mut entries: BTreeMap<String, Plain>) -> Result<Self, Vec<Mistake>> {
        let version = entries.remove(VERSION_KEY).map(Plain::value);
        // A fit of an earlier release decided nothing, so its record says so in today's keys.
        if matches!(version, Some(Some(Value::Integer(1..=2))))
            && ALWAYS_WRITTEN.iter().all(|key| entries.contains_key(*key))
        {
            for (key, value) in [
                ("accept", Plain::Text(ALL.to_owned())),
                ("linear", Plain::Text(ALL.to_owned())),
                ("no_winsorise", Plain::Flag(true)),
                ("impute", Plain::Text("simple".to_owned())),
            ] {
                entries.entry(key.to_owned()).or_insert(value);
            }
        }
        let fault = match version {
            None | Some(Some(Value::Integer(1..=VERSION))) => None,
            Some(Some(Value::Integer(version @ 1..))) => Some(format!(
                "the spec is of version {version}, and this hdmed reads only up to version {VERSION}; use a later hdmed"
            )),
            Some(_) => Some(format!("the version must be a whole number from 1 to {VERSION}")),
        };
        fault.map_or(Ok(()), |message| Err(vec![Mistake::new(VERSION_KEY, message)]))?;
        let (mut spec, defaults, mut mistakes) = (Self::default(), Self::default(), Vec::new());
        for (key, value) in entries {
            let nested = || {
                Mistake::new(
                    &key,
                    format!(
                        "'{key}' must be text, a number, true, false or a list; a spec has no sections"
                    ),
                )
            };
            mistakes.extend(
                value.value().ok_or_else(nested).and_then(|value| spec.give(&key, value)).err(),
            );
        }
        // A stored spec lists every default, and those must not stand in the way of a change of model.
        let is_chosen =
            |key: &&str| DECIDED_IF_OPEN.contains(key) || spec.get(key) != defaults.get(key);
        spec.given = spec.given.iter().copied().filter(is_chosen).collect();
        if mistakes.is_empty() { Ok(spec) } else { Err([mistakes, spec.mistakes()].concat()) }
    }

    fn with_paths(mut self, change: &dyn Fn(&Path) -> PathBuf) -> Self {
        fn changed(value: Value, change: &dyn Fn(&Path) -> PathBuf) -> Value {
            match value {
                Value::Path(path) => Value::Path(change(&path)),
                Value::List(values) => {
                    Value::List(values.into_iter().map(|value| changed(value, change)).collect())
                }
                other => other,
            }
        }
        let names_no_file = self.currency.as_deref() == Some(Path::new(NO_CURRENCY));
        for key in
            self.given.clone().into_iter().filter(|&key| !(key == "currency" && names_no_file))
        {
            _ = self.get(key).map(|value| self.give(key, changed(value, change)));
        }
        self
    }
}

/// Fails if a table is in memory.
impl Serialize for Spec {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(1 + self.entries().count()))?;
        map.serialize_entry(VERSION_KEY, &(VERSION as i64))?;
        for (key, value) in self.entries() {
            let in_memory = || {
                S::Error::custom(format_args!(
                    "`{}` is a table in memory, which a spec does not store",
                    key.name
                ))
            };
            map.serialize_entry(key.name, &value.ok_or_else(in_memory)?)?;
        }
        map.end()
    }
}

impl<'de> Deserialize<'de> for Spec {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let entries = BTreeMap::<String, Option<Plain>>::deserialize(deserializer)?;
        let entries = entries.into_iter().filter_map(|(key, value)| Some((key, value?)));
        Self::of_entries(entries.collect())
            .map_err(|mistakes| D::Error::custom(Error::Mistakes { path: None, mistakes }))
    }
}
