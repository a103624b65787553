//! What a pathway database says, before any study is involved.

use std::collections::{BTreeMap, BTreeSet};

/// A reaction that turns substrates into products, all given by compound ID.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reaction {
    id: String,
    substrates: BTreeSet<String>,
    products: BTreeSet<String>,
    reversible: bool,
}

impl Reaction {
    /// An irreversible reaction. Reactions with one ID count once, however many pathways list them.
    pub fn new(
        id: impl Into<String>,
        substrates: impl IntoIterator<Item = impl Into<String>>,
        products: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        Self {
            id: id.into(),
            substrates: substrates.into_iter().map(Into::into).collect(),
            products: products.into_iter().map(Into::into).collect(),
            reversible: false,
        }
    }

    /// Sets whether the reaction also runs from products to substrates.
    #[must_use]
    pub fn reversible(mut self, reversible: bool) -> Self {
        self.reversible = reversible;
        self
    }

    /// The reaction's ID.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The compounds consumed, in ID order.
    pub fn substrates(&self) -> impl Iterator<Item = &str> + Clone {
        self.substrates.iter().map(String::as_str)
    }

    /// The compounds made, in ID order.
    pub fn products(&self) -> impl Iterator<Item = &str> + Clone {
        self.products.iter().map(String::as_str)
    }

    /// Whether the reaction runs both ways.
    pub fn is_reversible(&self) -> bool {
        self.reversible
    }
}

/// A set of compounds and the reactions among them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Pathway {
    name: Option<String>,
    members: BTreeSet<String>,
    reactions: BTreeSet<Reaction>,
}

impl Pathway {
    /// The readable name, if one was given.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The IDs of its compounds, in order.
    pub fn members(&self) -> impl ExactSizeIterator<Item = &str> {
        self.members.iter().map(String::as_str)
    }

    /// Its reactions, in ID order.
    pub fn reactions(&self) -> impl ExactSizeIterator<Item = &Reaction> {
        self.reactions.iter()
    }
}

/// What is known of a compound besides its ID.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Compound {
    /// The name to show in results.
    pub name: Option<String>,
    /// Its other names and its IDs in other databases.
    pub aliases: BTreeSet<String>,
    /// The elemental formula of the form whose charge is [`charge`](Self::charge).
    pub formula: Option<String>,
    /// The net charge of that form.
    pub charge: Option<i32>,
}

/// Pathways, reactions and undirected interactions among compounds, keyed by ID.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Network {
    pathways: BTreeMap<String, Pathway>,
    compounds: BTreeMap<String, Compound>,
    interactions: BTreeSet<(String, String)>,
}

impl Network {
    /// An empty network.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a reaction to a pathway, and its compounds as members. A new ID starts a new pathway.
    pub fn add_reaction(&mut self, pathway: &str, reaction: Reaction) {
        self.add_members(pathway, reaction.substrates().chain(reaction.products()));
        self.pathway_mut(pathway).reactions.insert(reaction);
    }

    /// Adds compounds to a pathway without joining them to anything.
    pub fn add_members(
        &mut self,
        pathway: &str,
        compounds: impl IntoIterator<Item = impl Into<String>>,
    ) {
        self.pathway_mut(pathway).members.extend(compounds.into_iter().map(Into::into));
    }

    /// Gives a pathway a readable name.
    pub fn name_pathway(&mut self, pathway: &str, name: impl Into<String>) {
        self.pathway_mut(pathway).name = Some(name.into());
    }

    /// Joins two compounds in the undirected graph only.
    pub fn add_interaction(&mut self, first: &str, second: &str) {
        if first != second {
            self.interactions.insert((first.min(second).to_owned(), first.max(second).to_owned()));
        }
    }

    /// The description of a compound, made empty if there is none yet.
    pub fn compound_mut(&mut self, id: &str) -> &mut Compound {
        self.compounds.entry(id.to_owned()).or_default()
    }

    /// The description of a compound, if it has one.
    pub fn compound(&self, id: &str) -> Option<&Compound> {
        self.compounds.get(id)
    }

    /// Every described compound with its ID, in ID order. Some may be in no pathway.
    pub fn compounds(&self) -> impl ExactSizeIterator<Item = (&str, &Compound)> {
        self.compounds.iter().map(|(id, compound)| (id.as_str(), compound))
    }

    /// Every pathway with its ID, in ID order.
    pub fn pathways(&self) -> impl ExactSizeIterator<Item = (&str, &Pathway)> {
        self.pathways.iter().map(|(id, pathway)| (id.as_str(), pathway))
    }

    /// The IDs of the compounds that are in at least one pathway.
    pub fn members(&self) -> BTreeSet<&str> {
        self.pathways.values().flat_map(Pathway::members).collect()
    }

    /// The undirected interactions, each once.
    pub fn interactions(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        self.interactions.iter().map(|(first, second)| (first.as_str(), second.as_str()))
    }

    fn pathway_mut(&mut self, id: &str) -> &mut Pathway {
        self.pathways.entry(id.to_owned()).or_default()
    }
}
