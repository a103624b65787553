//! From files of any supported format to one network.

use std::path::Path;

use hdmed_files::Error;
use hdmed_files::noting;
use hdmed_graph::{Currency, Network};
use hdmed_study::Notes;
use hdmed_table::{Content, Sheet, ShortRows, Table, TableOptions, quote, read_text, some_of};

use crate::format::Barren;
use crate::formats::FORMATS;
use crate::{edition, folder, xml};

/// Reads files, and folders of them, into one network: KGML, SBML, COBRA JSON, GMT, SIF, KEGG's
/// lists of names, and tables of reactions, members, interactions or compounds. `notes` receives the
/// network's name and version, the checksums and whatever is left out.
///
/// # Errors
/// If a file cannot be read or is in no known format, or if there is no pathway at all.
pub fn read_network(
    paths: &[impl AsRef<Path>],
    options: &TableOptions,
    notes: &mut Notes,
) -> Result<Network, Error> {
    let first = paths.first().ok_or(hdmed_study::Error::Incomplete("network"))?.as_ref();
    let (mut network, mut barren, mut names) = (Network::new(), Vec::new(), Vec::new());
    for path in paths {
        let files = match options.frame(path.as_ref()) {
            Some(_) => vec![path.as_ref().to_owned()],
            None => folder::files(path.as_ref(), notes)?,
        };
        let mut editions = Vec::new();
        for file in &files {
            let content = Content::read_keeping_text(file, options, &|_| true, &mut noting(notes))?;
            let edition =
                content.text().and_then(|text| FORMATS.iter().find_map(|own| own.edition(text)));
            if let Some(reason) = read_content(file, content, options, &mut network, notes)? {
                if files.len() == 1 {
                    notes.record(format!("{}: {reason}.", file.display()));
                }
                barren
                    .push(Error::in_file(file, format!("{reason}, and a network needs pathways")));
            } else {
                editions.push((file.as_path(), edition.unwrap_or_default()));
            }
        }
        names.extend(edition::describe(path.as_ref(), editions));
    }
    if network.members().is_empty() {
        return Err(barren.pop().unwrap_or_else(|| {
            Error::in_file(first, "the network has no pathway with a compound in it")
        }));
    }
    notes.settings.network = names;
    Ok(network)
}

/// Reads a list of currency metabolites: one ID or name a line, and `#` before a comment line.
///
/// # Errors
/// If the file cannot be read.
pub fn read_currency(path: impl AsRef<Path>) -> Result<Currency, Error> {
    let text = read_text(path.as_ref(), &mut drop)?;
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
    if let Some(text) = content.text() {
        if let Some(read) =
            FORMATS.iter().find_map(|format| format.read_text(path, text, network, notes))
        {
            return read;
        } else if let Some(document) = xml::Document::new(path, text) {
            let root = quote(&document.root()?);
            let message = format!("this XML begins with {root}, so it is neither KGML nor SBML");
            return Err(Error::in_file(path, message));
        }
    }
    let sheet = content.into_sheet(Sheet::is_tabular, &mut noting(notes))?;
    let table = Table::find(sheet, options, ShortRows::Allow, &mut noting(notes))?;
    let view = table.by_rows();
    FORMATS.iter().find_map(|format| format.read_table(view, network)).unwrap_or_else(|| {
        let message = format!(
            "this is not a network: a table of reactions has the columns pathway, reaction, substrates, products and reversible, \
             but this one has {}. Gene sets need the ending .gmt",
            some_of(view.fields().map(|field| view.name(field)))
        );
        Err(Error::in_file(path, message))
    })
}
