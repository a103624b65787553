//! The files and columns of a study.

use std::path::PathBuf;

use hdmed_graph::Network;
use hdmed_sampler::{DroppedKind, Notes, Study, StudyBuilder, UsedIn};

use super::join::{self, Keyed};
use super::metabolites;
use super::variables::Column;
use crate::table::{ShortRows, Table, TableOptions, View};
use crate::{Error, read_network};

/// Says which files and columns make a study, and reads them.
#[derive(Clone, Debug)]
#[must_use]
pub struct Inputs {
    samples: PathBuf,
    metabolites: Option<PathBuf>,
    networks: Vec<PathBuf>,
    exposure: String,
    outcome: String,
    covariates: Vec<(String, UsedIn)>,
    tables: TableOptions,
}

impl Inputs {
    /// Takes the table of samples, and the names of its exposure and outcome columns.
    pub fn new(
        samples: impl Into<PathBuf>,
        exposure: impl Into<String>,
        outcome: impl Into<String>,
    ) -> Self {
        Self {
            samples: samples.into(),
            metabolites: None,
            networks: Vec::new(),
            exposure: exposure.into(),
            outcome: outcome.into(),
            covariates: Vec::new(),
            tables: TableOptions::default(),
        }
    }

    /// Sets the table of metabolites. Without one, they are the samples table's other columns.
    pub fn metabolites(mut self, path: impl Into<PathBuf>) -> Self {
        self.metabolites = Some(path.into());
        self
    }

    /// Adds a network file or folder.
    pub fn network(mut self, path: impl Into<PathBuf>) -> Self {
        self.networks.push(path.into());
        self
    }

    /// Adds columns of the samples table as covariates of the regressions named.
    pub fn covariates(
        mut self,
        used_in: UsedIn,
        names: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        for name in names.into_iter().map(Into::into) {
            match self.covariates.iter_mut().find(|known| known.0 == name) {
                Some(known) if known.1 != used_in => known.1 = UsedIn::Both,
                Some(_) => {}
                None => self.covariates.push((name, used_in)),
            }
        }
        self
    }

    /// Sets how ambiguous tables are read.
    pub fn table_options(mut self, options: TableOptions) -> Self {
        self.tables = options;
        self
    }

    /// Reads the files. The study's notes say what was read and what was left out.
    ///
    /// # Errors
    /// If a file cannot be read, is ambiguous, or lacks a column.
    pub fn read(&self) -> Result<(Study, Network), Error> {
        let mut notes = Notes::default();
        let samples = Table::read(&self.samples, &self.tables, ShortRows::Refuse, &mut notes)?;
        let separate = self.metabolites.as_ref().filter(|&path| *path != self.samples);
        let separate = separate
            .map(|path| Table::read(path, &self.tables, ShortRows::Refuse, &mut notes))
            .transpose()?;
        let network = read_network(&self.networks, &self.tables, &mut notes)?;

        let samples = Keyed { view: samples.by_rows(), id_field: 0 };
        let measured =
            separate.as_ref().map_or(samples, |table| Keyed { view: table.by_rows(), id_field: 0 });
        let (records, measured_records): (Vec<_>, Vec<_>) =
            join::pair(samples, measured, &mut notes)?.into_iter().unzip();
        let Variables { builder, complete, fields } =
            self.variables(samples, &records, &mut notes)?;

        let taken =
            |field| fields.iter().any(|&used| samples.view.name(used) == measured.view.name(field));
        let fields =
            measured.view.fields().filter(|&field| field != measured.id_field && !taken(field));
        let records: Vec<_> = complete.iter().map(|&sample| measured_records[sample]).collect();
        let metabolites = metabolites::read(measured.view, fields, &records, &mut notes)?;
        let builder = metabolites
            .into_iter()
            .fold(builder, |builder, (_, metabolite)| builder.metabolite(metabolite));
        Ok((builder.nan_is_missing().notes(notes).build()?, network))
    }

    fn variables(
        &self,
        samples: Keyed<'_>,
        records: &[usize],
        notes: &mut Notes,
    ) -> Result<Variables, Error> {
        let view: View<'_> = samples.view;
        let names = [&self.exposure, &self.outcome]
            .into_iter()
            .chain(self.covariates.iter().map(|covariate| &covariate.0));
        let columns = names
            .map(|name| Column::read(view, name, records, false, notes))
            .collect::<Result<Vec<_>, _>>()?;
        let mut complete = Vec::new();
        for (sample, &record) in records.iter().enumerate() {
            match columns.iter().find(|column| column.is_missing(sample)) {
                Some(column) => notes.leave_out(
                    DroppedKind::Sample,
                    samples.id(record),
                    format!("'{}' is missing", column.name()),
                ),
                None => complete.push(sample),
            }
        }
        if complete.is_empty() {
            return Err(Error::in_file(
                view.path(),
                "no sample has the exposure, the outcome and every covariate",
            ));
        }

        let (exposure, exposure_labels) = columns[0].single(&complete, None)?;
        let (outcome, outcome_labels) = columns[1].single(&complete, None)?;
        let mut builder = Study::builder()
            .sample_ids(complete.iter().map(|&sample| samples.id(records[sample])))
            .exposure(columns[0].name(), &exposure)
            .outcome(columns[1].name(), &outcome);
        if let Some([zero, one]) = exposure_labels {
            builder = builder.exposure_labels(zero, one);
        }
        if let Some([zero, one]) = outcome_labels {
            notes.steps.push(format!(
                "The outcome {} is 1 for {one} and 0 for {zero}.",
                columns[1].name()
            ));
            builder = builder.outcome_labels(zero, one);
        }
        for (column, &(_, used_in)) in columns[2..].iter().zip(&self.covariates) {
            for (name, values) in column.expand(&complete, notes)? {
                builder = builder.covariate_in(used_in, name, &values);
            }
        }
        Ok(Variables { builder, complete, fields: columns.iter().map(Column::field).collect() })
    }
}

struct Variables {
    builder: StudyBuilder,
    /// The positions, among the paired samples, of those that have every variable.
    complete: Vec<usize>,
    fields: Vec<usize>,
}
