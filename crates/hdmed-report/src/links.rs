//! Links to public databases. An address is made only of an ID that has its database's exact form.

use maud::{Markup, html};

/// Each database's name, the start of its IDs, their numbers of digits, and the start of its addresses.
const DATABASES: [(&str, &str, std::ops::RangeInclusive<usize>, &str); 3] = [
    ("KEGG", "C", 5..=5, "https://www.kegg.jp/entry/"),
    ("HMDB", "HMDB", 7..=7, "https://hmdb.ca/metabolites/"),
    ("ChEBI", "CHEBI:", 1..=7, "https://www.ebi.ac.uk/chebi/"),
];

fn are_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A link for each database that has one of these IDs.
pub(crate) fn to_compound<'a>(ids: impl Iterator<Item = &'a str> + Clone) -> Markup {
    html! { @for (name, prefix, lengths, address) in DATABASES {
        @let is_its = |id: &&str| id.strip_prefix(prefix).is_some_and(|rest| lengths.contains(&rest.len()) && are_digits(rest));
        @if let Some(id) = ids.clone().find(is_its) { a href={ (address) (id) } { (name) } " " }
    } }
}

/// A pathway's name, as a link if its ID is KEGG's, such as `hsa00010`.
pub(crate) fn to_pathway(id: &str, name: &str) -> Markup {
    let id = id.strip_prefix("path:").unwrap_or(id);
    let number = id.trim_start_matches(|letter: char| letter.is_ascii_lowercase());
    let is_keggs =
        (2..=4).contains(&(id.len() - number.len())) && number.len() == 5 && are_digits(number);
    html! { @if is_keggs { a href={ "https://www.kegg.jp/pathway/" (id) } { (name) } } @else { (name) } }
}
