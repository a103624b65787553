//! A fit, as its stages: prepare, sample, review, permute and pool.

use std::borrow::Borrow;

use hdmed_fit::{Fit, Settings, pool};
use hdmed_graph::Network;
use hdmed_ising::ChainRng;
use hdmed_study::{Error, Study};

use super::Analysis;
use super::permutation::PermutationCheck;
use super::sampling::streams;
use crate::memory;
use crate::problem::Problem;
use crate::review::{describe, review};
use crate::run::{Monitor, Sampler};

impl Analysis {
    /// Runs the steps on a copy of the study, then the chains.
    ///
    /// # Errors
    /// If a setting or the data is unusable, a step or model fails, or the fit is cancelled.
    pub fn fit(&self, study: &Study, network: &Network) -> Result<Fit, Error> {
        self.fit_imputations(std::slice::from_ref(study), network)
    }

    /// Fits each of several completed copies of one study, and pools their draws as further chains.
    /// Convergence is judged within each.
    ///
    /// # Errors
    /// As for [`fit`](Self::fit), and if the copies differ in their samples or usable metabolites.
    pub fn fit_imputations(&self, studies: &[Study], network: &Network) -> Result<Fit, Error> {
        let first = self.settings.with_threads(|| self.prepare_first(studies, network))?;
        self.fit_prepared(first, studies.iter().collect(), network)
    }

    /// The same, from the problem that [`prepare_first`](Self::prepare_first) made of these studies. Any that are given by value are
    /// freed before their chains start.
    ///
    /// # Errors
    /// As for [`fit_imputations`](Self::fit_imputations).
    pub fn fit_prepared(
        &self,
        first: Problem,
        studies: Vec<impl Borrow<Study> + Send>,
        network: &Network,
    ) -> Result<Fit, Error> {
        let Settings { chains, warmup, draws, seed, permutations, .. } = self.settings;
        memory::require(&self.settings, studies.len(), 0.0)?;
        let iterations = (chains * studies.len() + permutations) as u64 * (warmup + draws) as u64;
        self.settings.with_threads(|| {
            let sampler = Sampler {
                exposure_prior: &*self.exposure_prior,
                outcome_model: &*self.outcome_model,
                monitor: Monitor::new(self.on_progress.as_deref(), iterations),
            };
            let (mut first, mut streams, mut fits) =
                (Some(first), streams(seed), Vec::<Fit>::new());
            for study in studies {
                // Pooled chains must be of one length, which the first data set settles.
                let length = fits.first().map(|first| first.run().settings.draws);
                sampler.monitor.expect(chains * length.map_or(0, |length| length - draws));
                let problem = match first.take() {
                    Some(problem) => problem,
                    None => self.prepare_and_review(study.borrow(), network, &sampler.monitor)?,
                };
                fits.push(self.fit_data_set(
                    study,
                    problem,
                    network,
                    &sampler,
                    length,
                    &mut streams,
                )?);
            }
            pool(fits)
        })
    }

    /// `length` is the number of draws a chain, if that is settled already.
    fn fit_data_set(
        &self,
        study: impl Borrow<Study>,
        problem: Problem,
        network: &Network,
        sampler: &Sampler<'_>,
        length: Option<usize>,
        mut streams: impl Iterator<Item = ChainRng>,
    ) -> Result<Fit, Error> {
        let Settings { chains, permutations, .. } = self.settings;
        let permutation_check = PermutationCheck::new(study.borrow(), &problem)?;
        let descriptives = describe(study.borrow(), problem.study());
        drop(study);

        let generators = streams.by_ref().take(chains).collect();
        let joined = self.sample(&problem, &descriptives, sampler, generators, length)?;
        let (assembly, mut review) = review(&problem, network, sampler, joined);
        drop(problem);

        if let Some(check) = permutation_check {
            review.permutation_maxima =
                check.maxima(self, network, sampler, streams.take(permutations).collect())?;
        }
        Ok(assembly.finish(review))
    }
}
