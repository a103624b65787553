//! The paper's outcome model.

mod acceptance;
mod chain;
mod likelihood;
mod products;
mod proxies;
mod review;

use hdmed_fit::Settings;
use hdmed_ising::{ChainRng, Ising, SelectionPrior};
use hdmed_study::{Error, Notes};

use super::inclusion::Inclusion;
use super::model::{OutcomeChain, OutcomeModel};
use crate::problem::{Needs, Problem};

/// The published model: the outcome is regressed on one partial least squares score for each
/// selected pathway.
///
/// It is a two-stage procedure. The exposure-associated metabolites are chosen without the outcome, and those
/// that affect the outcome are then sampled given them, under the prior `P`.
#[derive(Clone, Debug)]
#[must_use]
pub struct PlsModel<P = Ising> {
    prior: P,
    slab_variance: f64,
    sweeps: usize,
}

impl PlsModel {
    /// The model with the paper's priors.
    pub fn new() -> Self {
        Self::with_prior(Ising::new())
    }
}

impl Default for PlsModel {
    fn default() -> Self {
        Self::new()
    }
}

impl<P: SelectionPrior> PlsModel<P> {
    /// The model with this prior on the metabolites that affect the outcome (*phi*).
    pub fn with_prior(prior: P) -> Self {
        Self {
            prior,
            slab_variance: Settings::default().exposure_slab_variance,
            sweeps: hdmed_pls::DEFAULT_SWEEPS,
        }
    }

    /// Sets the prior variance of a score's coefficient, in units of the residual variance
    /// (the paper's *h*, 10 by default).
    pub fn slab_variance(mut self, variance: f64) -> Self {
        self.slab_variance = variance;
        self
    }

    /// Sets the number of sweeps over *phi* for each sweep over *psi* (2 by default). The second stage becomes
    /// exact as this grows.
    pub fn sweeps(mut self, sweeps: usize) -> Self {
        self.sweeps = sweeps;
        self
    }
}

impl<P: SelectionPrior> OutcomeModel for PlsModel<P> {
    fn name(&self) -> &str {
        "pls"
    }

    fn describe(&self) -> String {
        format!(
            "PLS scores; slab variance {}; sweeps per iteration {}; prior {}",
            self.slab_variance,
            self.sweeps,
            self.prior.describe()
        )
    }

    fn needs(&self) -> Needs {
        Needs { forces: true, ..Needs::default() }
    }

    fn start<'a>(
        &'a self,
        problem: &'a Problem,
        rng: &mut ChainRng,
    ) -> Result<Box<dyn OutcomeChain + 'a>, Error> {
        Error::require_positive("the outcome's slab variance", self.slab_variance)?;
        Error::require(self.sweeps > 0, "the number of outcome sweeps", "at least 1", self.sweeps)?;
        Ok(Box::new(chain::PlsChain::new(self, problem, rng)?))
    }

    fn review(&self, problem: &Problem, inclusion: &Inclusion, notes: &mut Notes) {
        review::warn_of_opposed_members(problem, inclusion, notes);
        proxies::warn(problem, inclusion, notes);
        review::warn_of_uncertain_identities(problem, notes);
    }
}
