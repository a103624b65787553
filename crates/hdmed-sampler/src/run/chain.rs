//! The loop of one chain, and chains side by side.

use hdmed_fit::internal::Record;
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
use crate::outcome::{CERTAIN, OutcomeModel};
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
    ) -> Result<Vec<Record>, Error> {
        let records = finished(generators, |rng| self.run(problem, rng))?;
        if records.is_empty() { Err(Error::Cancelled) } else { Ok(records) }
    }

    pub(crate) fn run(&self, problem: &Problem, mut rng: ChainRng) -> Result<Record, Error> {
        let settings = problem.settings();
        let mut exposure = Exposed::new(self.exposure_prior, problem, &mut rng)?;
        let mut outcome = OutcomeStage::new(problem, self.outcome_model.start(problem, &mut rng)?)?;
        let mut evidence = problem.exposure_log_bayes_factors().to_vec();
        problem.forced().for_each(|site| evidence[site] = CERTAIN);
        let mut field = evidence.clone();
        let mut recorder =
            Recorder::new(problem, &exposure, &*outcome.model, &outcome.response, &mut rng)?;
        let mut allowance = Allowance::new(problem, &outcome, &rng);

        let iterations = settings.warmup + settings.draws;
        for first in (0..iterations).step_by(BATCH) {
            self.monitor.check()?;
            let batch = first..iterations.min(first + BATCH);
            for iteration in batch.clone() {
                let length = settings.warmup;
                let phase = if iteration < length {
                    Phase::Warmup { iteration, length }
                } else {
                    Phase::Sampling
                };
                field.copy_from_slice(&evidence);
                outcome.model.add_exposure_evidence(&mut field);
                exposure.update(&field, phase, &mut rng)?;

                outcome.update(exposure.exposed(), phase, &mut rng)?;
                let missed =
                    allowance.as_mut().map_or(Ok(0.0), |own| own.draw(&mut outcome, phase))?;
                if phase == Phase::Sampling {
                    recorder.record(&exposure, &outcome, missed, &mut rng)?;
                }
            }
            if batch.contains(&(settings.warmup + BATCH)) {
                memory::require(settings, 1, recorder.bytes_per_draw())?;
            }
            self.monitor.advance(batch.len());
        }
        Ok(recorder.finish())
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
