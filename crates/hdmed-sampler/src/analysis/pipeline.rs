//! Running an analysis: its steps, its chains and its permutation check.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::Arc;

use hdmed_fit::{Fit, Settings};
use hdmed_fit::{Record, pool};
use hdmed_graph::Network;
use hdmed_ising::ChainRng;
use hdmed_likelihood::{Likelihood, NullStudies};
use hdmed_study::{Error, Study};
use rand::SeedableRng;

use super::{Analysis, forced, imputations};
use crate::memory;
use crate::outcome::Inclusion;
use crate::problem::Problem;
use crate::review::{Joined, describe, join, review};
use crate::run::{Monitor, Sampler, finished};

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
        self.fit_given(Cow::Borrowed(studies), None, network)
    }

    /// The same. Studies that it owns are freed before their chains start. The first may have been [prepared](Self::prepare).
    pub fn fit_given(
        &self,
        studies: Cow<'_, [Study]>,
        mut first: Option<Problem>,
        network: &Network,
    ) -> Result<Fit, Error> {
        let Settings { chains, warmup, draws, seed, permutations, .. } = self.settings;
        memory::require(&self.settings, studies.len(), 0.0)?;
        self.settings.with_threads(|| {
            imputations::check(&studies, &self.settings)?;
            let iterations =
                (chains * studies.len() + permutations) as u64 * (warmup + draws) as u64;
            let sampler = Sampler {
                exposure_prior: &*self.exposure_prior,
                outcome_model: &*self.outcome_model,
                monitor: Monitor::new(self.on_progress.as_deref(), iterations),
            };
            let (mut streams, mut fits) = (streams(seed), Vec::<Fit>::new());
            let studies: Vec<_> = match studies {
                Cow::Borrowed(studies) => studies.iter().map(Cow::Borrowed).collect(),
                Cow::Owned(studies) => studies.into_iter().map(Cow::Owned).collect(),
            };
            for study in studies {
                // Pooled chains must be of one length, which the first data set settles.
                let settled = fits.first().map(|first| first.run().settings.draws);
                sampler.monitor.expect(chains * settled.map_or(0, |settled| settled - draws));
                fits.push(self.fit_one(
                    (study, first.take()),
                    network,
                    &sampler,
                    settled,
                    &mut streams,
                )?);
            }
            pool(fits)
        })
    }

    fn fit_one(
        &self,
        (mut study, prepared): (Cow<'_, Study>, Option<Problem>),
        network: &Network,
        sampler: &Sampler<'_>,
        settled: Option<usize>,
        mut streams: impl Iterator<Item = ChainRng>,
    ) -> Result<Fit, Error> {
        let Settings { chains, permutations, .. } = self.settings;
        let is_read_again = permutations > 0 || !self.outcome_model.needs().every_metabolite;
        let mut problem = match (prepared, &mut study) {
            (Some(problem), _) => problem,
            (None, Cow::Owned(own)) if !is_read_again => {
                self.prepare_own(own.take_metabolites(), network, &sampler.monitor)?
            }
            (None, study) => self.prepare_own(Study::clone(study), network, &sampler.monitor)?,
        };
        problem.left_out = self.left_out(&study, network, &problem);
        let shuffled = (permutations > 0).then(|| for_permuting(&study, &problem)).transpose()?;
        let described = describe(&study, problem.study());
        drop(study);
        let generators = Vec::from_iter(streams.by_ref().take(chains));
        problem.settings.draws = settled.unwrap_or(problem.settings.draws);
        let joined = if settled.is_none() && self.most_draws > self.settings.draws {
            sampler.run_in_rounds(&problem, &generators, |records| {
                self.judge(join(&described, &problem, sampler, records), &records[0])
            })?
        } else {
            join(&described, &problem, sampler, &sampler.run_chains(&problem, generators)?)
        };
        let (assembly, mut review) = review(&problem, sampler, joined);
        drop(problem);
        if let Some((study, outcomes)) = shuffled {
            let generators = streams.take(permutations).collect();
            review.permutation_maxima =
                self.permute(&study, &outcomes, network, sampler, generators)?;
        }
        Ok(assembly.finish(review))
    }

    /// Asks for twice the draws, unless the chains have converged or can be no longer.
    fn judge(&self, mut joined: Joined, record: &Record) -> (Joined, Option<usize>) {
        let (first, draws, mut longer) =
            (self.settings.draws, record.draw_count(), self.settings.clone());
        if draws > first {
            joined.assembly.notes_mut().method(format!(
                "The chains had not converged after {first} draws each, and were carried on to {draws}."
            ));
        }
        longer.draws = self.most_draws.min(2 * draws);
        let goes_on = longer.draws > draws
            && !joined.assembly.has_converged()
            && memory::require(&longer, 1, memory::bytes_per_draw(record)).is_ok();
        (joined, goes_on.then_some(longer.draws))
    }

    /// Checks the settings alone.
    ///
    /// # Errors
    /// If one is unusable, or the draws would not fit in memory.
    pub fn check_settings(&self) -> Result<(), Error> {
        memory::require(&self.settings, 1, 0.0)?;
        self.settings.check()
    }

    fn chosen_likelihood(&self, study: &Study) -> Result<Arc<dyn Likelihood>, Error> {
        let chosen = self.settings.family.likelihood().or(self.custom_likelihood.clone());
        chosen.map(|chosen| chosen.in_place_for(study).unwrap_or(chosen)).ok_or_else(|| {
            Error::Failed("the family is custom, but no likelihood was given".to_owned())
        })
    }

    /// Does everything that comes before sampling.
    ///
    /// # Errors
    /// If a setting or the data is unusable, or a step fails.
    pub fn prepare(&self, study: &Study, network: &Network) -> Result<Problem, Error> {
        self.prepare_own(study.clone(), network, &Monitor::new(self.on_progress.as_deref(), 0))
    }

    fn prepare_own(
        &self,
        study: Study,
        network: &Network,
        monitor: &Monitor<'_>,
    ) -> Result<Problem, Error> {
        self.check_settings()?;
        let mut problem = self.prepare_copy(study, network, monitor)?;
        monitor.poll()?;
        problem.review()?;
        Ok(problem)
    }

    /// As [`prepare`](Self::prepare), with every warning that needs no sampling in the notes of the
    /// problem's [study](Problem::study).
    ///
    /// # Errors
    /// If a setting or the data is unusable, or a step fails.
    pub fn check(&self, study: &Study, network: &Network) -> Result<Problem, Error> {
        Ok(self.with_every_warning(self.prepare(study, network)?, study, network))
    }

    /// Makes what [`prepare`](Self::prepare) gave into what [`check`](Self::check) would.
    pub fn with_every_warning(
        &self,
        mut problem: Problem,
        study: &Study,
        network: &Network,
    ) -> Problem {
        problem.left_out = self.left_out(study, network, &problem);
        let (graph, mut notes) = (problem.whole_graph(), problem.study().notes().clone());
        let none = vec![0.0; graph.metabolite_count()];
        let nothing = Inclusion {
            pathways: vec![0.0; graph.pathway_count()],
            exposed: none.clone(),
            affects_outcome: none,
        };
        self.outcome_model.review(&problem, &nothing, &mut notes);
        *problem.regressors.study.notes_mut() = notes;
        problem
    }

    fn prepare_copy(
        &self,
        mut study: Study,
        network: &Network,
        monitor: &Monitor<'_>,
    ) -> Result<Problem, Error> {
        monitor.poll()?;
        let (needs, forced) = (self.outcome_model.needs(), self.mark_forced(&mut study, network)?);
        if self.settings.interaction && !needs.interacts {
            let model = format!("`model = {}`", self.outcome_model.name());
            return Err(Error::incompatible(
                "`interaction`",
                model,
                "use `model = joint`, in which each metabolite has its own slope",
            ));
        }
        if needs.every_metabolite {
            study.admit_unmatched();
        }
        self.run_steps(&mut study, network)?;
        monitor.poll()?;
        study.discard_unmatched();
        let likelihood = self.chosen_likelihood(&study)?;
        let mut problem = Problem::new(study, network, &self.settings, likelihood, needs)?;
        monitor.poll()?;
        forced::confirm(&forced, &mut problem)?;
        problem.complete(&self.outcome_model.composites(&problem))?;
        Ok(problem)
    }

    fn run_steps(&self, study: &mut Study, network: &Network) -> Result<(), Error> {
        let Settings { case_control, prevalence, within_subject, .. } = self.settings;
        study.set_sampling(case_control.then(|| prevalence.unwrap_or(0.0)), within_subject);
        let likelihood = self.chosen_likelihood(study)?;
        let score = |study: &mut Study| {
            study.set_linear_outcome(likelihood.linear_outcome(study).unwrap_or_default())
        };
        for step in &self.steps {
            score(study);
            let done = step.apply(study, network)?;
            if !done.is_empty() {
                study.notes_mut().method(done);
            }
        }
        study.drop_metabolites(|own| own.redundancy().map(str::to_owned));
        score(study);
        Ok(())
    }

    /// The metabolites in no pathway, prepared apart so that they change nothing in the fit. A step
    /// fails on them when it leaves none, and then there is nothing to review.
    fn left_out(&self, study: &Study, network: &Network, problem: &Problem) -> Option<Study> {
        let graph = problem.graph();
        let kept: HashSet<_> = graph.pathways().map(|pathway| graph.pathway_id(pathway)).collect();
        let placed = network.pathways().filter(|(id, _)| kept.contains(id));
        let placed: HashSet<_> = placed.flat_map(|(_, pathway)| pathway.members()).collect();
        let mut others = study.with_only(|metabolite| {
            !problem.needs.every_metabolite
                && !metabolite.compounds().iter().any(|id| placed.contains(&**id))
        });
        (!others.metabolites().is_empty() && self.run_steps(&mut others, network).is_ok())
            .then_some(others)
    }

    /// The highest pathway probability under each null outcome, from one chain each. The steps run
    /// again too, since one of them may have looked at the outcome.
    fn permute(
        &self,
        study: &Study,
        outcomes: &NullStudies,
        network: &Network,
        sampler: &Sampler<'_>,
        generators: Vec<ChainRng>,
    ) -> Result<Vec<f64>, Error> {
        finished(generators, |mut rng| {
            sampler.monitor.check()?;
            let mut study = study.clone();
            outcomes(&mut study, &mut rng)?;
            match self.prepare_copy(study, network, &sampler.monitor) {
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

/// The study without the samples that a step left out, which must not lend their outcomes to the
/// others, and its source of null outcomes.
fn for_permuting(study: &Study, problem: &Problem) -> Result<(Study, NullStudies), Error> {
    let (used, mut study) =
        (HashSet::<_>::from_iter(problem.regressors.study.sample_ids()), study.clone());
    study.drop_samples(|study, row| (!used.contains(&study.sample_ids()[row])).then(String::new));
    let outcomes = problem.likelihood.null_studies(&study)?;
    Ok((study, outcomes))
}

/// Generators that are 2^128 draws apart.
fn streams(seed: u64) -> impl Iterator<Item = ChainRng> {
    let mut rng = ChainRng::seed_from_u64(seed);
    std::iter::repeat_with(move || {
        rng.jump();
        rng.clone()
    })
}
