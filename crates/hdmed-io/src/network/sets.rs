//! Pathways that are only lists of members.

use std::path::Path;

use hdmed_graph::Network;
use hdmed_sampler::{DroppedKind, Notes};

use super::Barren;
use super::kgml::leave_out_if_global;
use crate::Error;
use crate::identity::canonical;
use crate::table::View;

/// The trimmed lines that hold anything, with their numbers, for any line ending.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.lines().flat_map(|line| line.split('\r')).map(str::trim);
    (1..).zip(lines).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

/// A KEGG title without its organism, as in "Purine metabolism - Homo sapiens (human)".
pub(super) fn without_organism(title: &str) -> &str {
    title
        .rsplit_once(" - ")
        .filter(|(_, organism)| organism.ends_with(')'))
        .map_or(title, |(name, _)| name)
}

/// One set a line: its ID, a description and its members, with tabs between.
pub(super) fn read_gmt(
    path: &Path,
    text: &str,
    network: &mut Network,
    notes: &mut Notes,
) -> Result<Barren, Error> {
    for (number, line) in lines(text) {
        let cells: Vec<_> = line.split('\t').map(|cell| cell.trim().trim_matches('"')).collect();
        let [id, description, members @ ..] = &cells[..] else {
            return Err(Error::in_row(
                path,
                number,
                "a GMT line needs an ID, a description and members, with tabs between",
            ));
        };
        if members.is_empty() {
            notes.leave_out(DroppedKind::Pathway, *id, "it has no members");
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

/// A table with one row for each member of each pathway; `None` if it is not one.
pub(super) fn read_table(view: View<'_>, network: &mut Network) -> Option<Result<Barren, Error>> {
    let (pathway, member) = (
        view.any_of(&["pathway"])?,
        view.any_of(&["member", "compound", "metabolite", "gene", "protein"])?,
    );
    let read = view.records().try_for_each(|record| {
        let cell = |field| {
            view.given(record, field)
                .ok_or_else(|| view.error(record, field, "every row needs a pathway and a member"))
        };
        network.add_members(cell(pathway)?, [canonical(cell(member)?)]);
        Ok(())
    });
    Some(read.map(|()| None))
}
