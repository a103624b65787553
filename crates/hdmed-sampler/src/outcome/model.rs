//! The traits for a model of the outcome.

use hdmed_effects::Slopes;
use hdmed_graph::MetaboliteIndex;
use hdmed_ising::{ChainRng, Phase, PriorError};
use hdmed_study::{Error, Notes};

use super::inclusion::Inclusion;
use super::second_stage::SecondStage;
use super::slope_prior::SlopePrior;
use crate::problem::{Composite, Needs, Problem};
use crate::response::Response;

/// A model of the outcome given the exposure and the metabolites.
pub trait OutcomeModel: Send + Sync + 'static {
    /// A short name, such as `pls`.
    fn name(&self) -> &str;

    /// A line that gives the model's settings, for the record of the run.
    fn describe(&self) -> String {
        self.name().to_owned()
    }

    /// What is to be prepared for it; by default, what the published method needs.
    fn needs(&self) -> Needs {
        Needs::default()
    }

    /// Called once before the chains, for more columns. An effect through them is diffuse; see
    /// [`Problem::composites`] and [`Slopes::add_diffuse`].
    fn composites(&self, _problem: &Problem) -> Vec<Composite> {
        Vec::new()
    }

    /// Checks the settings and starts a chain somewhere random.
    ///
    /// # Errors
    /// If a setting is invalid.
    fn start<'a>(
        &'a self,
        problem: &'a Problem,
        rng: &mut ChainRng,
    ) -> Result<Box<dyn OutcomeChain + 'a>, Error>;

    /// Called once after sampling, to add warnings about how well the model suits the data.
    fn review(&self, _problem: &Problem, _inclusion: &Inclusion, _notes: &mut Notes) {}
}

/// One chain's state of an [`OutcomeModel`].
pub trait OutcomeChain {
    /// Updates the state, adds a draw of the slopes to `iteration.slopes`, and returns the
    /// residual standard deviation drawn with them.
    ///
    /// # Errors
    /// Any error ends the fit.
    fn update(&mut self, iteration: &mut Iteration<'_, '_>) -> Result<f64, Error>;

    /// Gives the prior of the slopes in its present state, and returns true, if it can take exact steps under a likelihood that
    /// is not Gaussian. It must then have [`propose`](Self::propose) and [`settle`](Self::settle) too.
    fn slope_prior(&self, _prior: &mut SlopePrior) -> bool {
        false
    }

    /// As [`update`](Self::update), but by a step that is reversible given the exposure-associated metabolites,
    /// and can be undone; `None` if the model has no such step. It need not draw the slopes.
    ///
    /// It is shown a fixed quadratic approximation of the likelihood, and the exact likelihood then
    /// accepts or rejects the whole step. [`settle`](Self::settle) always follows.
    fn propose(&mut self, _iteration: &mut Iteration<'_, '_>) -> Option<Result<f64, Error>> {
        None
    }

    /// Undoes that step unless it was `accepted`, and then makes any moves that need no likelihood.
    ///
    /// # Errors
    /// Any error ends the fit.
    fn settle(&mut self, _accepted: bool, _iteration: &mut Iteration<'_, '_>) -> Result<(), Error> {
        Ok(())
    }

    /// Asked after a rejected step: whether the change in *psi* has altered the regression's terms, so that the
    /// current coefficients belong to a model that no longer holds. If so they are mapped, with no acceptance test, to
    /// the [`slope_prior`](Self::slope_prior) that is given next.
    fn is_outdated(&self) -> bool {
        false
    }

    /// Which metabolites of the whole graph affect the outcome now (the paper's *phi*).
    fn affects_outcome(&self) -> &[bool];

    /// Adds this model's log-likelihood ratio for each metabolite being exposed. Adding nothing
    /// cuts the feedback, so that the exposure-associated metabolites are chosen without the outcome.
    fn add_exposure_evidence(&self, _log_ratios: &mut [f64]) {}

    /// Called in each iteration, for moves that change which metabolites are exposure-associated together with the model's own
    /// state. They must leave the prior of the slopes as it is.
    ///
    /// # Errors
    /// Any error ends the fit.
    fn move_with_exposure(
        &mut self,
        _exposure: &mut dyn ExposureSelection,
        _phase: Phase,
        _rng: &mut ChainRng,
    ) -> Result<(), PriorError> {
        Ok(())
    }

    /// The likelihood of one of an exposure-associated metabolite's [identities](Problem::identities), given by its position,
    /// up to a factor that they all share. By default the data say nothing of them.
    fn identity_likelihood(&self, _metabolite: MetaboliteIndex, _identity: usize) -> f64 {
        1.0
    }

    /// Which pathways explain the data now, for a model that says so; see `pip_driver`.
    fn drivers(&self) -> Option<&[bool]> {
        None
    }

    /// Reports each hyperparameter's name and value: the same names, in order, at every call.
    fn hyperparameters(&self, _report: &mut dyn FnMut(&str, f64)) {}
}

/// Which metabolites are exposure-associated, for a model to change. Only those in pathways can be.
pub trait ExposureSelection {
    /// The paper's *psi*.
    fn exposed(&self) -> &[bool];

    /// One metabolite's log-odds given the others and its own regression on the exposure, but not the outcome.
    ///
    /// # Errors
    /// If the prior answers NaN.
    fn log_odds(&self, metabolite: MetaboliteIndex) -> Result<f64, PriorError>;

    /// Changes one.
    fn set(&mut self, metabolite: MetaboliteIndex, is_exposed: bool);
}

/// What an [`OutcomeChain`] works with in one iteration.
#[derive(Debug)]
#[non_exhaustive]
pub struct Iteration<'i, 'a> {
    /// Which metabolites the exposure moves (the paper's *psi*).
    pub exposed: &'i [bool],
    /// The outcome's likelihood.
    pub response: &'i mut Response<'a>,
    /// Where the slopes go; empty at the start.
    pub slopes: &'i mut Slopes<'a>,
    /// Whether the chain is still warming up.
    pub phase: Phase,
    /// The chain's generator.
    pub rng: &'i mut ChainRng,
    pub(crate) second_stage: SecondStage<'i>,
}

impl<'i, 'a> Iteration<'i, 'a> {
    pub(crate) fn new(
        (exposed, phase): (&'i [bool], Phase),
        response: &'i mut Response<'a>,
        slopes: &'i mut Slopes<'a>,
        rng: &'i mut ChainRng,
    ) -> Self {
        Self { exposed, response, slopes, phase, rng, second_stage: SecondStage::default() }
    }
}
