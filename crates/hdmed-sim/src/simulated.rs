//! A simulated study, with its truth.

use hdmed_graph::Network;
use hdmed_study::Study;

use crate::truth::Truth;

/// A simulated study, whose variables are named `exposure`, `outcome` and, unless it was planted in
/// a [`Metabolome`](crate::Metabolome), `covariate`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Simulated {
    /// The data.
    pub study: Study,
    /// The network to fit it with.
    pub network: Network,
    /// The true effects.
    pub truth: Truth,
}
