//! What a format of network files provides.

use std::path::Path;

use hdmed_files::Error;
use hdmed_graph::Network;
use hdmed_study::Notes;
use hdmed_table::View;

use crate::edition::Edition;

/// Why a file that was read gave no pathway; `None` if it gave some.
pub(crate) type Barren = Option<&'static str>;

pub(crate) const ONLY_COMPOUNDS: Barren = Some("it only describes compounds");
pub(crate) const ONLY_INTERACTIONS: Barren = Some("it holds only undirected interactions");

/// The result of reading a file; `None` if it is in some other format.
pub(crate) type Reading = Option<Result<Barren, Error>>;

/// A format reads either a file's text or its table, and adds what it holds to the network.
pub(crate) trait Format {
    /// The endings by which its files are picked out of a folder.
    fn endings(&self) -> &[&str] {
        &[]
    }

    fn read_text(&self, _: &Path, _: &str, _: &mut Network, _: &mut Notes) -> Reading {
        None
    }

    /// What a file in this format says of itself; `None` if it is in another.
    fn edition(&self, _: &str) -> Option<Edition> {
        None
    }

    fn read_table(&self, _: View<'_>, _: &mut Network) -> Reading {
        None
    }
}

pub(crate) fn has_ending(path: &Path, endings: &[&str]) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    endings.iter().any(|ending| name.trim_end_matches(".gz").ends_with(ending))
}

/// The trimmed lines that hold anything, with their numbers, for any line ending.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.lines().flat_map(|line| line.split('\r')).map(str::trim);
    (1..).zip(lines).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}
