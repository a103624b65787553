//! The options that the R and Python packages document are the spec's keys.
//!
//! With `HDMED_REWRITE` set, these tests write the two lists anew.

use std::path::Path;

use hdmed::spec::{Key, Kind, Length, Spec, Value, respell};
use hdmed_bridge::Language;

fn assert_holds(file: &str, text: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates").join(file);
    if std::env::var_os("HDMED_REWRITE").is_some() {
        std::fs::write(&path, text).unwrap();
    }
    let is_current = std::fs::read_to_string(path).unwrap() == text;
    assert!(is_current, "{file} is out of date; run this test with HDMED_REWRITE=1");
}

/// The tables of samples and of metabolites are arguments of their own.
fn options() -> impl Iterator<Item = &'static Key> {
    Spec::keys().iter().filter(|key| !["samples", "metabolites"].contains(&key.name))
}

fn help(key: &Key, language: Language) -> String {
    let defaults = Spec::new();
    let default =
        defaults.get(key.name).filter(|_| key.kind != Kind::Flag).as_ref().map(Value::to_string);
    let mut help = respell(&key.help, language.spelling()).replace("repeat it to", "a list, to");
    if !key.choices.is_empty() {
        let choices = key.choices.iter().map(|own| format!("{:?}", own.0));
        help = help.replacen(
            " [default",
            &format!(" ({}) [default", Vec::from_iter(choices.clone()).join(", ")),
            1,
        );
        help.extend(
            (!help.contains(" [default"))
                .then(|| format!(" ({})", Vec::from_iter(choices).join(", "))),
        );
    }
    help.extend(default.filter(|own| !own.is_empty()).map(|own| format!(" [default: {own}]")));
    help
}

fn wrapped(text: &str, indent: &str) -> String {
    let mut lines = vec![String::new()];
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.is_empty() => *line += word,
            Some(line) if line.len() + word.len() < 86 => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join(&format!("\n{indent}"))
}

#[test]
fn python_documents_every_key() {
    let mut text =
        r#""""The options of `fit`. A test writes this file from the keys of the library's spec."""

import os
from collections.abc import Sequence
from typing import Any, TypeAlias, TypedDict

Path: TypeAlias = str | os.PathLike[str]
Table: TypeAlias = Path | Any
"""A path, or a data frame of any library."""


class Options(TypedDict, total=False):
    """Every option of `fit`. One that is left out, or is `None`, has its default.
"#
        .to_owned();
    let (mut fields, mut topic) = (String::new(), "");
    for key in options() {
        if std::mem::replace(&mut topic, key.topic) != key.topic {
            text += &format!("\n    {topic}\n    {}\n", "-".repeat(topic.len()));
        }
        text += &format!(
            "    {}\n        {}\n",
            key.name,
            wrapped(&help(key, Language::Python), "        ")
        );
        let one = match key.kind {
            Kind::Flag => "bool",
            Kind::Count => "int",
            Kind::Number => "float",
            Kind::Path => "Path",
            Kind::Table => "Table",
            // A level or a code may be a number.
            _ if key.choices.is_empty() => "str | float",
            _ => "str",
        };
        let all = match key.length {
            Length::One => one.to_owned(),
            Length::Two => format!("Sequence[{one}]"),
            _ => format!("{one} | Sequence[{one}]"),
        };
        fields += &format!("    {}: {all} | None\n", key.name);
    }
    assert_holds("hdmed-py/python/hdmed/_options.py", &format!("{text}    \"\"\"\n\n{fields}"));
}

#[test]
fn r_documents_every_key() {
    let mut text = r"% A test writes this file from the keys of the library's spec.
\name{hdmed-options}
\alias{hdmed-options}
\title{Every option of a fit}
\description{
Each is a named argument of \code{\link{hdmed}}. One that is left out, or is \code{NULL}, has its default.
Columns are named as strings, and a table is a data frame or a path.
}
"
    .to_owned();
    for topic in Vec::from_iter(options()).chunk_by(|a, b| a.topic == b.topic) {
        text += &format!("\\section{{{}}}{{\\describe{{\n", topic[0].topic);
        for key in topic {
            let help = help(key, Language::R).replace('%', "\\%");
            let parts = help.split('`').enumerate();
            let help: String = parts
                .map(
                    |(place, own)| {
                        if place % 2 == 1 { format!("\\code{{{own}}}") } else { own.to_owned() }
                    },
                )
                .collect();
            text += &format!("\\item{{\\code{{{}}}}}{{{}}}\n", key.name, wrapped(&help, "  "));
        }
        text += "}}\n";
    }
    assert_holds("hdmed-r/man/hdmed-options.Rd", &text);
}
