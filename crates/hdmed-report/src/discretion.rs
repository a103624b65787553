//! Keeping samples' IDs, single people's values and absolute paths out of a report, as reports are passed around.

use std::path::Path;

use hdmed_study::{Notes, Warning, WarningKind};

/// A mean is of at least so many samples, and a panel has at most so many means.
const FEWEST: usize = 5;
const MOST_MEANS: usize = 16;
/// Each quotation after one of these is of a sample's ID, as are those that it lists with them.
const BEFORE_IDS: [&str; 6] = [
    "sample ",
    "samples ",
    "samples, such as ",
    "QC samples are left out: ",
    "and the first is ",
    "the largest is that of ",
];

/// A file's name alone, if its path is absolute.
pub(crate) fn file(path: &str) -> &str {
    let own = Path::new(path);
    own.file_name()
        .and_then(|name| name.to_str())
        .filter(|_| own.has_root() || path.starts_with(".."))
        .unwrap_or(path)
}

/// Text that tells of no one.
pub(crate) fn text(text: &str, notes: &Notes) -> String {
    let mut text = notes
        .sources
        .iter()
        .fold(text.to_owned(), |text, own| text.replace(&own.path, file(&own.path)));
    if let Some((_, rest)) = text.split_once("' is very far from") {
        let place = text
            .split_once(", row ")
            .zip(text.split_once(", column ").and_then(|own| own.1.split_once(": ")));
        text = format!(
            "{}a value is very far from{rest}",
            place.map_or(String::new(), |((file, _), (column, _))| format!(
                "{file}, column {column}: "
            ))
        );
    }
    BEFORE_IDS.iter().fold(text, |text, lead| without_ids(&text, lead))
}

pub(crate) fn warning(warning: &Warning, notes: &Notes) -> String {
    let message = text(&warning.message, notes);
    match warning.kind {
        WarningKind::InfluentialSample => without_ids(&message, " on "),
        // How far off a value is would give it away.
        WarningKind::ExtremeValue => {
            let mut parts = Vec::from_iter(message.split(" SD from the others)")).into_iter();
            let last = parts.next_back();
            parts.map(|part| part.rsplit_once(" (").map_or(part, |own| own.0)).chain(last).collect()
        }
        _ => message,
    }
}

fn without_ids(text: &str, lead: &str) -> String {
    let (mut kept, mut rest, opening) = (String::new(), text, format!("{lead}'"));
    while let Some((before, after)) = rest.split_once(&opening) {
        kept += &format!("{before}{lead}[withheld]");
        rest = after;
        // An ID may hold an apostrophe, but not one before a gap.
        while let Some(end) = rest
            .match_indices('\'')
            .map(|own| own.0 + 1)
            .find(|&end| !rest[end..].starts_with(char::is_alphanumeric))
        {
            rest = &rest[end..];
            let Some(next) = rest.strip_prefix(", '").or(rest.strip_prefix(" and '")) else {
                break;
            };
            rest = next;
        }
    }
    kept + rest
}

/// The means of runs of points that are next to one another across, never across two levels of a two-level exposure.
pub(crate) fn means(points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let mut sorted = points.to_vec();
    sorted.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    let has_two_levels = sorted.chunk_by(|a, b| a[0] == b[0]).count() == 2;
    let size = FEWEST.max(points.len() / MOST_MEANS);
    let of_level = |own: &[[f64; 2]]| {
        let count = (own.len() / size).max(usize::from(own.len() >= FEWEST));
        let runs =
            (0..count).map(|run| &own[run * own.len() / count..(run + 1) * own.len() / count]);
        Vec::from_iter(runs.map(|run| {
            [0, 1].map(|axis| {
                run[0][axis]
                    + run.iter().map(|point| point[axis] - run[0][axis]).sum::<f64>()
                        / run.len() as f64
            })
        }))
    };
    sorted.chunk_by(|a, b| !has_two_levels || a[0] == b[0]).flat_map(of_level).collect()
}
