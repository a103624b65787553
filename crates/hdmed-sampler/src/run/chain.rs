//! The loop of one chain, and chains side by side.
//!
//! **The selections.** With the coefficients and variances integrated out, each metabolite's Bayes factor for `psi_k` is
//! a constant, which is computed once. `psi` is then an Ising model in a fixed field. A Gibbs sweep updates it one
//! metabolite at a time, and in every other iteration a Swendsen-Wang step flips whole clusters. To update `phi`, the
//! outcome's marginal likelihood needs only the inner products of the selected metabolites, which are cached, and a small
//! Cholesky factor. Given the selections, the coefficients are exact draws.
//!
//! **The couplings.** The Ising prior's normalising constant depends on `rho0` and `rho1`, and cannot be computed. So each
//! in turn is updated by double Metropolis-Hastings (Liang, 2010), in which a few auxiliary sweeps of the prior cancel
//! that constant. It is exact as their number grows (`--auxiliary-sweeps`, 2 by default). Warm-up measures how far an update
//! moves each coupling, and where that is little beside its spread, an iteration has up to eight. Where the PLS model has many
//! scores, its couplings are also updated part of the way through a sweep, as they otherwise lag far behind `phi`. The
//! prior then also chooses which flips of `phi` and of its clusters to propose, and their acceptance ratios allow for that.
//! A flip costs as much again for each pathway that it changes, so a metabolite in r pathways is visited in one sweep of r.
//!
//! **Moves that help mixing.**
//!
//! - Warm-up pairs each often selected metabolite with those correlated with it above 0.8, and a move exchanges one for
//!   the other. Where the PLS model has many scores, it does so only in every other iteration.
//! - Warm-up also learns which flips of an indicator are seldom accepted. Those are then proposed less often, down to once
//!   in 32 iterations, or in 512 for the largest studies, and their acceptance ratios allow for it.
//! - The joint model flips a driver together with its exposure-associated members, and lets rival pathways change roles. It also
//!   flips a driver together with `psi` of those members that affect the outcome, if their association is in doubt.
//! - The slopes of the background and the signature are integrated out too. The background's components are found once,
//!   by the Lanczos method.

use hdmed_fit::Record;
use hdmed_ising::{ChainRng, Phase};
use hdmed_study::Error;
use rayon::prelude::*;

use super::exposed::Exposed;
use super::exposure_prior::ExposurePrior;
use super::missed::Allowance;
use super::outcome_stage::OutcomeStage;
use super::progress::Monitor;
use super::recorder::Recorder;
use crate::memory;
use crate::outcome::{ExposureSelection, OutcomeModel};
use crate::problem::Problem;

/// The iterations between calls of the progress callback.
const BATCH: usize = 50;

pub(crate) struct Sampler<'a> {
    pub(crate) exposure_prior: &'a dyn ExposurePrior,
    pub(crate) outcome_model: &'a dyn OutcomeModel,
    pub(crate) monitor: Monitor<'a>,
}

impl Sampler<'_> {
    /// Runs a chain for each generator, and returns those that finished.
    pub(crate) fn run_chains(
        &self,
        problem: &Problem,
        generators: Vec<ChainRng>,
        draws: usize,
    ) -> Result<Vec<Record>, Error> {
        let records = finished(generators, |rng| self.run(problem, rng, draws))?;
        if records.is_empty() { Err(Error::Cancelled) } else { Ok(records) }
    }

    pub(crate) fn run(
        &self,
        problem: &Problem,
        rng: ChainRng,
        draws: usize,
    ) -> Result<Record, Error> {
        let mut chain = Chain::new(self, problem, rng)?;
        chain.run_to(draws, &self.monitor)?;
        self.with_room(problem, chain.recorder.lend())
    }

    /// The first chain to finish shows how much a draw takes, and so whether all of them will fit.
    pub(super) fn with_room(&self, problem: &Problem, record: Record) -> Result<Record, Error> {
        let check = || memory::require(problem.settings(), 1, memory::bytes_per_draw(&record));
        self.monitor.room.get_or_init(check).clone().map(|()| record)
    }
}

/// One chain, which can be carried on from where it stopped.
pub(super) struct Chain<'a> {
    problem: &'a Problem,
    rng: ChainRng,
    exposure: Exposed<'a>,
    outcome: OutcomeStage<'a>,
    allowance: Option<Allowance<'a>>,
    pub(super) recorder: Recorder<'a>,
    /// How many have been run, warm-up included.
    iterations: usize,
}

impl<'a> Chain<'a> {
    pub(super) fn new(
        sampler: &Sampler<'a>,
        problem: &'a Problem,
        mut rng: ChainRng,
    ) -> Result<Self, Error> {
        let exposure = Exposed::new(sampler.exposure_prior, problem, &mut rng)?;
        let outcome = OutcomeStage::new(problem, sampler.outcome_model.start(problem, &mut rng)?)?;

        let recorder = Recorder::new(problem, &exposure, &outcome, &mut rng)?;
        let allowance = Allowance::new(problem, &outcome, &rng);
        Ok(Self { problem, rng, exposure, outcome, allowance, recorder, iterations: 0 })
    }

    /// Runs until so many draws have been kept.
    pub(super) fn run_to(&mut self, draws: usize, monitor: &Monitor<'_>) -> Result<(), Error> {
        let settings = self.problem.settings();
        let (length, end) = (settings.warmup, settings.warmup + draws);
        while self.iterations < end {
            monitor.check()?;
            let batch = self.iterations..end.min(self.iterations + BATCH);
            for iteration in batch.clone() {
                self.iterate(if iteration < length {
                    Phase::Warmup { iteration, length }
                } else {
                    Phase::Sampling
                })?;
            }
            if batch.contains(&(length + BATCH)) {
                memory::require(settings, 1, self.recorder.bytes_per_draw())?;
            }
            monitor.advance(batch.len());
            self.iterations = batch.end;
        }
        Ok(())
    }

    /// One Gibbs iteration:
    ///
    /// 1. Update `psi`, the indicators of association with the exposure, given the outcome model's state.
    /// 2. Update `phi`, the indicators of an effect on the outcome, with their hyperparameters and slopes, given
    ///    `psi`.
    /// 3. After warm-up, draw the allowance for missed mediators and the mediation effects, and record them. Neither
    ///    is part of the chain's state.
    fn iterate(&mut self, phase: Phase) -> Result<(), Error> {
        let Self { rng, exposure, outcome, allowance, recorder, .. } = self;
        exposure.update(&mut *outcome.draw.model, phase, rng)?;

        outcome.update(exposure.exposed(), phase, rng)?;
        let missed = allowance.as_mut().map_or(Ok(0.0), |own| own.draw(outcome, phase))?;
        if phase == Phase::Sampling {
            recorder.record(exposure, outcome, missed, rng)?;
        }
        Ok(())
    }
}

/// Runs a job for each generator in parallel, and returns in order those that were not cancelled.
pub(crate) fn finished<T: Send>(
    generators: Vec<ChainRng>,
    job: impl Fn(ChainRng) -> Result<T, Error> + Send + Sync,
) -> Result<Vec<T>, Error> {
    let results: Vec<_> = generators.into_par_iter().with_max_len(1).map(job).collect();
    results.into_iter().filter(|result| !matches!(result, Err(Error::Cancelled))).collect()
}
