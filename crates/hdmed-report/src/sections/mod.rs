//! The parts of the report, in the order in which it is read.

mod assumptions;
mod data;
mod diagnostics;
mod effects;
mod goodness;
mod headline;
mod methods;
mod overview;
mod parts;
mod pathways;
mod routes;
mod sensitivity;

pub(crate) use assumptions::assumptions;
pub(crate) use data::data;
pub(crate) use diagnostics::diagnostics;
pub(crate) use effects::effects;
pub(crate) use goodness::goodness;
pub(crate) use headline::{headline, warnings};
pub(crate) use methods::methods;
pub(crate) use overview::overview;
pub(crate) use parts::{Figures, folded_if};
pub(crate) use pathways::{details, ranking};
pub(crate) use routes::routes;
pub(crate) use sensitivity::sensitivity;
