//! The generative outcome model with a slope for each metabolite.

mod active;
mod background;
mod chain;
mod driver_context;
mod driver_inclusion;
mod driver_prior;
mod drivers;
mod outside_rate;
mod rate;
mod shared_rate;
mod shrinkage;

pub use driver_context::DriverContext;
pub use driver_prior::DriverPrior;
use hdmed_ising::ChainRng;
use hdmed_regression::Slab;
use hdmed_study::Error;

use super::model::{OutcomeChain, OutcomeModel};
use crate::problem::{Composite, Needs, Problem};
pub use shared_rate::SharedRate;

/// The slab variances *h* that are tried when slopes are independent.
const VARIANCES: [f64; 6] = [0.2, 0.4, 0.8, 1.6, 3.2, 6.4];

/// The pairs of *h* and *tau* that are tried when slopes share a common effect.
const COMMON: [(f64, f64); 6] =
    [(0.01, 0.2), (0.02, 0.2), (0.05, 0.2), (0.02, 1.0), (0.05, 1.0), (0.1, 1.0)];

/// The joint model: each metabolite has its own slope, and pathways share evidence through the
/// prior on which metabolites have one.
///
/// Some pathways are *drivers*, under the prior `P`. An exposure-associated metabolite in a driver affects the
/// outcome with a high probability, and any other metabolite with a low one. Members of a pathway
/// may pull in opposite directions, and the choice of exposure-associated metabolites hears from the outcome.
#[derive(Clone, Debug)]
#[must_use]
pub struct JointModel<P = SharedRate> {
    prior: P,
    p0_shape: Option<f64>,
    common_effect: bool,
    every_metabolite: bool,
    background: bool,
    signature: bool,
    unshrunk_exposure: bool,
    missed_mediators: bool,
    uncertain_identity: bool,
}

impl Default for JointModel {
    fn default() -> Self {
        Self::with_prior(SharedRate::default())
    }
}

impl JointModel {
    /// The model with its default priors.
    pub fn new() -> Self {
        Self::default()
    }
}

impl<P: DriverPrior> JointModel<P> {
    /// The model with this prior on which pathways are drivers.
    pub fn with_prior(prior: P) -> Self {
        Self {
            prior,
            p0_shape: None,
            common_effect: true,
            every_metabolite: true,
            background: true,
            signature: true,
            unshrunk_exposure: true,
            missed_mediators: true,
            uncertain_identity: true,
        }
    }

    /// Sets whether half of the prior goes to mediators that carry the effect in one direction,
    /// with slopes close to a learnt common size (on by default). This finds weak pathways that
    /// agree; where mediators disagree, the data choose the other half.
    pub fn common_effect(mut self, allowed: bool) -> Self {
        self.common_effect = allowed;
        self
    }

    /// Sets whether metabolites in no pathway can mediate too (on by default). Left out, they are
    /// replaced by whichever members of pathways go with them.
    pub fn every_metabolite(mut self, included: bool) -> Self {
        self.every_metabolite = included;
        self
    }

    /// Sets whether the metabolites' leading principal components may explain the outcome, under a
    /// prior that can switch them off (on by default). Without them, a hidden cause of both is
    /// taken for many mediators.
    pub fn background(mut self, allowed: bool) -> Self {
        self.background = allowed;
        self
    }

    /// Sets whether one score of all that the exposure moves may explain the outcome (on by
    /// default). It carries the effect of mediators that are too many and too small to select.
    pub fn signature(mut self, allowed: bool) -> Self {
        self.signature = allowed;
        self
    }

    /// Sets whether the indirect effect takes the exposure's effect on each metabolite from least
    /// squares (on by default). Otherwise a metabolite that is not selected as exposed carries
    /// nothing, and what it does carry is lost from the total effect.
    pub fn unshrunk_exposure(mut self, unshrunk: bool) -> Self {
        self.unshrunk_exposure = unshrunk;
        self
    }

    /// Sets whether the indirect effect allows for mediators that are too weak to select (on by
    /// default). Otherwise they count as zero, and in a small study its interval is too low. This changes
    /// no selection, and no total effect.
    pub fn missed_mediators(mut self, allowed: bool) -> Self {
        self.missed_mediators = allowed;
        self
    }

    /// Sets whether a metabolite that is matched by mass, or with a [confidence](hdmed_study::Metabolite::set_confidence)
    /// below one, is only one of its candidates or none of them (on by default). Otherwise it is a sure member of
    /// the pathways of them all, and each ion of one compound is a metabolite of its own.
    pub fn uncertain_identity(mut self, allowed: bool) -> Self {
        self.uncertain_identity = allowed;
        self
    }

    /// Gives *p0*, the chance that a metabolite outside the drivers affects the outcome, a Beta(1, `shape`) prior. By default the
    /// shape is the number of metabolites, but at least 200, and 20 for each exposure-associated member of any one pathway.
    pub fn p0_shape(mut self, shape: f64) -> Self {
        self.p0_shape = Some(shape);
        self
    }

    /// The slabs among which the model chooses, all equally likely beforehand.
    pub fn slabs(&self) -> Vec<Slab> {
        let common = COMMON
            .iter()
            .filter(|_| self.common_effect)
            .map(|&(h, tau)| Slab::new(h).with_common_effect(tau));
        VARIANCES.into_iter().map(Slab::new).chain(common).collect()
    }
}

impl<P: DriverPrior> OutcomeModel for JointModel<P> {
    fn name(&self) -> &str {
        "joint"
    }

    fn describe(&self) -> String {
        let parts = [
            (self.common_effect, "a possible common effect"),
            (self.every_metabolite, "metabolites outside the pathways"),
            (self.background, "a shrunk background of principal components"),
            (self.signature, "a signature score"),
            (self.unshrunk_exposure, "unshrunk effects of the exposure"),
            (self.missed_mediators, "an allowance for missed mediators"),
            (self.uncertain_identity, "uncertain identities"),
        ];
        let parts =
            parts.map(|(on, part)| format!("; {} {part}", if on { "with" } else { "without" }));
        format!(
            "a slope for each metabolite; driver pathways at {}{}",
            self.prior.describe(),
            parts.concat()
        )
    }

    fn needs(&self) -> Needs {
        let Self { every_metabolite, unshrunk_exposure, missed_mediators, .. } = *self;
        Needs {
            every_metabolite,
            unshrunk_exposure,
            missed_mediators,
            uncertain_identity: self.uncertain_identity,
            long_routes: true,
            forces: true,
            interacts: true,
        }
    }

    fn composites(&self, problem: &Problem) -> Vec<Composite> {
        let components = self.background.then(|| shrinkage::components(problem));
        let signature = self.signature.then(|| shrinkage::signature(problem));
        components.into_iter().flatten().chain(signature.flatten()).collect()
    }

    fn start<'a>(
        &'a self,
        problem: &'a Problem,
        rng: &mut ChainRng,
    ) -> Result<Box<dyn OutcomeChain + 'a>, Error> {
        if let Some(shape) = self.p0_shape {
            Error::require(
                shape > 0.0 && shape.is_finite(),
                "the shape of the prior of p0",
                "above 0",
                shape,
            )?;
        }
        Ok(Box::new(chain::JointChain::new(
            problem,
            self.slabs(),
            (self.prior.clone(), self.p0_shape),
            rng,
        )?))
    }
}
