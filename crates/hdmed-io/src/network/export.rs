//! A network as plain tables.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

use hdmed_graph::Network;

use super::format::has_ending;
use super::formats::plain::{COLUMNS, NAME_COLUMN};
use crate::error::Error;
use crate::identity::Kind;
use crate::output::{Sheet, write_new_file};

/// Writes the pathways and reactions as the plain network table: with commas if the name ends in
/// `.csv`, and otherwise with tabs. Interactions and descriptions of compounds are not in it.
///
/// # Errors
/// If the file exists already, or writing fails.
pub fn write_network(path: impl AsRef<Path>, network: &Network) -> Result<(), Error> {
    write_new_file(path.as_ref(), |output| write_plain(network, separator(path.as_ref()), output))
}

/// Writes the compounds' names, database IDs, formulas and charges as a compound table.
///
/// # Errors
/// If the file exists already, or writing fails.
pub fn write_compounds(path: impl AsRef<Path>, network: &Network) -> Result<(), Error> {
    write_new_file(path.as_ref(), |output| {
        let header = ["id", "name", "kegg", "hmdb", "chebi", "synonyms", "formula", "charge"];
        let mut sheet = Sheet::with_separator(output, separator(path.as_ref()), header)?;
        for (id, compound) in network.compounds() {
            sheet.text(id)?.text(compound.name.as_deref().unwrap_or(""))?;
            let kind_of =
                |alias: &str| Kind::ALL.into_iter().find(|kind| kind.parse(alias).is_some());
            for kind in Kind::ALL.map(Some).into_iter().chain([None]) {
                let aliases: Vec<_> = compound
                    .aliases
                    .iter()
                    .map(String::as_str)
                    .filter(|alias| kind_of(alias) == kind)
                    .collect();
                sheet.text(&aliases.join(";"))?;
            }
            sheet
                .text(compound.formula.as_deref().unwrap_or(""))?
                .number(compound.charge.map(f64::from))?
                .end_row()?;
        }
        sheet.finish()
    })
}

fn separator(path: &Path) -> u8 {
    if has_ending(path, &[".csv"]) { b',' } else { b'\t' }
}

pub(crate) fn write_plain(
    network: &Network,
    separator: u8,
    output: &mut dyn Write,
) -> io::Result<()> {
    let mut sheet =
        Sheet::with_separator(output, separator, COLUMNS.into_iter().chain([NAME_COLUMN]))?;
    let list = |ids: &mut dyn Iterator<Item = &str>| ids.collect::<Vec<_>>().join(";");
    for (id, pathway) in network.pathways() {
        let name = pathway.name().unwrap_or("");
        let mut unjoined: BTreeSet<_> = pathway.members().collect();
        for reaction in pathway.reactions() {
            let (from, to) = (list(&mut reaction.substrates()), list(&mut reaction.products()));
            sheet
                .text(id)?
                .text(reaction.id())?
                .text(&from)?
                .text(&to)?
                .flag(reaction.is_reversible())?
                .text(name)?
                .end_row()?;
            reaction
                .substrates()
                .chain(reaction.products())
                .for_each(|compound| _ = unjoined.remove(compound));
        }
        if !unjoined.is_empty() {
            sheet
                .text(id)?
                .text("")?
                .text(&list(&mut unjoined.into_iter()))?
                .text("")?
                .text("")?
                .text(name)?
                .end_row()?;
        }
    }
    sheet.finish()
}
