//! The trait for a prior on which metabolites are selected.

use hdmed_graph::MetaboliteIndex;

use crate::{ChainRng, Clusters, Phase, PriorContext};

/// A prior that was set up wrongly or gave an impossible answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct PriorError(String);

impl PriorError {
    /// An error with this message, which should name the value at fault.
    pub fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }
}

/// A prior on a binary vector with one site for each metabolite (the paper's *psi* or *phi*).
///
/// Each chain works on its own clone.
pub trait SelectionPrior: Clone + Send + Sync + 'static {
    /// The log-odds that `site` is selected, given every other site.
    ///
    /// It must not read `selected[site]`, and the conditionals must come from one joint
    /// distribution. An infinite value fixes the site; NaN ends the fit with an error.
    fn log_odds(&self, site: MetaboliteIndex, selected: &[bool], context: &PriorContext<'_>)
    -> f64;

    /// A line that names the prior and its settings, for the record of the run.
    fn describe(&self) -> String {
        std::any::type_name::<Self>().to_owned()
    }

    /// What a paper's methods would call it.
    fn in_words(&self) -> String {
        self.describe()
    }

    /// Called once a chain: check settings, look things up and draw starting hyperparameters.
    ///
    /// # Errors
    /// If a setting is invalid.
    fn start(
        &mut self,
        _context: &PriorContext<'_>,
        _rng: &mut ChainRng,
    ) -> Result<(), PriorError> {
        Ok(())
    }

    /// Updates the hyperparameters, leaving their posterior given `selected` invariant. It may be
    /// called several times in an iteration.
    fn update_hyperparameters(
        &mut self,
        _selected: &[bool],
        _context: &PriorContext<'_>,
        _phase: Phase,
        _rng: &mut ChainRng,
    ) {
    }

    /// Reports each hyperparameter's name and value: the same names, in order, at every call.
    fn hyperparameters(&self, _report: &mut dyn FnMut(&str, f64)) {}

    /// A quicker way to draw every site in turn from its conditional, with `field` added to its
    /// log-odds. An infinite field fixes its site. Returns false, having done nothing, if the prior has
    /// no such way; [`log_odds`](Self::log_odds) is then used.
    fn sweep(
        &mut self,
        _selected: &mut [bool],
        _field: &[f64],
        _context: &PriorContext<'_>,
        _rng: &mut ChainRng,
    ) -> bool {
        false
    }

    /// Draws groups of sites to be flipped as one, by adding them to the empty `clusters`.
    ///
    /// The groups act as auxiliary variables. Given them, each must hold sites of one value and be
    /// independent of all other sites under the prior, as in the Swendsen-Wang algorithm.
    fn draw_clusters(
        &mut self,
        _selected: &[bool],
        _context: &PriorContext<'_>,
        _clusters: &mut Clusters,
        _rng: &mut ChainRng,
    ) {
    }
}
