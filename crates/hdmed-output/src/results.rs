//! Which tables and files a fit gives.

use std::path::{Path, PathBuf};

use hdmed_files::Error;
use hdmed_files::write_new_file;
use hdmed_fit::{Fit, Summary};
use hdmed_study::Match;
use hdmed_table::Frame;

use super::folder::{OutputFolder, RESULTS, hold, unchanged};
use super::{draws, run_record, saved, tables};

/// One of the tables of results. Its CSV file is written from the same typed columns.
#[derive(Clone, Copy, Debug)]
pub struct ResultTable {
    name: &'static str,
    /// `None` if the fit lacks it.
    make: Make,
}

#[derive(Clone, Copy, Debug)]
enum Make {
    Each(fn(&Fit, &Summary) -> Option<Frame>),
    Together(fn(&[(&Fit, &Summary)]) -> Option<Frame>),
}

const ON_REQUEST: &str = "metabolite_draws";

impl ResultTable {
    /// Every table.
    pub const ALL: &[Self] = &[
        Self { name: "effects", make: Make::Each(|_, summary| Some(tables::effects(summary))) },
        Self { name: "differences", make: Make::Together(tables::differences) },
        Self { name: "confirmation", make: Make::Each(|_, summary| tables::confirmation(summary)) },
        Self { name: "drivers", make: Make::Each(|_, summary| tables::drivers(summary)) },
        Self { name: "findings", make: Make::Each(|_, summary| tables::findings(summary)) },
        Self { name: "pathways", make: Make::Each(|_, summary| Some(tables::pathways(summary))) },
        Self {
            name: "metabolites",
            make: Make::Each(|_, summary| Some(tables::metabolites(summary))),
        },
        Self { name: "associations", make: Make::Each(|_, summary| tables::associations(summary)) },
        Self { name: "members", make: Make::Each(|_, summary| Some(tables::members(summary))) },
        Self {
            name: "matches",
            make: Make::Each(|fit, _| Some(tables::matches(&fit.notes().matches))),
        },
        Self { name: "sensitivity", make: Make::Each(|_, summary| tables::sensitivity(summary)) },
        Self { name: "draws", make: Make::Each(|fit, _| Some(draws::effects(fit))) },
        Self { name: ON_REQUEST, make: Make::Each(|fit, _| draws::metabolites(fit)) },
    ];

    /// Its name, which is its file's without `.csv`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The table of one fit; or of several contrasts' fits, with one more column, `contrast`. `None` if
    /// they lack it, as when it was not asked for or an early release saved them.
    pub fn of(&self, fits: &[(&Fit, &Summary)]) -> Option<Frame> {
        let make = match self.make {
            Make::Each(make) => make,
            Make::Together(make) => return make(fits),
        };
        let labelled = |&(fit, summary): &(&Fit, &Summary)| {
            Some((fit.run().contrast.name(), make(fit, summary)?))
        };
        match fits {
            [] => None,
            [(fit, summary)] => make(fit, summary),
            _ => Some(Frame::stack(
                "contrast",
                fits.iter().map(labelled).collect::<Option<Vec<_>>>()?,
            )),
        }
    }

    fn file(&self) -> String {
        format!("{}.csv", self.name)
    }
}

impl OutputFolder {
    /// Starts the results of a fit. Call it before sampling, to hear of trouble early.
    ///
    /// # Errors
    /// If the folder cannot be written, or results would overwrite a file of the user's.
    pub fn for_results(path: impl Into<PathBuf>) -> Result<Self, Error> {
        Self::for_results_and(path.into(), None)
    }

    /// The same, for results that will have one more file.
    pub fn for_results_and(path: PathBuf, file: Option<&str>) -> Result<Self, Error> {
        let folder = Self::new(path.clone(), RESULTS)?;
        let tables = ResultTable::ALL
            .iter()
            .filter(|table| table.name != ON_REQUEST && matches!(table.make, Make::Each(_)));
        let tables: Vec<_> = tables.map(ResultTable::file).collect();
        let _held = hold(&path);
        folder.replaceable(
            tables
                .iter()
                .map(String::as_str)
                .chain([run_record::FILE, saved::FILE, saved::SERIES_FILE])
                .chain(file),
        )?;
        Ok(folder)
    }

    /// Starts the files of a calculation of power.
    ///
    /// # Errors
    /// As for [`for_results`](Self::for_results).
    pub fn for_power(path: &Path) -> Result<Self, Error> {
        let folder = Self::new(path.to_owned(), "hdmed-power.sha256")?;
        let _held = hold(path);
        folder.replaceable(["power.csv", "power.svg", "power.txt"])?;
        Ok(folder)
    }

    /// Whether a file of this name was written with the results in a folder, and has not changed since.
    pub fn is_result(folder: &Path, name: &str) -> bool {
        !unchanged(folder, RESULTS, |listed| listed == name).is_empty()
    }

    /// Stages the result tables, `run.json`, and the fits themselves for [`read_fits`](crate::read_fits). With several contrasts, each table
    /// holds the rows of them all, with one more column, `contrast`.
    ///
    /// # Errors
    /// If there are none, or writing fails.
    pub fn write_contrasts(&mut self, fits: &[(&Fit, &Summary)]) -> Result<(), Error> {
        self.write_fits(fits)?;
        for table in ResultTable::ALL {
            if let Some(frame) = table.of(fits) {
                self.write(&table.file(), |output| frame.write_csv(output))?;
            }
        }
        self.write(run_record::FILE, |output| run_record::write(fits, output))
    }

    /// Stages the saved fit alone, from which the rest can be made again.
    pub fn write_fits(&mut self, fits: &[(&Fit, &Summary)]) -> Result<(), Error> {
        let first = fits.first().ok_or(hdmed_study::Error::Incomplete("fit"))?;
        saved::write(fits.iter().map(|pair| pair.0), first.1.options, self)
    }
}

/// Writes matches to a new file, as in a fit's `matches.csv`.
///
/// # Errors
/// If the file exists already, or writing fails.
pub fn write_matches(path: impl AsRef<Path>, matches: &[Match]) -> Result<(), Error> {
    write_new_file(path.as_ref(), |output| tables::matches(matches).write_csv(output))
}
