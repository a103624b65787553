//! The builder that runs the whole pipeline.

use std::collections::HashSet;
use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use hdmed_graph::Network;
use hdmed_ising::{ChainRng, Ising, SelectionPrior};
use rand::SeedableRng;

use crate::model::NullOutcomes;
use crate::run::{Callback, ExposurePrior, Monitor, Sampler, finished};
use crate::{Error, Family, Fit, OutcomeModel, PlsModel, Problem, Progress, Settings, Step, Study};

/// A mediation analysis: its steps, priors, outcome model and settings. The default is the
/// published method.
#[derive(Clone)]
#[must_use]
pub struct Analysis {
    settings: Settings,
    steps: Vec<Arc<dyn Step>>,
    exposure_prior: Arc<dyn ExposurePrior>,
    outcome_model: Arc<dyn OutcomeModel>,
    on_progress: Option<Arc<Callback>>,
}

impl Default for Analysis {
    fn default() -> Self {
        Self {
            settings: Settings::default(),
            steps: Vec::new(),
            exposure_prior: Arc::new(Ising::new()),
            outcome_model: Arc::new(PlsModel::new()),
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
    /// The published method, at default settings.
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

    /// Runs the steps on a copy of the study, then the chains.
    ///
    /// # Errors
    /// If a setting or the data is unusable, a step or model fails, or the fit is cancelled.
    pub fn fit(&self, study: &Study, network: &Network) -> Result<Fit, Error> {
        self.settings.with_threads(|| self.fit_here(study, network))
    }

    fn fit_here(&self, study: &Study, network: &Network) -> Result<Fit, Error> {
        let Settings { chains, warmup, draws, seed, permutations, .. } = self.settings;
        let iterations = (chains + permutations) as u64 * (warmup + draws) as u64;
        let sampler = Sampler {
            exposure_prior: &*self.exposure_prior,
            outcome_model: &*self.outcome_model,
            monitor: Monitor::new(self.on_progress.as_deref(), iterations),
        };
        let mut streams = streams(seed);
        let problem = self.prepare(study, network)?;
        let records = sampler.run_chains(&problem, streams.by_ref().take(chains).collect())?;
        let mut fit = Fit::new(&problem, &sampler, records);

        if permutations > 0 {
            // A sample that a step left out must not lend its outcome to the others.
            let (used, mut study) =
                (HashSet::<_>::from_iter(problem.into_sample_ids()), study.clone());
            study.drop_samples(|study, row| {
                (!used.contains(&study.sample_ids[row])).then(String::new)
            });
            fit.add_permutations(self.permute(
                &study,
                network,
                &sampler,
                streams.take(permutations).collect(),
            )?);
        }
        Ok(fit)
    }

    /// Does everything that comes before sampling.
    ///
    /// # Errors
    /// If a setting or the data is unusable, or a step fails.
    pub fn prepare(&self, study: &Study, network: &Network) -> Result<Problem, Error> {
        self.settings.check()?;
        self.prepare_copy(study.clone(), network)
    }

    fn prepare_copy(&self, mut study: Study, network: &Network) -> Result<Problem, Error> {
        for step in &self.steps {
            let done = step.apply(&mut study, network)?;
            study.notes.steps.push(done);
        }
        Problem::new(study, network, &self.settings)
    }

    /// The highest pathway probability under each null outcome, from one chain each. The steps run
    /// again too, since one of them may have looked at the outcome.
    fn permute(
        &self,
        study: &Study,
        network: &Network,
        sampler: &Sampler<'_>,
        generators: Vec<ChainRng>,
    ) -> Result<Vec<f64>, Error> {
        let outcomes = NullOutcomes::new(study, self.settings.family)?;
        finished(generators, |mut rng| {
            sampler.monitor.check()?;
            let mut study = study.clone();
            study.outcome.values = outcomes.draw(&mut rng);
            match self.prepare_copy(study, network) {
                // Chance has left nothing to fit, and so no finding.
                Err(
                    Error::NothingPassedScreen(_)
                    | Error::NoMetaboliteInNetwork { .. }
                    | Error::Constant { .. }
                    | Error::Collinear { .. },
                ) => Ok(0.0),
                problem => Ok(sampler.run(&problem?, rng)?.highest_pathway_probability()),
            }
        })
    }
}

/// Generators that are 2^128 draws apart.
fn streams(seed: u64) -> impl Iterator<Item = ChainRng> {
    let mut rng = ChainRng::seed_from_u64(seed);
    std::iter::repeat_with(move || {
        rng.jump();
        rng.clone()
    })
}
