//! The formats of network files. Each is one file here, and one entry in [`FORMATS`].

mod cobra_json;
mod compound_table;
mod gmt;
mod interaction_table;
mod kegg_list;
mod kgml;
mod member_table;
pub(super) mod plain;
mod sbml;
mod sif;

use super::format::Format;

/// In the order in which they are tried.
pub(super) const FORMATS: &[&dyn Format] = &[
    &kgml::Kgml,
    &sbml::Sbml,
    &cobra_json::CobraJson,
    &gmt::Gmt,
    &sif::Sif,
    &kegg_list::KeggList,
    &plain::Plain,
    &member_table::MemberTable,
    &interaction_table::InteractionTable,
    &compound_table::CompoundTable,
];
