//! Genome-scale models in the JSON of COBRApy and BiGG.

use std::collections::BTreeMap;
use std::path::Path;

use hdmed_files::Error;
use hdmed_graph::Network;
use hdmed_identity::IdKind;
use hdmed_study::Notes;
use serde::Deserialize;
use serde_json::Value;

use crate::edition::Edition;
use crate::format::{Format, Reading};
use crate::model::{Model, Reaction, Species};

pub(super) struct CobraJson;

impl Format for CobraJson {
    fn read_text(
        &self,
        path: &Path,
        text: &str,
        network: &mut Network,
        notes: &mut Notes,
    ) -> Reading {
        text.trim_start().starts_with('{').then(|| {
            let stored: Stored = serde_json::from_str(text).map_err(|error| {
                Error::in_file(path, format!("this JSON is not a COBRA model, with lists of metabolites and reactions: {error}"))
            })?;
            let model = Model {
                species: stored.metabolites.into_iter().map(Species::from).collect(),
                reactions: stored.reactions.into_iter().map(Reaction::from).collect(),
                groups: Vec::new(),
            };
            model.add_to(network, path, "this COBRA model has no pathways (no reaction has a subsystem)", notes)
        })
    }

    fn edition(&self, text: &str) -> Option<Edition> {
        #[derive(Deserialize)]
        struct Title {
            id: Option<String>,
            version: Option<String>,
        }
        let Title { id, version } = serde_json::from_str(text).ok()?;
        Some(Edition { version: version.map(|version| format!("version {version}")), name: id })
    }
}

#[derive(Deserialize)]
struct Stored {
    metabolites: Vec<StoredMetabolite>,
    reactions: Vec<StoredReaction>,
}

#[derive(Deserialize)]
struct StoredMetabolite {
    id: String,
    name: Option<String>,
    compartment: Option<String>,
    formula: Option<String>,
    charge: Option<f64>,
    /// An object, or in older files a list of pairs.
    #[serde(default)]
    annotation: Value,
}

#[derive(Deserialize)]
struct StoredReaction {
    id: String,
    metabolites: BTreeMap<String, f64>,
    /// An infinite bound is written as text.
    #[serde(default)]
    lower_bound: Value,
    #[serde(default)]
    upper_bound: Value,
    #[serde(default)]
    subsystem: Value,
}

/// A text, or the texts of a list.
fn texts(value: &Value) -> impl Iterator<Item = &str> {
    value
        .as_array()
        .map_or(std::slice::from_ref(value), Vec::as_slice)
        .iter()
        .filter_map(Value::as_str)
}

impl From<StoredMetabolite> for Species {
    fn from(stored: StoredMetabolite) -> Self {
        let keyed = stored
            .annotation
            .as_object()
            .into_iter()
            .flatten()
            .map(|(key, ids)| (key.as_str(), ids));
        let paired = stored
            .annotation
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(|pair| Some((pair[0].as_str()?, &pair[1])));
        let database_ids = keyed.chain(paired).flat_map(|(database, ids)| {
            let kind = IdKind::ALL
                .into_iter()
                .find(|kind| database.to_ascii_lowercase().contains(kind.name()));
            texts(ids).filter_map(move |id| {
                kind?.parse(id).or_else(|| kind?.parse(&format!("CHEBI:{id}")))
            })
        });
        Self {
            database_ids: database_ids.collect(),
            id: stored.id,
            name: stored.name.filter(|name| !name.is_empty()),
            compartment: stored.compartment.unwrap_or_default(),
            formula: stored.formula.filter(|formula| !formula.is_empty()),
            charge: stored.charge.map(|charge| charge as i32),
        }
    }
}

impl From<StoredReaction> for Reaction {
    fn from(stored: StoredReaction) -> Self {
        let side = |sign: f64| {
            stored
                .metabolites
                .iter()
                .filter(|(_, amount)| sign * **amount > 0.0)
                .map(|(id, _)| id.clone())
                .collect()
        };
        let bounds = [&stored.lower_bound, &stored.upper_bound]
            .map(|bound| bound.as_f64().or_else(|| bound.as_str()?.parse().ok()));
        let subsystems = texts(&stored.subsystem).flat_map(|names| names.split(';')).map(str::trim);
        Self {
            sides: [side(-1.0), side(1.0)],
            reversible: bounds[0].is_some_and(|least| least < 0.0),
            bounds,
            subsystems: subsystems.filter(|name| !name.is_empty()).map(str::to_owned).collect(),
            id: stored.id,
            meta_id: None,
        }
    }
}
