//! What a network is called, and which version it is, for a paper's methods.

use std::path::Path;

use hdmed_study::NetworkEdition;

/// A file says what it is near its start.
const HEAD: usize = 20_000;

/// What a file says of itself.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edition {
    /// A version or a date, in words that sort by age.
    pub(crate) version: Option<String>,
    pub(crate) name: Option<String>,
}

/// What follows `opening` near the start of the text, up to `end`.
pub(crate) fn after<'a>(text: &'a str, opening: &str, end: char) -> Option<&'a str> {
    let rest = text[..text.floor_char_boundary(HEAD)].split_once(opening)?.1;
    Some(rest.split_once(end)?.0.trim()).filter(|found| !found.is_empty() && found.len() <= 100)
}

/// A file or folder in words, by its latest file. A download of Human-GEM has the release in its file's name.
pub(crate) fn describe(path: &Path, files: Vec<(&Path, Edition)>) -> Option<NetworkEdition> {
    let release = files.iter().find_map(|(file, _)| {
        let rest = file.file_name()?.to_str()?.strip_prefix("Human-GEM-")?;
        rest.split_once(".xml").map(|(release, _)| NetworkEdition {
            name: "Human-GEM".to_owned(),
            version: Some(format!("version {release}")),
        })
    });
    let Edition { version, name } = files.into_iter().map(|own| own.1).max()?;
    let file = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
    Some(release.unwrap_or(NetworkEdition { name: name.unwrap_or(file.into_owned()), version }))
}
