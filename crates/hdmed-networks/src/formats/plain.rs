//! The plain network table: one reaction a row.

use hdmed_files::Error;
use hdmed_graph::{Network, Reaction};
use hdmed_identity::canonical;
use hdmed_table::{Spellings, View, quote};

use crate::format::{Barren, Format, Reading};

pub(crate) const COLUMNS: [&str; 5] =
    ["pathway", "reaction", "substrates", "products", "reversible"];
pub(crate) const NAME_COLUMN: &str = "pathway_name";

pub(super) struct Plain;

impl Format for Plain {
    fn read_table(&self, view: View<'_>, network: &mut Network) -> Reading {
        view.any_of(&["substrates", "products", "reversible"]).map(|_| read(view, network))
    }
}

fn read(view: View<'_>, network: &mut Network) -> Result<Barren, Error> {
    let [pathway, reaction, substrates, products, reversible] = view.required(COLUMNS)?;
    let name = view.named(NAME_COLUMN).first().copied();
    let (mut pathways, mut compounds) = (Spellings::default(), Spellings::default());
    for record in view.records() {
        let text = |field| view.given(record, field).unwrap_or("");
        let mut ids = |field| {
            let listed = text(field).split(';').map(str::trim).filter(|id| !id.is_empty());
            listed.map(|id| compounds.first(&canonical(id))).collect::<Vec<_>>()
        };
        let (id, from, to) = (&pathways.first(text(pathway)), ids(substrates), ids(products));
        if id.is_empty() {
            return Err(view.error(record, pathway, "every row needs a pathway").into());
        }
        if from.is_empty() && to.is_empty() {
            return Err(view.error(record, substrates, "the row names no compound").into());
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
                return Err(view
                    .error(
                        record,
                        reversible,
                        format!("{} is neither true nor false", quote(other)),
                    )
                    .into());
            }
        };
        // Without an ID, rows are the same reaction when they have the same compounds.
        let reaction = match text(reaction) {
            "" => format!("{} > {}", from.join(" + "), to.join(" + ")),
            given => given.to_owned(),
        };
        network.add_reaction(id, Reaction::new(reaction, from, to).reversible(both_ways));
    }
    Ok(None)
}
