//! The parts of the report, in the order in which it is read.

mod data;
mod diagnostics;
mod effects;
mod finding;
mod methods;
mod parts;
mod pathways;

pub(crate) use data::data;
pub(crate) use diagnostics::diagnostics;
pub(crate) use effects::effects;
pub(crate) use finding::{finding, warnings};
pub(crate) use methods::{assumptions, methods};
pub(crate) use parts::Figures;
pub(crate) use pathways::{details, ranking};
