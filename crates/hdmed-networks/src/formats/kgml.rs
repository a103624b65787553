//! KEGG's pathway maps.

use std::path::Path;

use hdmed_files::Error;
use hdmed_graph::{Network, Reaction};
use hdmed_study::Notes;

use crate::edition::{Edition, after};
use crate::format::{Barren, Format, Reading};
use crate::kegg::leave_out_if_global;
use crate::xml::{Document, Node};

pub(super) struct Kgml;

impl Format for Kgml {
    fn endings(&self) -> &[&str] {
        &[".xml", ".kgml"]
    }

    fn read_text(
        &self,
        path: &Path,
        text: &str,
        network: &mut Network,
        notes: &mut Notes,
    ) -> Reading {
        Document::with_root("pathway", path, text).map(|document| read(&document, network, notes))
    }

    fn edition(&self, text: &str) -> Option<Edition> {
        const MONTHS: &str = "JanFebMarAprMayJunJulAugSepOctNovDec";
        after(text, "<pathway name=\"path", '"')?;
        // As in "Jun 10, 2024 17:01:42".
        let date = after(text, "Creation date:", ':').and_then(|date| {
            let [month, day, year, ..] = Vec::from_iter(date.split_whitespace())[..] else {
                return None;
            };
            Some(format!(
                "{year}-{:02}-{:0>2}",
                MONTHS.find(month)? / 3 + 1,
                day.trim_end_matches(',')
            ))
        });
        Some(Edition {
            version: date.map(|date| format!("maps dated up to {date}")),
            name: Some(
                after(text, " org=\"", '"')
                    .map_or("KEGG".to_owned(), |org| format!("KEGG for {org}")),
            ),
        })
    }
}

/// The IDs in an attribute such as `dr:D08559 cpd:C07108`.
fn ids(names: &str) -> impl Iterator<Item = String> {
    names.split_whitespace().map(|name| name.split_once(':').map_or(name, |(_, id)| id).to_owned())
}

#[derive(Default)]
struct OpenReaction {
    ids: Vec<String>,
    reversible: bool,
    substrates: Vec<String>,
    products: Vec<String>,
}

/// Members are the map's compound entries and the compounds of its reactions.
fn read(
    document: &Document<'_>,
    network: &mut Network,
    notes: &mut Notes,
) -> Result<Barren, Error> {
    let (mut id, mut title) = (None, None);
    let (mut members, mut reactions, mut open) = (Vec::new(), Vec::new(), OpenReaction::default());
    document.walk(|node| {
        match node {
            Node::Open("pathway", attributes) => {
                id = ids(&attributes.require("name")?).next();
                title = attributes.get("title")?.map(|title| title.trim().to_owned());
            }
            Node::Open("entry", attributes)
                if attributes.get("type")?.as_deref() == Some("compound") =>
            {
                members.extend(ids(&attributes.require("name")?));
            }
            Node::Open("reaction", attributes) => {
                open.ids = ids(&attributes.require("name")?).collect();
                open.reversible = attributes.get("type")?.as_deref() == Some("reversible");
            }
            Node::Open("substrate", attributes) => {
                open.substrates.extend(ids(&attributes.require("name")?))
            }
            Node::Open("product", attributes) => {
                open.products.extend(ids(&attributes.require("name")?))
            }
            Node::Close("reaction") => {
                let OpenReaction { ids, reversible, substrates, products } =
                    std::mem::take(&mut open);
                reactions
                    .extend(ids.iter().map(|id| {
                        Reaction::new(id, &substrates, &products).reversible(reversible)
                    }));
            }
            _ => {}
        }
        Ok(())
    })?;
    let id = id.ok_or_else(|| Error::in_file(document.path, "the pathway has no name"))?;
    if leave_out_if_global(&id, notes) {
        return Ok(Some(
            "it is one of KEGG's global maps, which repeat the others and are left out",
        ));
    }
    let barren = (members.is_empty() && reactions.is_empty()).then_some("the map has no compounds");
    network.add_members(&id, members);
    reactions.into_iter().for_each(|reaction| network.add_reaction(&id, reaction));
    if let Some(title) = title {
        network.name_pathway(&id, title);
    }
    Ok(barren)
}
