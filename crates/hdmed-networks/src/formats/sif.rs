//! Cytoscape's format: a node, a relation, and the nodes that it is joined to.

use std::path::Path;

use hdmed_files::Error;
use hdmed_graph::Network;
use hdmed_identity::canonical;
use hdmed_study::Notes;

use crate::format::{Barren, Format, ONLY_INTERACTIONS, Reading, has_ending, lines};

pub(super) struct Sif;

impl Format for Sif {
    fn endings(&self) -> &[&str] {
        &[".sif"]
    }

    fn read_text(&self, path: &Path, text: &str, network: &mut Network, _: &mut Notes) -> Reading {
        has_ending(path, self.endings()).then(|| read(path, text, network))
    }
}

fn read(path: &Path, text: &str, network: &mut Network) -> Result<Barren, Error> {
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
