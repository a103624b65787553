//! KEGG's conventions for its maps, which several formats share.

use hdmed_study::{DroppedKind, Notes};

/// The ID in `hsa00010` or `path:hsa00010`, if the text is exactly such an ID.
pub(crate) fn kegg_map_id(text: &str) -> Option<&str> {
    let id = text.strip_prefix("path:").unwrap_or(text);
    let number = id.trim_start_matches(|letter: char| letter.is_ascii_lowercase());
    (number.len() == 5
        && (7..=9).contains(&id.len())
        && number.bytes().all(|byte| byte.is_ascii_digit()))
    .then_some(id)
}

/// The maps numbered 011xx repeat all the others.
pub(crate) fn is_global_map(id: &str) -> bool {
    kegg_map_id(id).is_some_and(|id| id[id.len() - 5..].starts_with("011"))
}

pub(crate) fn leave_out_if_global(id: &str, notes: &mut Notes) -> bool {
    let global = is_global_map(id);
    if global {
        notes.leave_out(DroppedKind::Pathway, id, "it is a global map, which repeats the others");
    }
    global
}

/// A KEGG title without its organism, as in "Purine metabolism - Homo sapiens (human)".
pub(crate) fn without_organism(title: &str) -> &str {
    title
        .rsplit_once(" - ")
        .filter(|(_, organism)| organism.ends_with(')'))
        .map_or(title, |(name, _)| name)
}
