//! A reply of KEGG's `list` operation, for compounds or pathways.

use std::path::Path;

use hdmed_graph::Network;
use hdmed_identity::{IdKind, canonical};
use hdmed_study::Notes;

use crate::describe::{describe, split_names};
use crate::format::{Format, ONLY_COMPOUNDS, Reading, lines};
use crate::kegg::{kegg_map_id, without_organism};

pub(super) struct KeggList;

impl Format for KeggList {
    fn read_text(&self, _: &Path, text: &str, network: &mut Network, _: &mut Notes) -> Reading {
        let rows: Vec<_> = lines(text)
            .map(|(_, line)| line.split_once('\t').filter(|(_, names)| !names.contains('\t')))
            .collect::<Option<_>>()?;
        rows.first()?;
        if rows.iter().all(|(id, _)| IdKind::Kegg.parse(id).is_some()) {
            rows.into_iter().for_each(|(id, names)| {
                describe(network.compound_mut(&canonical(id)), split_names(names), None, None)
            });
            return Some(Ok(ONLY_COMPOUNDS));
        }
        let maps: Vec<_> = rows
            .into_iter()
            .map(|(id, title)| Some((kegg_map_id(id)?, title)))
            .collect::<Option<_>>()?;
        maps.into_iter().for_each(|(id, title)| network.name_pathway(id, without_organism(title)));
        Some(Ok(Some("it is a list of KEGG's pathway names, without their compounds")))
    }
}
