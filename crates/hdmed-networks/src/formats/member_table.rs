//! A table with one row for each member of each pathway.

use hdmed_graph::Network;
use hdmed_identity::canonical;
use hdmed_table::{Spellings, View};

use crate::format::{Format, Reading};

pub(super) struct MemberTable;

impl Format for MemberTable {
    fn read_table(&self, view: View<'_>, network: &mut Network) -> Reading {
        let (pathway, member) = (
            view.any_of(&["pathway"])?,
            view.any_of(&["member", "compound", "metabolite", "gene", "protein"])?,
        );
        let mut pathways = Spellings::default();
        let read = view.records().try_for_each(|record| {
            let cell = |field| {
                view.given(record, field).ok_or_else(|| {
                    view.error(record, field, "every row needs a pathway and a member")
                })
            };
            network.add_members(&pathways.first(cell(pathway)?), [canonical(cell(member)?)]);
            Ok(())
        });
        Some(read.map(|()| None))
    }
}
