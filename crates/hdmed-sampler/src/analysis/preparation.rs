//! The stages before sampling: a study goes through its steps, becomes a problem, and is checked.

use std::collections::HashSet;
use std::sync::Arc;

use hdmed_fit::Settings;
use hdmed_graph::Network;
use hdmed_likelihood::Likelihood;
use hdmed_study::{Error, Study};

use super::{Analysis, forced};
use crate::memory;
use crate::outcome::Inclusion;
use crate::problem::Problem;
use crate::run::Monitor;

impl Analysis {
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
        self.prepare_and_review(study, network, &Monitor::new(self.on_progress.as_deref(), 0))
    }

    /// The problem, with the warnings of the checks in its notes.
    pub(super) fn prepare_and_review(
        &self,
        study: &Study,
        network: &Network,
        monitor: &Monitor<'_>,
    ) -> Result<Problem, Error> {
        self.check_settings()?;
        let problem = self.make_problem(study.clone(), network, monitor)?;
        monitor.poll()?;
        Problem { left_out: self.left_out(study, network, &problem), ..problem }.checked()
    }

    /// As [`prepare`](Self::prepare), with every warning that needs no sampling in the notes of the
    /// problem's [study](Problem::study).
    ///
    /// # Errors
    /// If a setting or the data is unusable, or a step fails.
    pub fn check(&self, study: &Study, network: &Network) -> Result<Problem, Error> {
        Ok(self.with_every_warning(self.prepare(study, network)?))
    }

    /// Makes what [`prepare`](Self::prepare) gave into what [`check`](Self::check) would.
    pub fn with_every_warning(&self, mut problem: Problem) -> Problem {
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

    /// Runs the steps, and computes all that the chains share.
    pub(super) fn make_problem(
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
        let composites = self.outcome_model.composites(&problem);
        problem.with_composites(&composites)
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
        if problem.needs.every_metabolite {
            return None;
        }
        let graph = problem.graph();
        let kept: HashSet<_> = graph.pathways().map(|pathway| graph.pathway_id(pathway)).collect();
        let placed = network.pathways().filter(|(id, _)| kept.contains(id));
        let placed: HashSet<_> = placed.flat_map(|(_, pathway)| pathway.members()).collect();
        let mut others = study.with_only(|metabolite| {
            !metabolite.compounds().iter().any(|id| placed.contains(&**id))
        });
        (!others.metabolites().is_empty() && self.run_steps(&mut others, network).is_ok())
            .then_some(others)
    }
}
