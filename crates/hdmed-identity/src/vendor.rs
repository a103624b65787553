//! Telling a vendor's numbers from the IDs that they resemble.

use std::path::Path;

use hdmed_files::Error;
use hdmed_study::{Notes, WarningKind};
use hdmed_table::quote;

use crate::annotations::Annotation;
use crate::identifier::{IdKind, bare_number, c_number, cannot_be_kegg};
use crate::index::Index;

/// How a table's headers may be read, which only all of them together can tell.
#[derive(Clone, Copy, Default)]
pub(crate) struct Keys {
    /// Whether those like `C00031` are a vendor's numbers.
    pub(crate) mimic_kegg: bool,
    pub(crate) numbers: Numbers,
}

/// What headers are that hold only a number, where no annotation says.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Numbers {
    #[default]
    NetworkIds,
    Chebi,
    Keys,
}

impl Keys {
    pub(crate) fn of(
        path: &Path,
        headers: &[&str],
        annotations: &[Annotation],
        index: &Index<'_>,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        let mimic = mimic_of_kegg(headers, annotations, index);
        if let Some(key) = mimic.map(quote) {
            let says_more = |own: &Annotation| {
                own.name.is_some() || !own.kinds.is_empty() || !own.network_ids.is_empty()
            };
            if !annotations.iter().any(says_more) {
                let message = format!(
                    "the metabolites' keys look like KEGG IDs, but many cannot be, such as {key}: they are probably a vendor's numbers. \
                     Give a table that says what each one is (`annotations`)"
                );
                return Err(Error::in_file(path, message));
            }
            notes.method(format!(
                "Keys such as {key} are a vendor's numbers, and were not read as KEGG IDs."
            ));
        }
        let unexplained =
            headers.iter().zip(annotations).filter(|(_, annotation)| !annotation.has_own_key);
        let numbers: Vec<_> = unexplained.filter_map(|(header, _)| bare_number(header)).collect();
        Ok(Self { mimic_kegg: mimic.is_some(), numbers: Numbers::of(&numbers, index, notes) })
    }
}

impl Numbers {
    /// A vendor's numbers hit a few IDs by chance, and a run of row numbers may hit many.
    fn of(numbers: &[u32], index: &Index<'_>, notes: &mut Notes) -> Self {
        let count = |is_known: &dyn Fn(&u32) -> bool| {
            numbers.iter().filter(|number| is_known(number)).count()
        };
        let own = count(&|number| index.member(&number.to_string()).is_some());
        let chebi = count(&|number| !index.by_id(&format!("CHEBI:{number}")).is_empty());
        let span =
            numbers.iter().max().zip(numbers.iter().min()).map_or(0, |(most, least)| most - least);
        let counts_rows = numbers.len() >= 5 && 4 * span as usize <= 5 * numbers.len();
        let (reading, what) = match (own, chebi) {
            _ if 5 * own >= 4 * numbers.len() => return Self::NetworkIds,
            (0, 0) => return Self::Keys,
            (1.., _) if !counts_rows => (Self::NetworkIds, "the network's own IDs"),
            (0, _) if !counts_rows && 5 * chebi >= numbers.len() => (Self::Chebi, "ChEBI IDs"),
            _ => (Self::Keys, "a vendor's keys, and not as IDs"),
        };
        let message = format!(
            "{} headers are bare numbers, and were read as {what}; {} of them are IDs in the network. A vendor's numbers can be so by \
             chance, and then match the wrong compounds. Say what they are in a table (`annotations`), or write them as CHEBI:17234.",
            numbers.len(),
            own.max(chebi)
        );
        notes.warn(WarningKind::DoubtfulMatch, message);
        reading
    }
}

/// A header that shows the table's C-numbers not to be KEGG's: one that KEGG could not have
/// issued, or that the annotations contradict, if such are common.
fn mimic_of_kegg<'h>(
    headers: &[&'h str],
    annotations: &[Annotation],
    index: &Index<'_>,
) -> Option<&'h str> {
    let keys =
        headers.iter().copied().zip(annotations).filter(|(header, _)| c_number(header).is_some());
    let contradicted = |key: &str, annotation: &Annotation| {
        let kegg: Vec<_> = annotation.ids.iter().filter(|id| id.0 == IdKind::Kegg).collect();
        !kegg.is_empty() && kegg.iter().all(|id| !id.1.eq_ignore_ascii_case(key))
    };
    let impossible = |key: &str| index.member(key).is_none() && cannot_be_kegg(key);
    let doubtful: Vec<_> = keys
        .clone()
        .filter(|(key, annotation)| impossible(key) || contradicted(key, annotation))
        .collect();
    // Acylcarnitines are called C0, C2 and so on, so short numbers alone prove nothing.
    (10 * doubtful.len() > keys.clone().count() && keys.clone().any(|(key, _)| key.len() == 6))
        .then(|| doubtful[0].0)
}
