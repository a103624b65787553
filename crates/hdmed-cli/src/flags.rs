//! A spec's keys as flags.

use std::marker::PhantomData;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use hdmed::spec::{Error, Key, Kind, Length, Spec, Value, respell};

/// Lists of cells, in which a minus sign, a space or nothing at all is part of a value.
const LITERAL: [&str; 2] = ["missing", "not_missing"];

/// A heading, a key, and its help in one short line.
pub(crate) type Brief = (&'static str, &'static str, &'static str);

/// Which keys a command takes.
pub(crate) trait Takes {
    /// If there are any, these flags come first, and `-h` shows no others.
    const BRIEF: &[Brief] = &[];

    fn takes(key: &Key) -> bool;

    /// What its flags change.
    fn defaults() -> Spec {
        Spec::new()
    }
}

/// The flags of the keys that `C` takes, with the values of those that were given.
pub(crate) struct Flags<C> {
    given: Vec<(&'static Key, Value)>,
    command: PhantomData<C>,
}

impl<C: Takes> Flags<C> {
    pub(crate) fn spec(&self) -> Result<Spec, Error> {
        C::defaults().with_all(self.given.iter().map(|(key, value)| (key.name, value.clone())))
    }

    /// The same, once it is seen to have no mistake but for inputs that it does not name.
    pub(crate) fn checked(&self) -> Result<Spec, Error> {
        let spec = self.spec()?;
        spec.check_options().map(|()| spec)
    }

    /// The flags that were given, with these options in their place or after them, for a shell.
    pub(crate) fn with_options(&self, options: &[(&str, Value)]) -> Vec<String> {
        let kept =
            self.given.iter().filter(|(key, _)| options.iter().all(|(name, _)| *name != key.name));
        let added = options.iter().filter_map(|(name, value)| {
            Some((Spec::keys().iter().find(|key| key.name == *name)?, value))
        });
        kept.map(|(key, value)| (*key, value))
            .chain(added)
            .flat_map(|(key, value)| written(key, value))
            .collect()
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.given.iter().any(|(key, _)| key.name == name)
    }

    pub(crate) fn has_any_of(&self, topic: &str) -> bool {
        self.given.iter().any(|(key, _)| key.topic == topic)
    }
}

/// How messages name an option here.
pub(crate) fn spelling(key: &str, value: Option<&str>) -> String {
    let (flag, gap) = (key.replace('_', "-"), if LITERAL.contains(&key) { '=' } else { ' ' });
    value.map_or_else(|| format!("--{flag}"), |value| format!("--{flag}{gap}{}", for_shell(value)))
}

/// One word of a POSIX shell.
pub(crate) fn for_shell(text: &str) -> String {
    let is_plain = !text.is_empty()
        && text.chars().all(|letter| letter.is_alphanumeric() || "_-+.,/=:@%".contains(letter));
    if is_plain { text.to_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

/// The flags that would give a key this value.
fn written(key: &Key, value: &Value) -> Vec<String> {
    let flag = |text: &str| match text.starts_with('-') && !LITERAL.contains(&key.name) {
        true => format!("{}={}", spelling(key.name, None), for_shell(text)),
        false => spelling(key.name, Some(text)),
    };
    let in_list = |value: &Value| {
        if key.length == Length::Any {
            value.to_string().replace(',', "\\,")
        } else {
            value.to_string()
        }
    };
    match (key.kind, value) {
        (Kind::Flag, _) => vec![spelling(key.name, None)],
        (Kind::Path | Kind::Table, Value::List(paths)) => {
            paths.iter().map(|path| flag(&path.to_string())).collect()
        }
        (_, Value::List(values)) => {
            vec![flag(&Vec::from_iter(values.iter().map(in_list)).join(","))]
        }
        _ => vec![flag(&value.to_string())],
    }
}

/// Splits lists at their commas, except those written `\,`.
fn split(lists: &[String]) -> Vec<String> {
    lists.join(",").replace("\\,", "\0").split(',').map(|item| item.replace('\0', ",")).collect()
}

/// The same, without spaces around a name or empty ones.
pub(crate) fn names(lists: &[String]) -> Vec<String> {
    split(lists).iter().map(|name| name.trim().to_owned()).filter(|name| !name.is_empty()).collect()
}

fn labels(text: &String) -> Vec<String> {
    let several = names(std::slice::from_ref(text));
    if several.iter().all(|own| own.contains('=')) {
        several
    } else {
        vec![text.replace("\\,", ",")]
    }
}

fn flag(key: &Key, defaults: &Spec) -> Arg {
    let mut help = respell(&key.help, spelling);
    if key.name == "covariates" {
        help += "; in any list, write a comma within a name as \\,";
    }
    let default =
        defaults.get(key.name).filter(|_| key.kind != Kind::Flag).map(|value| value.to_string());
    if let Some(text) = default.filter(|text| !text.is_empty() && key.name != "family") {
        help.truncate(help.find(" [default: ").unwrap_or(help.len()));
        help += &format!(" [default: {text}]");
    }
    let flag =
        Arg::new(key.name).long(key.name.replace('_', "-")).help(help).help_heading(key.topic);
    let choice = |(word, help): &(String, String)| {
        Some(help)
            .filter(|help| !help.is_empty())
            .into_iter()
            .fold(PossibleValue::new(word), PossibleValue::help)
    };
    let flag = match key.kind {
        Kind::Flag => return flag.action(ArgAction::SetTrue),
        Kind::Path | Kind::Table => flag.value_parser(value_parser!(PathBuf)),
        _ if !key.choices.is_empty() => flag
            .value_parser(PossibleValuesParser::new(key.choices.iter().map(choice)))
            .value_delimiter((key.length == Length::Any).then_some(',')),
        kind => flag.allow_hyphen_values(kind == Kind::Number || LITERAL.contains(&key.name)),
    };
    flag.value_name(key.placeholder).action(if key.length == Length::Any {
        ArgAction::Append
    } else {
        ArgAction::Set
    })
}

/// As clap lists them, which it would do in the short help too.
fn choices(flag: &Arg) -> String {
    let lines = flag.get_possible_values().into_iter().map(|choice| {
        format!(
            "\n- {}{}",
            choice.get_name(),
            choice.get_help().map_or(String::new(), |help| format!(": {help}"))
        )
    });
    Some(String::from_iter(lines))
        .filter(|lines| !lines.is_empty())
        .map_or(String::new(), |lines| format!("\n\nPossible values:{lines}"))
}

fn value(key: &Key, matches: &ArgMatches) -> Option<Value> {
    let mut values: Vec<Value> = match key.kind {
        Kind::Flag => return matches.get_flag(key.name).then_some(true.into()),
        Kind::Path | Kind::Table => {
            matches.get_many::<PathBuf>(key.name)?.map(|path| path.clone().into()).collect()
        }
        _ => {
            let texts: Vec<String> = matches.get_many(key.name)?.cloned().collect();
            match key.length {
                Length::One => texts.into_iter().map(Value::from).collect(),
                Length::Two => texts[0].splitn(2, ',').map(|text| text.trim().into()).collect(),
                _ if LITERAL.contains(&key.name) => {
                    split(&texts).into_iter().map(Value::from).collect()
                }
                // A label may hold commas, as in "Weight, kg".
                _ if key.name == "label" => {
                    texts.iter().flat_map(labels).map(Value::from).collect()
                }
                _ => names(&texts).into_iter().map(Value::from).collect(),
            }
        }
    };
    if key.length == Length::One { values.pop() } else { Some(values.into()) }
}

fn keys<C: Takes>() -> impl Iterator<Item = &'static Key> {
    Spec::keys().iter().filter(|key| C::takes(key))
}

impl<C: Takes> clap::Args for Flags<C> {
    fn augment_args(command: Command) -> Command {
        let defaults = C::defaults();
        let first = C::BRIEF.iter().filter_map(|&(heading, name, brief)| {
            let flag = flag(keys::<C>().find(|key| key.name == name)?, &defaults);
            let long = flag.get_help()?.to_string() + &choices(&flag);
            Some(flag.long_help(long).help(brief).help_heading(heading).hide_possible_values(true))
        });
        let others = keys::<C>().filter(|key| C::BRIEF.iter().all(|own| own.1 != key.name));
        command
            .args(first)
            .args(others.map(|key| flag(key, &defaults).hide_short_help(!C::BRIEF.is_empty())))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<C: Takes> clap::FromArgMatches for Flags<C> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = keys::<C>().filter_map(|key| Some((key, value(key, matches)?))).collect();
        Ok(Self { given, command: PhantomData })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
