//! What a spec gives: fits, their summaries, tables and the report.

use std::path::{Path, PathBuf};

use hdmed_fit::{Fit, Summary, SummaryOptions};
use hdmed_output::{OutputFolder, ResultTable, read_fits};
use hdmed_report::Report;
use hdmed_table::Frame;

use crate::error::Error;
use crate::labels;
use crate::spec::Spec;
use crate::spelling::{Spelling, respell};
use hdmed_options::Value;

pub(crate) const SPEC_FILE: &str = "analysis.toml";

/// The fit and the summary of each contrast.
#[derive(Clone, Debug)]
pub struct Results {
    spec: Option<Spec>,
    fits: Vec<Fit>,
    summaries: Vec<Summary>,
    shows_samples: bool,
}

impl Spec {
    /// Checks that its results could be saved in a folder, and would replace none of its inputs.
    ///
    /// # Errors
    /// If not.
    pub fn check_folder(&self, folder: &Path) -> Result<(), Error> {
        if let Some(copy) = self
            .copied_beside_results
            .as_ref()
            .filter(|_| OutputFolder::is_result(folder, SPEC_FILE))
        {
            let message = "this spec lies among another analysis's results, and its `out` would replace them; give another folder (`out`), or this one if you mean to";
            return Err(hdmed_files::Error::in_file(copy, message).into());
        }
        if self.confirm.as_ref().is_some_and(|earlier| {
            earlier
                .canonicalize()
                .is_ok_and(|own| folder.canonicalize().is_ok_and(|out| own == out))
        }) {
            let message = "these are the results that `confirm` tests, and they would be replaced; give another folder (`out`)";
            return Err(hdmed_files::Error::in_file(folder, message).into());
        }
        Ok(OutputFolder::for_results_and(folder.to_owned(), Some(SPEC_FILE))?
            .spare(self.input_paths())?)
    }

    fn input_paths(&self) -> Vec<PathBuf> {
        let values = self.given.iter().filter(|&&key| key != "out").filter_map(|key| self.get(key));
        let values = values
            .flat_map(|value| if let Value::List(values) = value { values } else { vec![value] });
        values
            .filter_map(|value| if let Value::Path(path) = value { Some(path) } else { None })
            .collect()
    }
}

/// For fits that no spec made, such as those with a custom prior: one for each contrast.
impl From<Vec<Fit>> for Results {
    fn from(fits: Vec<Fit>) -> Self {
        Self::new(None, fits, SummaryOptions::default(), None)
    }
}

impl Results {
    pub(crate) fn new(
        mut spec: Option<Spec>,
        fits: Vec<Fit>,
        options: SummaryOptions,
        spelling: Option<Spelling>,
    ) -> Self {
        let mut summaries: Vec<_> = fits.iter().map(|fit| fit.summarise(options)).collect();
        if let Some(spelling) = spelling {
            let warnings = summaries.iter_mut().flat_map(|summary| &mut summary.warnings);
            warnings.for_each(|warning| {
                warning.message = warning.message.map(|words| respell(words, spelling))
            });
        }
        spec.iter_mut().for_each(|spec| spec.set_summary_options(options));
        Self {
            shows_samples: spec.as_ref().is_some_and(|spec| spec.show_samples),
            spec,
            fits,
            summaries,
        }
    }

    /// Opens the results that any release saved in a folder. They are summarised as they were, but for any
    /// `threshold`, `fdr`, `level`, `label` or `show_samples` that is set in `changes`. Warnings name options in `spelling`.
    ///
    /// # Errors
    /// If `changes` has a mistake, or the folder has no saved fit, or it is damaged or from a later release.
    pub fn load(
        folder: impl AsRef<Path>,
        changes: &Spec,
        spelling: Option<Spelling>,
    ) -> Result<Self, Error> {
        changes.check_options()?;
        let (folder, mut summary) = (folder.as_ref(), Spec::new());
        let (mut fits, earlier) = read_fits(folder)?;
        labels::apply(&labels::resolve(&changes.label, &labels::columns_of(&fits))?, &mut fits);
        summary.set_summary_options(earlier);
        summary.override_with(changes);
        // One that was edited no longer says what was fitted.
        let spec = OutputFolder::is_result(folder, SPEC_FILE)
            .then(|| Spec::read_as_saved(&folder.join(SPEC_FILE)));
        let mut spec = spec.transpose()?;
        if let Some(spec) = spec.as_mut().filter(|_| changes.has("label")) {
            spec.set("label", [&spec.label[..], &changes.label].concat())?;
        }
        let results = Self::new(spec, fits, summary.summary_options()?, spelling);
        Ok(Self { shows_samples: results.shows_samples || changes.show_samples, ..results })
    }

    /// The spec that gave them, unless they were saved without one.
    pub fn spec(&self) -> Option<&Spec> {
        self.spec.as_ref()
    }

    /// The fit and the summary of each contrast. Most studies have one.
    pub fn contrasts(&self) -> Vec<(&Fit, &Summary)> {
        self.fits.iter().zip(&self.summaries).collect()
    }

    /// The table of this name, such as `effects`, with the columns of its CSV file. `None` if there is none.
    pub fn table(&self, name: &str) -> Option<Frame> {
        ResultTable::ALL.iter().find(|table| table.name() == name)?.of(&self.contrasts())
    }

    /// Every table that there is, with its name.
    pub fn tables(&self) -> impl Iterator<Item = (&'static str, Frame)> {
        ResultTable::ALL
            .iter()
            .filter_map(|table| Some((table.name(), table.of(&self.contrasts())?)))
    }

    /// The report and its figures.
    pub fn report(&self) -> Report {
        if self.shows_samples {
            Report::showing_samples(&self.contrasts())
        } else {
            Report::of_contrasts(&self.contrasts())
        }
    }

    /// Writes only what [`load`](Self::load) reads, with the spec's paths as they were given.
    pub fn save_fit(&self, folder: &Path) -> Result<(), Error> {
        let mut output = OutputFolder::for_results(folder)?;
        output.write_fits(&self.contrasts())?;
        if let Some(spec) = &self.spec {
            output.write(SPEC_FILE, |file| file.write_all(spec.to_toml().as_bytes()))?;
        }
        Ok(output.commit()?)
    }

    /// What to tell the user after saving into this folder, if it holds results now.
    pub fn notice_of_replacing(folder: &Path) -> Option<String> {
        OutputFolder::is_result(folder, "run.json")
            .then(|| format!("The earlier results in {} were replaced.", folder.display()))
    }

    /// Writes the tables, the report, the fit and `analysis.toml` into a folder, whole or not at all.
    ///
    /// # Errors
    /// If writing fails, or would overwrite anything but an earlier fit's unchanged results.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let (folder, report) = (folder.as_ref(), self.report());
        self.spec
            .iter()
            .filter(|own| own.confirm.is_some())
            .try_for_each(|own| own.check_folder(folder))?;
        let spec = self.spec.clone().map(|spec| spec.with("out", folder)).transpose()?;
        let spec = spec.map(|spec| spec.to_toml_in(folder));
        let mut output = OutputFolder::for_results(folder)?;
        output.spare(self.spec.iter().flat_map(Spec::input_paths))?;
        output.write_contrasts(&self.contrasts())?;
        let others =
            [Some(("report.html", report.html())), spec.as_deref().map(|text| (SPEC_FILE, text))];
        for (name, text) in report.figures().chain(others.into_iter().flatten()) {
            output.write(name, |file| file.write_all(text.as_bytes()))?;
        }
        Ok(output.commit()?)
    }
}
