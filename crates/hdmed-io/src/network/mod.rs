//! Network files of every supported format.

mod kgml;
mod plain;
mod xml;

use std::path::{Path, PathBuf};

use hdmed_graph::{Currency, Network};
use hdmed_sampler::Notes;

pub(crate) use plain::write_plain;

use crate::table::{ShortRows, Table};
use crate::{Error, TableOptions, source};

/// Reads network files, and folders of them, into one network. The format of each is told from
/// its content. `notes` receives the checksums and whatever is left out.
///
/// # Errors
/// If a file cannot be read or is in no known format, or if there is no pathway at all.
pub fn read_network(
    paths: &[impl AsRef<Path>],
    options: &TableOptions,
    notes: &mut Notes,
) -> Result<Network, Error> {
    let first = paths.first().ok_or(hdmed_sampler::Error::Incomplete("network"))?.as_ref();
    let mut network = Network::new();
    for path in paths {
        for file in files(path.as_ref(), notes)? {
            read_file(&file, options, &mut network, notes)?;
        }
    }
    if network.members().is_empty() {
        return Err(Error::in_file(first, "the network has no pathway with a compound in it"));
    }
    Ok(network)
}

/// Reads a list of currency metabolites: one ID or name a line, and `#` before a comment line.
///
/// # Errors
/// If the file cannot be read.
pub fn read_currency(path: impl AsRef<Path>) -> Result<Currency, Error> {
    let (path, notes) = (path.as_ref(), &mut Notes::default());
    let text = source::decode(path, source::read_bytes(path, notes)?, None, notes)?;
    Ok(Currency::new(
        text.split(['\r', '\n'])
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with('#')),
    ))
}

/// The path itself, or a folder's XML files in order.
fn files(path: &Path, notes: &mut Notes) -> Result<Vec<PathBuf>, Error> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = path
        .read_dir()
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>());
    let mut entries = entries.map_err(Error::io(path))?;
    entries.sort();
    let name =
        |entry: &PathBuf| entry.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    entries.retain(|entry| !name(entry).starts_with('.'));
    let is_xml = |entry: &PathBuf| {
        [".xml", ".kgml"].iter().any(|ending| name(entry).trim_end_matches(".gz").ends_with(ending))
    };
    let (files, others): (Vec<_>, Vec<_>) = entries.into_iter().partition(is_xml);
    if files.is_empty() {
        return Err(Error::in_file(
            path,
            "the folder has no KGML files (*.xml); to read another kind of file, name it",
        ));
    }
    notes.steps.extend(
        others.iter().map(|other| format!("{} is not KGML, and was not read.", other.display())),
    );
    Ok(files)
}

fn read_file(
    path: &Path,
    options: &TableOptions,
    network: &mut Network,
    notes: &mut Notes,
) -> Result<(), Error> {
    let bytes = source::read_bytes(path, notes)?;
    let text = source::decode(path, bytes, options.encoding.as_deref(), notes)?;
    if text.trim_start().starts_with('<') {
        return kgml::read(&xml::Document::new(path, &text), network, notes);
    }
    plain::read(
        Table::parse(path, text.into_bytes(), options, ShortRows::Allow, notes)?.by_rows(),
        network,
    )
}
