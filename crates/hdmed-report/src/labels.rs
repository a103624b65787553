//! Putting the user's labels in place of the columns' names.

use hdmed_fit::Run;

/// A column's label, or else its name.
pub(crate) fn of<'a>(run: &'a Run, column: &'a str) -> &'a str {
    run.labels.get(column).map_or(column, String::as_str)
}

/// The run as it is told.
pub(crate) fn relabelled(mut run: Run) -> Run {
    let labelled = run.clone();
    let follows_no_value = |before: &str, _: &str| {
        before.is_empty() || ["of ", "where "].iter().any(|end| before.ends_with(end))
    };
    run.contrast.description = replace(&labelled, &run.contrast.description, follows_no_value);
    if let Some(descriptives) = &mut run.descriptives {
        let names = descriptives.variables.iter_mut().map(|own| &mut own.name);
        for name in names.chain(&mut descriptives.groups) {
            *name = replace(&labelled, name, |before, _| before.is_empty());
        }
    }
    run.exposure = of(&labelled, &labelled.exposure).to_owned();
    run.outcome = of(&labelled, &labelled.outcome).to_owned();
    run
}

/// A sentence with labels for the columns that cannot be taken for its own words, as `time` could.
pub(crate) fn in_sentence(run: &Run, sentence: &str) -> String {
    replace(run, sentence, |_, column| column.chars().skip(1).any(|letter| !letter.is_lowercase()))
}

/// `is_wanted` takes the text before a whole name, and the name.
fn replace(run: &Run, text: &str, is_wanted: impl Fn(&str, &str) -> bool) -> String {
    let is_in_name = |letter: char| letter.is_alphanumeric() || letter == '_';
    let (mut told, mut at) = (String::new(), 0);
    while let Some(letter) = text[at..].chars().next() {
        let (before, rest) = text.split_at(at);
        let starts_here = |(column, _): &(&String, &String)| {
            let is_whole =
                rest.strip_prefix(*column).is_some_and(|after| !after.starts_with(is_in_name));
            is_whole
                && !column.is_empty()
                && !before.ends_with(is_in_name)
                && is_wanted(before, column)
        };
        let found = run.labels.iter().rfind(starts_here);
        let (length, words) = found
            .map_or((letter.len_utf8(), &rest[..letter.len_utf8()]), |(column, label)| {
                (column.len(), label)
            });
        told += words;
        at += length;
    }
    told
}
