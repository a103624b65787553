//! A genome-scale model as its file states it, whatever the format, and how it becomes a network.

mod groups;
mod reactions;
mod species;

use std::collections::BTreeSet;

#[derive(Default)]
pub(super) struct Species {
    pub(super) id: String,
    pub(super) name: Option<String>,
    pub(super) compartment: String,
    pub(super) formula: Option<String>,
    pub(super) charge: Option<i32>,
    pub(super) database_ids: BTreeSet<String>,
}

#[derive(Default)]
pub(super) struct Reaction {
    pub(super) id: String,
    pub(super) meta_id: Option<String>,
    pub(super) reversible: bool,
    /// The reactants' species, then the products'.
    pub(super) sides: [Vec<String>; 2],
    /// The least and the most flux, where they are given.
    pub(super) bounds: [Option<f64>; 2],
    pub(super) subsystems: Vec<String>,
}

pub(super) struct Group {
    pub(super) name: String,
    /// Whatever another group may call it by.
    pub(super) ids: Vec<String>,
    pub(super) members: Vec<String>,
}

#[derive(Default)]
pub(super) struct Model {
    pub(super) species: Vec<Species>,
    pub(super) reactions: Vec<Reaction>,
    pub(super) groups: Vec<Group>,
}
