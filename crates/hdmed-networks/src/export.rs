//! A network as plain tables.

use std::collections::BTreeSet;
use std::path::Path;

use hdmed_files::Error;
use hdmed_files::{Rows, write_new_file};
use hdmed_graph::Network;
use hdmed_identity::IdKind;
use hdmed_table::Frame;

use crate::format::has_ending;
use crate::formats::plain::{COLUMNS, NAME_COLUMN};

/// Writes the pathways and reactions as the plain network table: with commas if the name ends in
/// `.csv`, and otherwise with tabs. Interactions and descriptions of compounds are not in it.
///
/// # Errors
/// If the file exists already, or writing fails.
pub fn write_network(path: impl AsRef<Path>, network: &Network) -> Result<(), Error> {
    write(path.as_ref(), &plain_table(network))
}

/// Writes the compounds' names, database IDs, formulas and charges as a compound table.
///
/// # Errors
/// If the file exists already, or writing fails.
pub fn write_compounds(path: impl AsRef<Path>, network: &Network) -> Result<(), Error> {
    write(path.as_ref(), &compound_table(network))
}

/// One row a compound.
pub fn compound_table(network: &Network) -> Frame {
    let kind_of = |alias: &str| IdKind::ALL.into_iter().find(|kind| kind.parse(alias).is_some());
    let mut rows = Rows::of(network.compounds())
        .text("id", |(id, _)| id)
        .text("name", |(_, compound)| compound.name.as_deref().unwrap_or(""));
    for kind in IdKind::ALL.map(Some).into_iter().chain([None]) {
        rows = rows.text(kind.map_or("synonyms", IdKind::name), |(_, compound)| {
            list(compound.aliases.iter().map(String::as_str).filter(|alias| kind_of(alias) == kind))
        });
    }
    rows.text("formula", |(_, compound)| compound.formula.as_deref().unwrap_or(""))
        .number("charge", |(_, compound)| compound.charge.map(f64::from))
        .finish()
}

fn write(path: &Path, table: &Frame) -> Result<(), Error> {
    let separator = if has_ending(path, &[".csv"]) { b',' } else { b'\t' };
    write_new_file(path, |output| table.write_delimited(separator, output))
}

fn list<'a>(ids: impl Iterator<Item = &'a str>) -> String {
    Vec::from_iter(ids).join(";")
}

/// One row a reaction, and one more for the members of a pathway that are in none.
pub fn plain_table(network: &Network) -> Frame {
    let mut lines = Vec::new();
    for (id, pathway) in network.pathways() {
        let name = pathway.name().unwrap_or("");
        let mut line = |cells: [&str; 4]| {
            lines.push([id, cells[0], cells[1], cells[2], cells[3], name].map(str::to_owned))
        };
        let mut unjoined: BTreeSet<_> = pathway.members().collect();
        for reaction in pathway.reactions() {
            let (from, to) = (list(reaction.substrates()), list(reaction.products()));
            line([reaction.id(), &from, &to, &reaction.is_reversible().to_string()]);
            reaction
                .substrates()
                .chain(reaction.products())
                .for_each(|compound| _ = unjoined.remove(compound));
        }
        if !unjoined.is_empty() {
            line(["", &list(unjoined.into_iter()), "", ""]);
        }
    }
    let names = COLUMNS.into_iter().chain([NAME_COLUMN]).enumerate();
    names
        .fold(Rows::of(&lines), |rows, (place, name)| rows.text(name, |line| &line[place]))
        .finish()
}
