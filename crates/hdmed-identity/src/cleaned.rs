//! Undoing the name cleaners of R and Python, such as `make.names` and janitor's `clean_names`.
//!
//! They turn every space and mark into a dot or an underscore, and put an X before a first digit. That cannot be reversed, so a
//! known name is cleaned in the same way and the two are compared.

use std::collections::{BTreeSet, HashMap};

use crate::everyday;
use crate::names::{Form, loose};

/// A longer name is a description.
const MOST_WORDS: usize = 16;

/// Known names, by what a cleaner leaves of each.
#[derive(Default)]
pub(crate) struct Originals<'a>(HashMap<(Form, String), BTreeSet<&'a str>>);

fn words(name: &str) -> Vec<&str> {
    name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect()
}

/// The loose name of these words. Two numbers stay apart, so that `2,3` is not `23`.
fn skeleton(words: &[&str]) -> (Form, String) {
    let mut text = String::new();
    for word in words {
        if !text.is_empty() {
            let is_digit = |letter: char| letter.is_ascii_digit();
            text.push(if text.ends_with(is_digit) && word.starts_with(is_digit) {
                ','
            } else {
                ' '
            });
        }
        text.push_str(word);
    }
    loose(&text)
}

/// Whether a cleaner may have made this name.
pub(crate) fn is_cleaned(name: &str) -> bool {
    name.contains(['.', '_'])
        && name.chars().all(|letter| letter.is_alphanumeric() || letter == '.' || letter == '_')
}

impl<'a> Originals<'a> {
    /// Knows these names, and the everyday ones.
    pub(crate) fn new(names: impl Iterator<Item = &'a str>) -> Self {
        let mut originals = Self::default();
        for name in
            names.chain(everyday::COMPOUNDS.iter().flat_map(|own| own.names.iter().copied()))
        {
            originals.0.entry(skeleton(&words(name))).or_default().insert(name);
        }
        originals
    }

    /// What a cleaned name may have been.
    pub(crate) fn of(&self, name: &str) -> Vec<String> {
        let numbered =
            name.strip_prefix(['X', 'x']).filter(|rest| !rest.starts_with(char::is_alphabetic));
        let words = words(numbered.unwrap_or(name));
        let known = |words: &[&str]| self.0.get(&skeleton(words)).into_iter().flatten().copied();
        let whole = Vec::from_iter(known(&words).map(str::to_owned));
        if !whole.is_empty() || words.len() > MOST_WORDS {
            return whole;
        }
        // The last words may have been a bracket, with a chain such as `(18:2n6)` or another name of the same compound.
        for (before, inside) in (1..words.len()).map(|place| words.split_at(place)) {
            let is_chain = matches!(inside, [carbons, bonds] if carbons.parse::<u8>().is_ok() && bonds.starts_with(|first: char| first.is_ascii_digit()));
            let repeats = |name: &str| {
                let mut others = everyday::called(name).into_iter().flat_map(|own| &own.names);
                others.any(|other| known(inside).any(|own| own == *other))
            };
            let read = |name: &str| {
                if is_chain {
                    Some(format!("{name} ({})", inside.join(":")))
                } else {
                    repeats(name).then(|| name.to_owned())
                }
            };
            let found = Vec::from_iter(known(before).filter_map(read));
            if !found.is_empty() {
                return found;
            }
        }
        Vec::new()
    }
}
