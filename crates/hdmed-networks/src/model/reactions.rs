//! Which of a model's reactions are metabolism, and which way each runs.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use hdmed_files::Error;
use hdmed_graph::{Currency, Network, Reaction};
use hdmed_study::{DroppedKind, Notes};
use hdmed_table::{fold, quote};

use super::{Model, groups, species};
use crate::format::Barren;

/// A subsystem whose name begins so is bookkeeping, not metabolism.
const BOOKKEEPING: [&str; 10] = [
    "transport",
    "exchange",
    "extracellular exchange",
    "demand",
    "sink",
    "biomass",
    "pool reaction",
    "artificial reaction",
    "isolated",
    "miscellaneous",
];

impl Model {
    /// Returns `barren` if the model has no pathways.
    pub(crate) fn add_to(
        self,
        network: &mut Network,
        path: &Path,
        barren: &'static str,
        notes: &mut Notes,
    ) -> Result<Barren, Error> {
        let compounds = species::merge(&self.species, network);
        if self.groups.is_empty()
            && self.reactions.iter().all(|reaction| reaction.subsystems.is_empty())
        {
            return Ok(Some(barren));
        }
        let mut groups = HashMap::<_, Vec<_>>::new();
        for (group, member) in
            groups::expand(&self.groups).map_err(|fault| Error::in_file(path, fault))?
        {
            match compounds.get(member.as_str()) {
                Some(compound) => network.add_members(group, [compound]),
                None => groups.entry(member).or_default().push(group),
            }
        }
        add_reactions(self.reactions, (&compounds, &groups), network, path, notes).map(|()| None)
    }
}

impl super::Reaction {
    /// Bounds that allow flux only one way overrule the word `reversible`, and may turn it round.
    fn heed_bounds(&mut self) {
        let [least, most] = self.bounds;
        let (forward, backward) = (
            most.is_none_or(|most| most > 0.0),
            least.map_or(self.reversible, |least| least < 0.0),
        );
        self.reversible &= forward == backward;
        if backward && !forward {
            self.sides.swap(0, 1);
        }
    }
}

/// Takes each species's compound, and each reaction's groups by its IDs.
fn add_reactions(
    mut reactions: Vec<super::Reaction>,
    (compounds, groups): (&HashMap<&str, String>, &HashMap<&String, Vec<&String>>),
    network: &mut Network,
    path: &Path,
    notes: &mut Notes,
) -> Result<(), Error> {
    reactions.iter_mut().for_each(super::Reaction::heed_bounds);
    // Copies of a reaction in several compartments are one reaction, under the first of their IDs.
    reactions.sort_by(|a, b| a.id.cmp(&b.id));
    let (mut first_ids, currency) = (HashMap::new(), Currency::default());
    for reaction in &reactions {
        let [substrates, products] = reaction.sides.each_ref().map(|side| {
            let compound = |species: &String| {
                let unknown = || {
                    Error::in_file(
                        path,
                        format!(
                            "reaction {} uses the unknown species {}",
                            quote(&reaction.id),
                            quote(species)
                        ),
                    )
                };
                compounds.get(species.as_str()).ok_or_else(unknown)
            };
            side.iter().map(compound).collect::<Result<BTreeSet<_>, _>>()
        });
        let (substrates, products) = (substrates?, products?);
        let grouped = [Some(&reaction.id), reaction.meta_id.as_ref()]
            .into_iter()
            .flatten()
            .filter_map(|id| groups.get(id))
            .flatten();
        let (bookkeeping, pathways): (Vec<&String>, Vec<_>) = grouped
            .copied()
            .chain(&reaction.subsystems)
            .partition(|name| BOOKKEEPING.iter().any(|start| fold(name).starts_with(start)));
        // A catalyst stays where it is; and a proton pump still converts its other substrates.
        let moves = |species: &&String| {
            !reaction.sides[1].contains(species) && products.contains(&compounds[species.as_str()])
        };
        let carried = reaction.sides[0]
            .iter()
            .filter(moves)
            .any(|species| !currency.contains(network, &compounds[species.as_str()]));
        let (from, to) = (&substrates - &products, &products - &substrates);

        let objection = if substrates.is_empty() || products.is_empty() {
            "it is an exchange".to_owned()
        } else if carried || from.is_empty() || to.is_empty() {
            "it is a transport".to_owned()
        } else if pathways.is_empty() {
            bookkeeping.first().map_or("it is in no pathway".to_owned(), |name| {
                format!("'{name}' is not a pathway")
            })
        } else {
            let id = *first_ids.entry((from.clone(), to.clone())).or_insert(&reaction.id);
            let merged = Reaction::new(id, from, to).reversible(reaction.reversible);
            pathways.into_iter().for_each(|pathway| network.add_reaction(pathway, merged.clone()));
            continue;
        };
        notes.leave_out(DroppedKind::Reaction, &reaction.id, objection);
    }
    Ok(())
}
