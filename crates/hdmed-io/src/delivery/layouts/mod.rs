//! The layouts of deliveries. Each is one file here, and one entry in [`LAYOUTS`].

mod biocrates;
mod facts_above;
mod measure_in_header;
mod metabolights;
mod metabolon_block;
mod metabolon_sheets;
mod ms_dial;
mod mwtab;
mod mzmine;
mod mztab;
mod nightingale;
mod progenesis;

use super::layout::Layout;

pub(super) const LAYOUTS: &[&dyn Layout] = &[
    &metabolon_sheets::MetabolonSheets,
    &metabolon_block::MetabolonBlock,
    &biocrates::Biocrates,
    &nightingale::Nightingale,
    &ms_dial::MsDial,
    &progenesis::Progenesis,
    &mzmine::Mzmine,
    &mwtab::MwTab,
    &mztab::MzTab,
    &metabolights::MetaboLights,
    // These general rules come after every maker's own layout.
    &measure_in_header::MeasureInHeader,
    &facts_above::FactsAbove,
];
