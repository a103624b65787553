//! Which files of a folder belong to its network.

use std::path::{Path, PathBuf};

use hdmed_files::Error;
use hdmed_study::{Notes, Text};

use crate::format::has_ending;
use crate::formats::FORMATS;

/// A file of this name is in a folder for as long as a download into it is unfinished.
pub(crate) const INCOMPLETE_MARK: &str = ".hdmed-incomplete";

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The path itself, or a folder's network files in order.
pub(crate) fn files(path: &Path, notes: &mut Notes) -> Result<Vec<PathBuf>, Error> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    if path.join(INCOMPLETE_MARK).exists() {
        return Err(Error::in_file(
            path,
            "the download into this folder did not finish; fetch again to complete it",
        ));
    }
    let entries = path
        .read_dir()
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>());
    let mut entries = entries.map_err(Error::io(path))?;
    entries.retain(|entry| !name(entry).starts_with('.'));
    entries.sort();
    let belongs = |entry: &PathBuf| {
        let is_table = ["compounds.", "reactions.", "network.", "interactions."]
            .iter()
            .any(|stem| name(entry).starts_with(stem));
        entry.is_file()
            && (is_table || FORMATS.iter().any(|format| has_ending(entry, format.endings())))
    };
    let (files, others): (Vec<_>, Vec<_>) = entries.into_iter().partition(belongs);
    if files.is_empty() {
        return Err(Error::in_file(
            path,
            "the folder has no KGML, SBML or GMT files; to read another kind of file, name it",
        ));
    }
    for other in &others {
        let told = |name: &dyn std::fmt::Display| {
            format!("{name} does not look like a network file, and was not read.")
        };
        notes.record(Text::new(
            told(&other.file_name().unwrap_or_default().display()),
            told(&other.display()),
        ));
    }
    Ok(files)
}
