//! Merging a model's species, one for each compartment, into compounds.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use hdmed_graph::Network;
use hdmed_identity::IdKind;

use super::Species;
use crate::describe::describe;

/// Describes the compounds in `network`, and returns each species's compound.
///
/// A compound takes its KEGG ID if no other claims it, so that it joins other sources.
pub(super) fn merge<'a>(species: &'a [Species], network: &mut Network) -> HashMap<&'a str, String> {
    let mut compounds = BTreeMap::<_, Vec<_>>::new();
    species.iter().for_each(|species| compounds.entry(base_id(species)).or_default().push(species));
    let kegg_ids = |forms: &[&'a Species]| -> BTreeSet<&'a String> {
        forms
            .iter()
            .flat_map(|species| &species.database_ids)
            .filter(|id| id.starts_with('C') && IdKind::Kegg.parse(id).is_some())
            .collect()
    };
    let mut claims = HashMap::new();
    for (base, forms) in &compounds {
        let claimed: BTreeSet<&String> = kegg_ids(forms).into_iter().chain([base]).collect();
        claimed.into_iter().for_each(|id| *claims.entry(id).or_insert(0) += 1);
    }

    let mut merged = HashMap::new();
    for (base, forms) in &compounds {
        let id = kegg_ids(forms).into_iter().find(|id| claims[id] == 1).unwrap_or(base);
        let compound = network.compound_mut(id);
        for species in forms {
            describe(
                compound,
                name(species).map(str::to_owned),
                species.formula.as_deref(),
                species.charge,
            );
            compound.aliases.extend(
                species.database_ids.iter().chain([base]).filter(|&alias| alias != id).cloned(),
            );
            merged.insert(species.id.as_str(), id.clone());
        }
    }
    merged
}

/// The name without a compartment in brackets after a space, as in "ATP [cytoplasm]".
fn name(species: &Species) -> Option<&str> {
    let name = species.name.as_deref()?;
    let compartment = name.strip_suffix(']').and_then(|inside| inside.rsplit_once(" ["));
    Some(compartment.filter(|(_, place)| !place.contains("protein")).map_or(name, |(bare, _)| bare))
}

/// The ID without its compartment, or failing that the name, which models that number their
/// species repeat in each compartment.
fn base_id(species: &Species) -> String {
    let id = unescape(species.id.strip_prefix("M_").unwrap_or(&species.id));
    let compartment = species.compartment.strip_prefix("C_").unwrap_or(&species.compartment);
    let bracketed =
        id.strip_suffix(']').and_then(|inside| inside.rsplit_once('[')).map(|(bare, _)| bare);
    let suffixed =
        id.strip_suffix(compartment).filter(|_| !compartment.is_empty()).and_then(|bare| {
            bare.strip_suffix('_')
                .or(bare.ends_with(|letter: char| letter.is_ascii_digit()).then_some(bare))
        });
    bracketed
        .or(suffixed)
        .filter(|bare| !bare.is_empty())
        .or(name(species))
        .unwrap_or(&id)
        .to_owned()
}

/// Undoes the COBRA Toolbox's spelling of `[` as `__91__`.
fn unescape(id: &str) -> String {
    let (mut plain, mut rest) = (String::new(), id);
    while let Some((before, after)) = rest.split_once("__") {
        let code = after.split_once("__").and_then(|(code, after)| {
            Some((code.parse::<u8>().ok().filter(u8::is_ascii_punctuation)?, after))
        });
        plain += before;
        match code {
            Some((code, _)) => plain.push(char::from(code)),
            None => plain += "__",
        }
        rest = code.map_or(after, |(_, after)| after);
    }
    plain + rest
}
