//! Genome-scale models in SBML, levels 2 and 3.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use hdmed_files::Error;
use hdmed_graph::Network;
use hdmed_identity::IdKind;
use hdmed_study::Notes;
use hdmed_table::quote;

use crate::edition::{Edition, after};
use crate::format::{Format, Reading};
use crate::model::{Group, Model, Reaction, Species};
use crate::xml::{Attributes, Document, Node};

pub(super) struct Sbml;

impl Format for Sbml {
    fn endings(&self) -> &[&str] {
        &[".xml", ".sbml"]
    }

    fn read_text(
        &self,
        path: &Path,
        text: &str,
        network: &mut Network,
        notes: &mut Notes,
    ) -> Reading {
        let barren = "this SBML model has no pathways (neither groups nor SUBSYSTEM notes)";
        Document::with_root("sbml", path, text)
            .map(|document| parse(&document)?.add_to(network, path, barren, notes))
    }

    fn edition(&self, text: &str) -> Option<Edition> {
        let model = &text[text.find("<model ")?..];
        let tag = model.split_once('>')?.0;
        // Exporters leave words of their own where the model had no name.
        let is_own = |name: &&str| {
            !["blankName", "Exported from", "COBRAModel"].iter().any(|own| name.contains(own))
        };
        let names = [" name=\"", " id=\""].into_iter().filter_map(|key| after(tag, key, '"'));
        let date =
            after(model, "<dcterms:modified", 'Z').and_then(|own| after(own, "W3CDTF>", 'T'));
        Some(Edition {
            version: date.map(|date| format!("dated {date}")),
            name: names.into_iter().find(is_own).map(str::to_owned),
        })
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Inside {
    #[default]
    Other,
    Species,
    /// A species's list of what it is, as opposed to what it is a version or a part of.
    Identity,
    Reaction,
    Side(usize),
}

#[derive(Default)]
struct Parser {
    model: Model,
    inside: Inside,
    /// The text since the last tag, within notes.
    note: Option<String>,
    parameters: HashMap<String, f64>,
    /// Each reaction's place and which bound, by the parameter that holds it.
    bound_parameters: Vec<(usize, usize, String)>,
    /// The bounds of the first version of the flux package, by reaction.
    listed_bounds: HashMap<String, [Option<f64>; 2]>,
}

fn parse(document: &Document<'_>) -> Result<Model, Error> {
    let mut parser = Parser::default();
    document.walk(|node| {
        match node {
            Node::Open(name, attributes) => parser.open(name, attributes)?,
            Node::Close(name) => parser.close(name),
            Node::Text(text) => parser.note.iter_mut().for_each(|note| note.push_str(text)),
        }
        Ok(())
    })?;
    let Parser { mut model, parameters, bound_parameters, listed_bounds, .. } = parser;
    for (reaction, end, parameter) in bound_parameters {
        model.reactions[reaction].bounds[end] = parameters.get(&parameter).copied();
    }
    for reaction in &mut model.reactions {
        reaction.bounds = listed_bounds.get(&reaction.id).copied().unwrap_or(reaction.bounds);
    }
    Ok(model)
}

impl Parser {
    fn open(&mut self, element: &str, attributes: Attributes<'_>) -> Result<(), String> {
        let get = |name| {
            Ok::<_, String>(
                attributes
                    .get(name)?
                    .map(|value| value.trim().to_owned())
                    .filter(|value| !value.is_empty()),
            )
        };
        let value = || Ok::<_, String>(get("value")?.and_then(|value| value.parse::<f64>().ok()));
        let Model { species, reactions, groups } = &mut self.model;
        match (element, self.inside) {
            ("sbml", _) => match attributes.require("level")? {
                level if matches!(&*level, "2" | "3") => {}
                level => {
                    return Err(format!(
                        "SBML level {} is not supported, only levels 2 and 3",
                        quote(&level)
                    ));
                }
            },
            ("species", Inside::Other) => {
                self.inside = Inside::Species;
                species.push(Species {
                    id: attributes.require("id")?.into_owned(),
                    name: get("name")?,
                    compartment: get("compartment")?.unwrap_or_default(),
                    formula: get("chemicalFormula")?,
                    charge: get("charge")?.as_deref().and_then(charge),
                    database_ids: BTreeSet::new(),
                });
            }
            ("is", Inside::Species) => self.inside = Inside::Identity,
            ("li", Inside::Identity) => {
                if let Some((species, resource)) = species.last_mut().zip(get("resource")?) {
                    species.database_ids.extend(database_id(&resource));
                }
            }
            ("reaction", Inside::Other) => {
                self.inside = Inside::Reaction;
                // Level 2 makes a reaction reversible unless it says otherwise.
                let reversible = !matches!(get("reversible")?.as_deref(), Some("false" | "0"));
                for (end, name) in ["lowerFluxBound", "upperFluxBound"].into_iter().enumerate() {
                    self.bound_parameters
                        .extend(get(name)?.map(|parameter| (reactions.len(), end, parameter)));
                }
                reactions.push(Reaction {
                    id: attributes.require("id")?.into_owned(),
                    meta_id: get("metaid")?,
                    reversible,
                    ..Reaction::default()
                });
            }
            ("parameter", Inside::Other) => self.parameters.extend(get("id")?.zip(value()?)),
            // Older models keep the bounds among the parameters of a kinetic law.
            ("parameter" | "localParameter", Inside::Reaction) => {
                let id = get("id")?;
                let end = ["LOWER_BOUND", "UPPER_BOUND"]
                    .iter()
                    .position(|&name| id.as_deref() == Some(name));
                if let Some((reaction, end)) = reactions.last_mut().zip(end) {
                    reaction.bounds[end] = value()?;
                }
            }
            ("fluxBound", _) => {
                let bounds = self
                    .listed_bounds
                    .entry(attributes.require("reaction")?.into_owned())
                    .or_default();
                match &*attributes.require("operation")? {
                    "greaterEqual" | "greater" => bounds[0] = value()?,
                    "lessEqual" | "less" => bounds[1] = value()?,
                    _ => *bounds = [value()?; 2],
                }
            }
            ("listOfReactants", Inside::Reaction) => self.inside = Inside::Side(0),
            ("listOfProducts", Inside::Reaction) => self.inside = Inside::Side(1),
            ("speciesReference", Inside::Side(side)) => {
                if let Some(reaction) = reactions.last_mut() {
                    reaction.sides[side].push(attributes.require("species")?.into_owned());
                }
            }
            ("notes", Inside::Species | Inside::Reaction) => self.note = Some(String::new()),
            ("group", _) => groups.push(Group {
                name: get("name")?.or(get("id")?).ok_or("a group has neither a name nor an ID")?,
                ids: get("id")?.into_iter().chain(get("metaid")?).collect(),
                members: Vec::new(),
            }),
            ("listOfMembers", _) => {
                if let Some(group) = groups.last_mut() {
                    group.ids.extend(get("id")?.into_iter().chain(get("metaid")?));
                }
            }
            ("member", _) => {
                if let Some(group) = groups.last_mut() {
                    group.members.extend(get("idRef")?.or(get("metaIdRef")?));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, element: &str) {
        if let Some(note) = self.note.take() {
            note.lines()
                .filter_map(|line| line.split_once(':'))
                .for_each(|(key, value)| self.read_note(key.trim(), value.trim()));
            self.note = (element != "notes").then(String::new);
        }
        self.inside = match (element, self.inside) {
            ("species" | "reaction", _) => Inside::Other,
            ("is", Inside::Identity) => Inside::Species,
            ("listOfReactants" | "listOfProducts", Inside::Side(_)) => Inside::Reaction,
            (_, inside) => inside,
        };
    }

    /// Older models keep their facts in notes, as `KEY: value`.
    fn read_note(&mut self, key: &str, value: &str) {
        let key = key.to_ascii_lowercase();
        match (self.inside, self.model.species.last_mut(), self.model.reactions.last_mut()) {
            _ if value.is_empty() => {}
            (Inside::Reaction, _, Some(reaction)) if key == "subsystem" => {
                reaction.subsystems.extend(
                    value
                        .split(';')
                        .map(str::trim)
                        .filter(|name| !name.is_empty())
                        .map(str::to_owned),
                );
            }
            (Inside::Species, Some(species), _) => match key.as_str() {
                "formula" => _ = species.formula.get_or_insert_with(|| value.to_owned()),
                "charge" => species.charge = species.charge.or(charge(value)),
                _ => species.database_ids.extend(
                    IdKind::ALL
                        .into_iter()
                        .filter(|kind| key.contains(kind.name()))
                        .find_map(|kind| kind.parse(value)),
                ),
            },
            _ => {}
        }
    }
}

fn charge(text: &str) -> Option<i32> {
    text.strip_suffix(".0").unwrap_or(text).parse().ok()
}

/// The ID at the end of an identifiers.org address or a MIRIAM URN.
fn database_id(resource: &str) -> Option<String> {
    let resource = resource.replace("%3A", ":");
    let kind =
        IdKind::ALL.into_iter().find(|kind| resource.to_ascii_lowercase().contains(kind.name()))?;
    let last = resource.rsplit(['/', ':']).next()?;
    kind.parse(last).or_else(|| kind.parse(&format!("CHEBI:{last}")))
}
