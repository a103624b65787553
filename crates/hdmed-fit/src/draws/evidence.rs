//! The data behind a likely mediator, kept so that a reader can see it.

use serde::{Deserialize, Serialize};

/// The samples behind one metabolite's two links.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Evidence {
    /// The metabolite's ID.
    pub metabolite: String,
    /// The IDs of the samples on which either link rests, by least squares. Their points are first.
    pub rests_on: Vec<String>,
    /// The exposure, and the metabolite in standard deviations. A large study is thinned.
    pub against_exposure: Vec<[f64; 2]>,
    /// The metabolite and the outcome for the same samples, each less its regression on the
    /// exposure, the covariates and the other probable mediators.
    pub against_outcome: Vec<[f64; 2]>,
}
