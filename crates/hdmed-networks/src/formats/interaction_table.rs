//! Undirected interactions, which inform only the Ising prior.

use hdmed_graph::Network;
use hdmed_identity::canonical;
use hdmed_table::View;

use crate::format::{Format, ONLY_INTERACTIONS, Reading};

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

/// One pair a row. A row with one node joins nothing.
pub(super) struct InteractionTable;

impl Format for InteractionTable {
    fn read_table(&self, view: View<'_>, network: &mut Network) -> Reading {
        let (first, second) = HEADERS
            .iter()
            .find_map(|[first, second]| view.any_of(&[first]).zip(view.any_of(&[second])))?;
        for (first, second) in view
            .records()
            .filter_map(|record| view.given(record, first).zip(view.given(record, second)))
        {
            network.add_interaction(&canonical(first), &canonical(second));
        }
        Some(Ok(ONLY_INTERACTIONS))
    }
}
