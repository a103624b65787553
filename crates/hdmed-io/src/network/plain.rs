//! The plain network table: one reaction a row.

use std::collections::BTreeSet;
use std::io::{self, Write};

use hdmed_graph::{Network, Reaction};

use crate::Error;
use crate::error::quote;
use crate::output::Sheet;
use crate::table::{Cell, View};

const COLUMNS: [&str; 5] = ["pathway", "reaction", "substrates", "products", "reversible"];
const NAME_COLUMN: &str = "pathway_name";

pub(super) fn read(view: View<'_>, network: &mut Network) -> Result<(), Error> {
    let [pathway, reaction, substrates, products, reversible] = view.required(COLUMNS)?;
    let name = view.named(NAME_COLUMN).first().copied();
    for record in view.records() {
        let text = |field| {
            if view.cell(record, field) == Cell::Missing { "" } else { view.text(record, field) }
        };
        let ids = |field| {
            text(field).split(';').map(str::trim).filter(|id| !id.is_empty()).collect::<Vec<_>>()
        };
        let (id, from, to) = (text(pathway), ids(substrates), ids(products));
        if id.is_empty() {
            return Err(view.error(record, pathway, "every row needs a pathway"));
        }
        if from.is_empty() && to.is_empty() {
            return Err(view.error(record, substrates, "the row names no compound"));
        }
        if let Some(name) = name.map(text).filter(|name| !name.is_empty()) {
            network.name_pathway(id, name);
        }
        if from.is_empty() || to.is_empty() {
            network.add_members(id, from.into_iter().chain(to));
            continue;
        }
        let both_ways = match text(reversible).to_lowercase().as_str() {
            "true" | "t" | "yes" | "y" | "1" | "reversible" | "wahr" | "vrai" | "verdadero" => true,
            "false" | "f" | "no" | "n" | "0" | "irreversible" | "falsch" | "faux" | "falso"
            | "" => false,
            other => {
                return Err(view.error(
                    record,
                    reversible,
                    format!("{} is neither true nor false", quote(other)),
                ));
            }
        };
        // Without an ID, rows are the same reaction when they have the same compounds.
        let reaction = match text(reaction) {
            "" => format!("{} > {}", from.join(" + "), to.join(" + ")),
            given => given.to_owned(),
        };
        network.add_reaction(id, Reaction::new(reaction, from, to).reversible(both_ways));
    }
    Ok(())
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
