//! Database IDs, each in one spelling.
//!
//! - A header that is a bare number is never read as an ID if the annotations say what the metabolite is. Otherwise it is
//!   read as the network's own ID, or as a ChEBI number if a fifth of such headers fit ChEBI. There is a warning unless four
//!   fifths of them are the network's own IDs. Bare numbers in a network file are taken as ChEBI's.

/// The databases whose IDs are understood, in order of trust.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum IdKind {
    /// KEGG compounds, glycans and drugs.
    Kegg,
    /// The Human Metabolome Database.
    Hmdb,
    /// Chemical Entities of Biological Interest.
    Chebi,
}

impl IdKind {
    /// Every kind.
    pub const ALL: [Self; 3] = [Self::Kegg, Self::Hmdb, Self::Chebi];

    /// Its name in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Kegg => "kegg",
            Self::Hmdb => "hmdb",
            Self::Chebi => "chebi",
        }
    }

    /// The ID in its usual spelling, if the text is one of this kind.
    pub fn parse(self, text: &str) -> Option<String> {
        let upper = text.trim().to_ascii_uppercase();
        let bare = |prefixes: &[&str]| {
            prefixes.iter().find_map(|prefix| upper.strip_prefix(prefix)).unwrap_or(&upper)
        };
        let number = |digits: &str| {
            digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse::<u32>().ok())?
        };
        match self {
            Self::Kegg => {
                let id = bare(&["CPD:", "GL:", "DR:", "KEGG:", "KEGG.COMPOUND:"]);
                id.strip_prefix(['C', 'G', 'D'])
                    .filter(|digits| digits.len() == 5)
                    .and_then(number)
                    .map(|_| id.to_owned())
            }
            Self::Hmdb => {
                let digits = upper.strip_prefix("HMDB")?.trim_start_matches([':', '_', ' ']);
                Some(format!("HMDB{:07}", number(digits.strip_prefix("HMDB").unwrap_or(digits))?))
            }
            Self::Chebi => {
                let digits = upper.strip_prefix("CHEBI")?.trim_start_matches([':', '_', '.', ' ']);
                Some(format!("CHEBI:{}", number(digits.strip_prefix("CHEBI:").unwrap_or(digits))?))
            }
        }
    }
}

pub(crate) fn parse(text: &str) -> Option<(IdKind, String)> {
    IdKind::ALL.into_iter().find_map(|kind| Some((kind, kind.parse(text)?)))
}

/// A database ID in its usual spelling; anything else as it is.
pub fn canonical(text: &str) -> String {
    parse(text).map_or_else(|| text.to_owned(), |(_, id)| id)
}

/// The IDs in a header, and what is left as a name: `C00041_Ala` and `Ala (C00041)` give both.
pub(crate) fn split_header(header: &str) -> (Vec<(IdKind, String)>, Option<&str>) {
    if let Some(id) = parse(header) {
        return (vec![id], None);
    }
    let is_gap = |letter: char| letter.is_whitespace() || "_;,|/".contains(letter);
    let (mut ids, mut rest) = (Vec::new(), header);
    while let Some((id, after)) = rest
        .split_once(is_gap)
        .or(Some((rest, "")))
        .and_then(|(word, after)| Some((parse(word)?, after)))
    {
        ids.push(id);
        rest = after.trim_start_matches(is_gap);
    }
    if let Some((name, id)) =
        rest.strip_suffix([')', ']']).and_then(|inside| inside.rsplit_once(['(', '[']))
        && let Some(id) = parse(id)
    {
        ids.push(id);
        rest = name.trim_end();
    }
    (ids, Some(rest).filter(|name| !name.is_empty()))
}

/// The number that a key is, if it is nothing else.
pub(crate) fn bare_number(key: &str) -> Option<u32> {
    key.bytes().all(|byte| byte.is_ascii_digit()).then(|| key.parse().ok())?
}

/// The number in a key such as `C00031` or `C1105`.
pub(crate) fn c_number(key: &str) -> Option<u32> {
    key.strip_prefix(['C', 'c'])?.parse().ok()
}

/// Whether a key looks like a KEGG compound ID but is not one: those have five digits, and end
/// well below 30000.
pub(crate) fn cannot_be_kegg(key: &str) -> bool {
    c_number(key).is_some_and(|number| key.len() != 6 || number >= 30_000)
}
