//! Reading a spec's tables, and fitting each contrast.

use hdmed_study::Variable;
use std::convert::identity;
use std::ops::ControlFlow;
use std::sync::Arc;

use hdmed_graph::Network;
use hdmed_io::Studies;
use hdmed_sampler::{Analysis, Problem, Progress};
use hdmed_study::Study;

use crate::answering;
use crate::deciding::{Deciding, Prepared};
use crate::error::Error;
use crate::labels;
use crate::questions::Questions;
use crate::results::Results;
use crate::spec::Spec;
use crate::spelling::Spelling;

/// All that comes before sampling.
#[derive(Debug)]
#[non_exhaustive]
pub struct Preview {
    /// One for each contrast, unless a question keeps the study from being read. Its notes say what was decided, matched, left
    /// out and recoded, and have every warning that needs no draws.
    pub problems: Vec<Problem>,
    /// What a fit would stop to ask, if anything.
    pub questions: Option<Questions>,
}

impl Spec {
    /// Does all that comes before sampling.
    ///
    /// # Errors
    /// As for [`run`](Self::run), but that questions are no error.
    pub fn preview(&self) -> Result<Preview, Error> {
        let mut deciding = Deciding::new(self);
        let settled = deciding.settle(&identity);
        let questions = self.questions(&deciding, &settled, &identity);
        let problems = match settled {
            Err(_) if questions.is_some() => Vec::new(),
            settled => deciding.spec.reviewed(settled?)?,
        };
        Ok(Preview { problems, questions })
    }

    /// The problems of a [`preview`](Self::preview).
    ///
    /// # Errors
    /// As for `preview`.
    pub fn prepare(&self) -> Result<Vec<Problem>, Error> {
        let mut deciding = Deciding::new(self);
        let prepared = deciding.settle(&identity)?;
        deciding.spec.reviewed(prepared)
    }

    /// The spec with all that its data decide, such as the family and logarithms. Call it before [`inputs`](Self::inputs) and
    /// [`analysis`](Self::analysis), which follow only the keys that are set.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn decided(&self) -> Result<Self, Error> {
        Ok(self.settled(&identity)?.0)
    }

    /// Its analysis of a study that is in memory, with what those data decide.
    pub fn analysis_of(&self, study: &Study, network: &Network) -> Result<Analysis, Error> {
        Deciding::new(self).settle_in_memory(study, network)
    }

    /// Checks the spec, reads its tables, decides what they settle and fits each contrast. If `out` is set, it saves the
    /// results there.
    ///
    /// # Errors
    /// If the spec has mistakes, a table cannot be read, there are [questions](Error::Questions), the study cannot be fitted,
    /// or saving fails.
    pub fn run(&self) -> Result<Results, Error> {
        self.run_with(|_| ControlFlow::Continue(()), None)
    }

    /// The same. `progress` is called from the sampling threads, and can stop the fit. Warnings name options
    /// in `spelling`, in the report too.
    ///
    /// # Errors
    /// As for [`run`](Self::run), and if the fit is stopped before a chain has finished.
    pub fn run_with(
        &self,
        progress: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
        spelling: Option<Spelling>,
    ) -> Result<Results, Error> {
        self.check()?;
        // Trouble with the folder should show before the wait, and nothing be staged during it.
        self.out.iter().try_for_each(|folder| self.check_folder(folder))?;
        let progress = Arc::new(progress);
        let watched = |analysis: Analysis, done: u64, count: u64| {
            let progress = Arc::clone(&progress);
            analysis.on_progress(move |mut own| {
                (own.done, own.total) = (done * own.total + own.done, count * own.total);
                progress(own)
            })
        };
        let (spec, Prepared { studies: Studies { contrasts, network, .. }, problems }) =
            self.settled(&|analysis| watched(analysis, 0, 1))?;
        let columns = problems.iter().map(Problem::study).flat_map(|study| {
            let covariates = study.covariates().iter().map(|own| &own.variable);
            [study.exposure(), study.outcome()].into_iter().chain(covariates).map(Variable::column)
        });
        let columns = columns.chain(spec.by.iter().chain(&spec.mixture).map(String::as_str));
        let labels = labels::resolve(&spec.label, &Vec::from_iter(columns))?;
        let (analysis, count) = (spec.analysis()?, contrasts.len());
        let fit = |(done, (studies, first)): (u64, (Vec<Study>, Problem))| {
            let placed = Error::in_contrast(&studies, count);
            watched(analysis.clone(), done, count as u64)
                .fit_prepared(first, studies, &network)
                .map_err(placed)
        };
        let mut fits = (0..)
            .zip(contrasts.into_iter().zip(problems))
            .map(fit)
            .collect::<Result<Vec<_>, _>>()?;
        labels::apply(&labels, &mut fits);
        let results = Results::new(Some(spec), fits, self.summary_options()?, spelling);
        self.out.iter().try_for_each(|folder| results.save(folder))?;
        Ok(results)
    }

    fn settled(&self, watched: &dyn Fn(Analysis) -> Analysis) -> Result<(Self, Prepared), Error> {
        let mut deciding = Deciding::new(self);
        let settled = deciding.settle(watched);
        match self.questions(&deciding, &settled, watched) {
            Some(questions) => Err(Error::Questions(questions)),
            None => Ok((deciding.into_record(), settled?)),
        }
    }

    /// A fault that no answer would mend comes before any question.
    fn questions(
        &self,
        deciding: &Deciding<'_>,
        settled: &Result<Prepared, Error>,
        watched: &dyn Fn(Analysis) -> Analysis,
    ) -> Option<Questions> {
        deciding.questions.first()?;
        Some(answering::questions(self, &deciding.questions, watched))
            .filter(|own| settled.is_ok() || !own.answers.is_empty())
    }

    fn reviewed(&self, Prepared { problems, .. }: Prepared) -> Result<Vec<Problem>, Error> {
        let analysis = self.analysis()?;
        Ok(problems.into_iter().map(|problem| analysis.with_every_warning(problem)).collect())
    }
}
