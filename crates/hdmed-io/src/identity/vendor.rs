//! Telling a vendor's numbers from the KEGG IDs that they resemble.

use super::annotations::Annotated;
use super::identifier::Kind;
use super::index::Index;

/// The number in a key such as `C00031` or `C1105`.
fn c_number(key: &str) -> Option<u32> {
    key.strip_prefix(['C', 'c'])?.parse().ok()
}

/// Whether a key looks like a KEGG compound ID but is not one: those have five digits, and end
/// well below 30000.
pub(super) fn cannot_be_kegg(key: &str) -> bool {
    c_number(key).is_some_and(|number| key.len() != 6 || number >= 30_000)
}

/// A header that shows the table's C-numbers not to be KEGG's: one that KEGG could not have
/// issued, or that the annotations contradict, if such are common.
pub(super) fn vendor_key<'h>(
    headers: &[&'h str],
    annotated: &Annotated,
    index: &Index<'_>,
) -> Option<&'h str> {
    let keys: Vec<_> =
        headers.iter().copied().filter(|header| c_number(header).is_some()).collect();
    let contradicted = |key: &str| {
        let ids = annotated.get(key).into_iter().flat_map(|annotation| &annotation.ids);
        let kegg: Vec<_> = ids.filter(|id| id.0 == Kind::Kegg).collect();
        !kegg.is_empty() && kegg.iter().all(|id| !id.1.eq_ignore_ascii_case(key))
    };
    let impossible = |key: &str| index.member(key).is_none() && cannot_be_kegg(key);
    let doubtful: Vec<_> =
        keys.iter().copied().filter(|key| impossible(key) || contradicted(key)).collect();
    // Acylcarnitines are called C0, C2 and so on, so short numbers alone prove nothing.
    (10 * doubtful.len() > keys.len() && keys.iter().any(|key| key.len() == 6)).then(|| doubtful[0])
}
