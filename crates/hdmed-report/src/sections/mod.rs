//! The parts of the report.

mod associations;
mod assumptions;
mod data;
mod diagnostics;
mod effects;
mod goodness;
mod headline;
mod metabolites;
mod methods;
mod parts;
mod pathways;
mod sensitivity;
mod tables;

pub(crate) use associations::associations;
pub(crate) use assumptions::assumptions;
pub(crate) use data::data;
pub(crate) use diagnostics::diagnostics;
pub(crate) use effects::effects;
pub(crate) use goodness::goodness;
pub(crate) use headline::{answer, warnings};
pub(crate) use metabolites::metabolites;
pub(crate) use methods::methods;
pub(crate) use parts::Figures;
pub(crate) use pathways::pathways;
pub(crate) use sensitivity::sensitivity;
pub(crate) use tables::tables;
