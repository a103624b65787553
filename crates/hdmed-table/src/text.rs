//! Comparing and showing text from files.

use std::borrow::Cow;
use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

/// Text in the form in which names are compared: lower case, with single spaces, no final full stop,
/// and one spelling for letters that Unicode has several of.
pub fn fold(text: &str) -> String {
    let text: Cow<'_, str> = if text.is_ascii() { text.into() } else { text.nfkc().collect() };
    let mut words = text.trim_end_matches('.').split_whitespace();
    let first = words.next().unwrap_or("").to_lowercase();
    words.fold(first, |folded, word| folded + " " + &word.to_lowercase())
}

/// Names that [`fold`] alike are one, under the first spelling. The shortest are left alone, since CO is not Co.
#[derive(Debug, Default)]
pub struct Spellings(HashMap<String, String>);

impl Spellings {
    /// The first spelling of this name that was seen.
    pub fn first(&mut self, name: &str) -> String {
        if name.len() <= 2 {
            name.to_owned()
        } else {
            self.0.entry(fold(name)).or_insert_with(|| name.to_owned()).clone()
        }
    }
}

/// As [`fold`], with `_` and `.` as spaces, to compare a header with the names that we know.
pub fn fold_header(header: &str) -> String {
    fold(&header.replace(['_', '.'], " "))
}

/// Text from a file, made short and safe to show in a terminal.
pub fn quote(text: &str) -> String {
    let shown: String = text
        .chars()
        .take(80)
        .map(|letter| if letter.is_control() { '\u{fffd}' } else { letter })
        .collect();
    format!("'{shown}{}'", if text.chars().nth(80).is_some() { "..." } else { "" })
}

/// The first few of some names, for a message.
pub fn some_of<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<_> = names.by_ref().take(6).map(quote).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// Trims spaces, and removes the wrappings by which spreadsheets are told that a cell is text.
pub(crate) fn clean(cell: &str) -> &str {
    if matches!(cell.as_bytes(), [b'-' | b'0'..=b'9', .., b'0'..=b'9']) {
        return cell;
    }
    let cell = cell.trim_matches(|letter: char| {
        letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{1a}')
    });
    let unwrapped =
        cell.strip_prefix("=\"").or(cell.strip_prefix('"')).and_then(|rest| rest.strip_suffix('"'));
    let guarded = cell.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@']));
    unwrapped.filter(|inside| !inside.contains('"')).or(guarded).unwrap_or(cell)
}
