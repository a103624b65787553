//! Undirected interactions, which inform only the Ising prior.

use std::path::Path;

use hdmed_graph::Network;

use super::Barren;
use super::sets::lines;
use crate::Error;
use crate::identity::canonical;
use crate::table::View;

const ONLY_INTERACTIONS: Barren = Some("it holds only undirected interactions");

const HEADERS: [[&str; 2]; 10] = [
    ["a", "b"],
    ["from", "to"],
    ["source", "target"],
    ["node1", "node2"],
    ["#node1", "node2"],
    ["gene1", "gene2"],
    ["gene a", "gene b"],
    ["protein1", "protein2"],
    ["interactor a", "interactor b"],
    ["metabolite1", "metabolite2"],
];

/// A table with one pair a row; `None` if it is not one. A row with one node joins nothing.
pub(super) fn read_table(view: View<'_>, network: &mut Network) -> Option<Barren> {
    let (first, second) = HEADERS
        .iter()
        .find_map(|[first, second]| view.any_of(&[first]).zip(view.any_of(&[second])))?;
    for (first, second) in view
        .records()
        .filter_map(|record| view.given(record, first).zip(view.given(record, second)))
    {
        network.add_interaction(&canonical(first), &canonical(second));
    }
    Some(ONLY_INTERACTIONS)
}

/// Cytoscape's format: a node, a relation, and the nodes that it is joined to.
pub(super) fn read_sif(path: &Path, text: &str, network: &mut Network) -> Result<Barren, Error> {
    let separator = if text.contains('\t') { '\t' } else { ' ' };
    for (number, line) in lines(text) {
        match &line
            .split(separator)
            .map(str::trim)
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()[..]
        {
            [_, _] => {
                return Err(Error::in_row(
                    path,
                    number,
                    "a SIF line needs a node, a relation and at least one more node",
                ));
            }
            [node, _, others @ ..] => others
                .iter()
                .for_each(|other| network.add_interaction(&canonical(node), &canonical(other))),
            _ => {}
        }
    }
    Ok(ONLY_INTERACTIONS)
}
