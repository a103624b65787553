//! GMT: one set a line, as its ID, a description and its members, with tabs between.

use std::path::Path;

use hdmed_files::Error;
use hdmed_graph::Network;
use hdmed_identity::canonical;
use hdmed_study::{DroppedKind, Notes};
use hdmed_table::Spellings;

use crate::format::{Barren, Format, Reading, has_ending, lines};
use crate::kegg::{leave_out_if_global, without_organism};

pub(super) struct Gmt;

impl Format for Gmt {
    fn endings(&self) -> &[&str] {
        &[".gmt"]
    }

    fn read_text(
        &self,
        path: &Path,
        text: &str,
        network: &mut Network,
        notes: &mut Notes,
    ) -> Reading {
        has_ending(path, self.endings()).then(|| read(path, text, network, notes))
    }
}

fn read(
    path: &Path,
    text: &str,
    network: &mut Network,
    notes: &mut Notes,
) -> Result<Barren, Error> {
    let mut pathways = Spellings::default();
    for (number, line) in lines(text) {
        let cells: Vec<_> = line.split('\t').map(|cell| cell.trim().trim_matches('"')).collect();
        let [id, description, members @ ..] = &cells[..] else {
            return Err(Error::in_row(
                path,
                number,
                "a GMT line needs an ID, a description and members, with tabs between",
            ));
        };
        let id = &pathways.first(id);
        if members.is_empty() {
            notes.leave_out(DroppedKind::Pathway, id, "it has no members");
        } else if !leave_out_if_global(id, notes) {
            network.add_members(
                id,
                members.iter().filter(|member| !member.is_empty()).map(|member| canonical(member)),
            );
            if !(description.is_empty()
                || description.eq_ignore_ascii_case("na")
                || description.starts_with("http"))
            {
                network.name_pathway(id, without_organism(description));
            }
        }
    }
    Ok(None)
}
