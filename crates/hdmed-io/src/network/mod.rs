//! Network files of every supported format.

mod compounds;
mod export;
mod folder;
mod interactions;
mod kgml;
mod plain;
mod sbml;
mod sets;
mod xml;

use std::path::Path;

#[cfg(feature = "fetch")]
pub(crate) use compounds::kegg_map_id;
pub(crate) use export::write_plain;
pub use export::{write_compounds, write_network};
#[cfg(feature = "fetch")]
pub(crate) use folder::INCOMPLETE_MARK;
use hdmed_graph::{Currency, Network};
use hdmed_sampler::Notes;
#[cfg(feature = "fetch")]
pub(crate) use kgml::is_global_map;

use crate::error::{quote, some_of};
use crate::table::{Content, ShortRows, Table};
use crate::{Error, TableOptions, source};

/// Why a file that was read gave no pathway; `None` if it gave some.
type Barren = Option<&'static str>;

/// Reads files, and folders of them, into one network: KGML, SBML, GMT, SIF, KEGG's lists of names,
/// and tables of reactions, members, interactions or compounds. `notes` receives the checksums and
/// whatever is left out.
///
/// # Errors
/// If a file cannot be read or is in no known format, or if there is no pathway at all.
pub fn read_network(
    paths: &[impl AsRef<Path>],
    options: &TableOptions,
    notes: &mut Notes,
) -> Result<Network, Error> {
    let first = paths.first().ok_or(hdmed_sampler::Error::Incomplete("network"))?.as_ref();
    let (mut network, mut barren) = (Network::new(), Vec::new());
    for path in paths {
        let files = folder::files(path.as_ref(), notes)?;
        for file in &files {
            let content = Content::read(file, options, notes)?;
            if let Some(reason) = read_content(file, content, options, &mut network, notes)? {
                notes
                    .steps
                    .extend((files.len() == 1).then(|| format!("{}: {reason}.", file.display())));
                barren
                    .push(Error::in_file(file, format!("{reason}, and a network needs pathways")));
            }
        }
    }
    if network.members().is_empty() {
        return Err(barren.pop().unwrap_or_else(|| {
            Error::in_file(first, "the network has no pathway with a compound in it")
        }));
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

pub(crate) fn read_content(
    path: &Path,
    content: Content,
    options: &TableOptions,
    network: &mut Network,
    notes: &mut Notes,
) -> Result<Barren, Error> {
    if let Content::Text(text) = &content {
        if text.trim_start().starts_with('<') {
            return read_xml(&xml::Document::new(path, text), network, notes);
        } else if folder::has_ending(path, &[".gmt"]) {
            return sets::read_gmt(path, text, network, notes);
        } else if folder::has_ending(path, &[".sif"]) {
            return interactions::read_sif(path, text, network);
        } else if let Some(barren) = compounds::read_kegg_list(text, network) {
            return Ok(barren);
        }
    }
    let table = Table::parse(path, content, options, ShortRows::Allow, notes)?;
    let view = table.by_rows();
    if view.any_of(&["substrates", "products", "reversible"]).is_some() {
        return plain::read(view, network);
    }
    let known =
        sets::read_table(view, network).or_else(|| interactions::read_table(view, network).map(Ok));
    known.or_else(|| compounds::read_table(view, network)).unwrap_or_else(|| {
        let message = format!(
            "this is not a network: a table of reactions has the columns pathway, reaction, substrates, products and reversible, \
             but this one has {}. Gene sets need the ending .gmt",
            some_of(view.fields().map(|field| view.name(field)))
        );
        Err(Error::in_file(path, message))
    })
}

fn read_xml(
    document: &xml::Document<'_>,
    network: &mut Network,
    notes: &mut Notes,
) -> Result<Barren, Error> {
    match document.root()?.as_str() {
        "pathway" => kgml::read(document, network, notes),
        "sbml" => sbml::read(document, network, notes),
        other => Err(Error::in_file(
            document.path,
            format!("this XML begins with {}, so it is neither KGML nor SBML", quote(other)),
        )),
    }
}
