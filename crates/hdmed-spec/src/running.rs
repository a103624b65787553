//! Reading a spec's tables, and fitting each contrast.

use std::ops::ControlFlow;
use std::sync::Arc;

use hdmed_io::Studies;
use hdmed_sampler::{Problem, Progress, Study};

use crate::error::Error;
use crate::results::Results;
use crate::spec::Spec;
use crate::spelling::Spelling;

impl Spec {
    /// Does all that comes before sampling, for each contrast. Each problem's notes say what was matched, left
    /// out and recoded, and have every warning that needs no draws.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn prepare(&self) -> Result<Vec<Problem>, Error> {
        let (inputs, analysis) = (self.inputs()?, self.analysis()?);
        let Studies { contrasts, network, .. } =
            analysis.settings().with_threads(|| Ok(inputs.read_all()))??;
        let prepare = |studies: &Vec<Study>| {
            analysis
                .check_imputations(studies, &network)
                .map_err(in_contrast(studies, contrasts.len()))
        };
        contrasts.iter().map(prepare).collect()
    }

    /// Checks the spec, reads its tables and fits each contrast. If `out` is set, it saves the results there.
    ///
    /// # Errors
    /// If the spec has mistakes, a table cannot be read, the study cannot be fitted, or saving fails.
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
        let (inputs, analysis, progress) = (self.inputs()?, self.analysis()?, Arc::new(progress));
        // Trouble with the folder should show before the wait, and nothing be staged during it.
        self.out.iter().try_for_each(|folder| self.check_folder(folder))?;
        let Studies { contrasts, network, .. } =
            analysis.settings().with_threads(|| Ok(inputs.read_all()))??;
        let count = contrasts.len();
        let fit = |(done, studies): (u64, Vec<Study>)| {
            let progress = Arc::clone(&progress);
            let analysis = analysis.clone().on_progress(move |mut own| {
                (own.done, own.total) = (done * own.total + own.done, count as u64 * own.total);
                progress(own)
            });
            let placed = in_contrast(&studies, count);
            analysis.fit_given(studies.into(), &network).map_err(placed)
        };
        let fits = (0..).zip(contrasts).map(fit).collect::<Result<_, _>>()?;
        let results = Results::new(Some(self.clone()), fits, self.summary_options()?, spelling);
        self.out.iter().try_for_each(|folder| results.save(folder))?;
        Ok(results)
    }
}

fn in_contrast(
    studies: &[Study],
    contrasts: usize,
) -> impl FnOnce(hdmed_sampler::Error) -> Error + use<> {
    let words = |study: &Study| match study.exposure().labels() {
        Some([reference, other]) if study.part().group.is_none() => {
            format!("'{other}' against '{reference}'")
        }
        _ => format!("'{}'", study.part().name()),
    };
    let contrast = studies.first().filter(|_| contrasts > 1).map(words);
    move |cause| Error::Analysis { contrast, cause }
}
