//! Groups of flags that several commands share.

mod graph;
mod model;
mod sampling;
mod summary;

pub(crate) use graph::GraphArgs;
pub(crate) use model::ModelArgs;
pub(crate) use sampling::SamplingArgs;
pub(crate) use summary::SummaryArgs;
