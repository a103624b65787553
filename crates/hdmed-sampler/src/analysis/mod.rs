//! The builder of an analysis.

mod built_in;
mod forced;
mod imputations;
mod permutation;
mod pipeline;
mod preparation;
mod sampling;

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use hdmed_fit::Settings;
use hdmed_ising::{Ising, SelectionPrior};
use hdmed_likelihood::{Family, Likelihood};
use hdmed_study::Step;

pub use self::built_in::{BuiltInModel, BuiltInPriors};
use crate::outcome::{JointModel, OutcomeModel};
use crate::run::{Callback, ExposurePrior, Progress};

/// A mediation analysis: its steps, priors, outcome model and settings. The default is the
/// joint model; [`PlsModel`](crate::PlsModel) is the published one.
#[derive(Clone)]
#[must_use]
pub struct Analysis {
    settings: Settings,
    most_draws: usize,
    steps: Vec<Arc<dyn Step>>,
    exposure_prior: Arc<dyn ExposurePrior>,
    outcome_model: Arc<dyn OutcomeModel>,
    custom_likelihood: Option<Arc<dyn Likelihood>>,
    on_progress: Option<Arc<Callback>>,
}

impl Default for Analysis {
    fn default() -> Self {
        Self {
            settings: Settings::default(),
            most_draws: 0,
            steps: Vec::new(),
            exposure_prior: Arc::new(Ising::new()),
            outcome_model: Arc::new(JointModel::new()),
            custom_likelihood: None,
            on_progress: None,
        }
    }
}

impl fmt::Debug for Analysis {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Analysis")
            .field("settings", &self.settings)
            .field("exposure_prior", &self.exposure_prior.description())
            .field("outcome_model", &self.outcome_model.describe())
            .finish_non_exhaustive()
    }
}

/// The models and the sampling settings, in one line.
impl fmt::Display for Analysis {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Settings { family, chains, warmup, draws, seed, reach, exposure_slab_variance, .. } =
            self.settings;
        write!(
            formatter,
            "{family:?} outcome, {} model ({}); exposure prior {}, slab variance {exposure_slab_variance}; reach {reach:?}; \
             {chains} chains of {warmup} + {draws}; seed {seed}",
            self.outcome_model.name(),
            self.outcome_model.describe(),
            self.exposure_prior.description(),
        )
    }
}

impl Analysis {
    /// The joint model, at default settings and with no steps.
    pub fn new() -> Self {
        Self::default()
    }

    /// The settings.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Changes any of the [`Settings`].
    pub fn configure(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(&mut self.settings);
        self
    }

    /// Sets the distribution of the outcome.
    pub fn family(self, family: Family) -> Self {
        self.configure(|settings| settings.family = family)
    }

    /// Sets a distribution of your own for the outcome.
    pub fn likelihood(mut self, likelihood: impl Likelihood) -> Self {
        self.custom_likelihood = Some(Arc::new(likelihood));
        self.family(Family::Custom)
    }

    /// Sets the number of chains.
    pub fn chains(self, chains: usize) -> Self {
        self.configure(|settings| settings.chains = chains)
    }

    /// Sets the iterations discarded at the start of each chain.
    pub fn warmup(self, iterations: usize) -> Self {
        self.configure(|settings| settings.warmup = iterations)
    }

    /// Sets the draws kept from each chain.
    pub fn draws(self, draws: usize) -> Self {
        self.configure(|settings| settings.draws = draws)
    }

    /// Carries the same chains on, up to `most_draws`, until they have converged, the overall effects have an ESS of 2,000 and the
    /// probabilities a Monte Carlo error of 0.01. The fit is the one that its final number of [`draws`](Self::draws) would have
    /// given, and its settings hold that number. Of several completed data sets, the first decides.
    pub fn until_converged(mut self, most_draws: usize) -> Self {
        self.most_draws = most_draws;
        self
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        self.configure(|settings| settings.seed = seed)
    }

    /// Sets the number of threads, which changes no result.
    pub fn threads(self, threads: usize) -> Self {
        self.configure(|settings| settings.threads = Some(threads))
    }

    /// Reports the effects of the exposure being `x` instead of `reference`.
    pub fn contrast(self, x: f64, reference: f64) -> Self {
        self.configure(|settings| settings.contrast = Some((x, reference)))
    }

    /// Asks for a permutation check with this many refits.
    pub fn permutations(self, permutations: usize) -> Self {
        self.configure(|settings| settings.permutations = permutations)
    }

    /// Keeps these metabolites in the model in every draw; see [`Settings::always`].
    pub fn always(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.configure(|settings| settings.always = names.into_iter().map(Into::into).collect())
    }

    /// Says that cases were oversampled, from a population with this share of them if it is known.
    pub fn case_control(self, prevalence: Option<f64>) -> Self {
        self.configure(|settings| (settings.case_control, settings.prevalence) = (true, prevalence))
    }

    /// Sets whether the exposure may change the mediators' slopes.
    pub fn interaction(self, allowed: bool) -> Self {
        self.configure(|settings| settings.interaction = allowed)
    }

    /// Adds a step after those already there.
    pub fn step(mut self, step: impl Step) -> Self {
        self.steps.push(Arc::new(step));
        self
    }

    /// Sets the prior on which metabolites the exposure moves (the paper's *psi*).
    pub fn exposure_prior(mut self, prior: impl SelectionPrior) -> Self {
        self.exposure_prior = Arc::new(prior);
        self
    }

    /// Sets the model of the outcome.
    pub fn outcome_model(mut self, model: impl OutcomeModel) -> Self {
        self.outcome_model = Arc::new(model);
        self
    }

    /// Calls `callback` from the sampling threads every few iterations. If it breaks, the fit
    /// stops, and keeps the chains that had finished.
    pub fn on_progress(
        mut self,
        callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.on_progress = Some(Arc::new(callback));
        self
    }
}
