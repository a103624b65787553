//! The files and columns of a study.

use hdmed_files::Error;
use hdmed_graph::Network;
use hdmed_networks::read_network;
use std::path::PathBuf;
use std::sync::Arc;

use hdmed_identity::{Identification, IonMode};
use hdmed_options::{Model, Options, TableSource};
use hdmed_study::{ExtraColumn, Notes, UsedIn, WarningKind};
use hdmed_table::TableOptions;

use super::phenotypes::Phenotypes;
use crate::panel::Panel;

/// Reads the files and columns that some [`Options`] name.
///
/// A table is CSV, TSV, xlsx, or a file of Stata, SPSS or SAS, gzipped or not; `book.xlsx#Sheet`
/// names a sheet. A laboratory's delivery is recognised, and brings its own annotations.
#[derive(Clone, Debug)]
#[must_use]
pub struct Inputs {
    pub(super) options: Arc<Options>,
    /// The columns of a custom likelihood.
    custom_columns: Vec<ExtraColumn>,
    /// The tables' paths. One in memory has a name in place of its path, by which `tables` finds it.
    pub(super) samples: PathBuf,
    /// Each with the ion mode of its features, if it has one of its own.
    pub(super) metabolites: Vec<(PathBuf, Option<IonMode>)>,
    pub(super) networks: Vec<PathBuf>,
    pub(super) tables: TableOptions,
    pub(super) identification: Identification,
    pub(super) phenotypes: Phenotypes,
}

impl From<Options> for Inputs {
    fn from(options: Options) -> Self {
        Self::with_columns(options, Vec::new())
    }
}

impl Inputs {
    /// Takes the table of samples, and the names of its exposure and outcome columns.
    pub fn new(
        samples: impl Into<PathBuf>,
        exposure: impl Into<String>,
        outcome: impl Into<String>,
    ) -> Self {
        Self::from(Options::default()).configure(|options| {
            options.samples = Some(TableSource::File(samples.into()));
            (options.exposure, options.outcome) = (Some(exposure.into()), Some(outcome.into()));
        })
    }

    /// Changes any option. With no `outcome`, a copy of the exposure fills its place.
    pub fn configure(self, change: impl FnOnce(&mut Options)) -> Self {
        let mut options = Options::clone(&self.options);
        change(&mut options);
        let mut inputs = Self::with_columns(options, self.custom_columns);
        inputs.identification.ignores_panels = self.identification.ignores_panels;
        inputs
    }

    /// Gives lipids and NMR measures no groups of their own, as a match by mass gives none.
    pub fn without_panels(mut self) -> Self {
        self.identification.ignores_panels = true;
        self
    }

    /// Sets the table of metabolites. Without one, they are the samples table's other columns.
    pub fn metabolites(self, path: impl Into<PathBuf>) -> Self {
        self.configure(|options| options.metabolites.0 = vec![TableSource::File(path.into())])
    }

    /// Sets a table that gives the metabolites' KEGG, HMDB or ChEBI IDs, or their names.
    pub fn annotations(self, path: impl Into<PathBuf>) -> Self {
        self.configure(|options| options.annotations = Some(TableSource::File(path.into())))
    }

    /// Adds a file or folder of the network; see [`read_network`](hdmed_networks::read_network).
    pub fn network(self, path: impl Into<PathBuf>) -> Self {
        self.configure(|options| options.network.push(TableSource::File(path.into())))
    }

    /// Adds columns of the samples table as covariates of the regressions named.
    pub fn covariates(
        self,
        used_in: UsedIn,
        names: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        self.configure(|options| {
            let covariates = match used_in {
                UsedIn::Both => &mut options.covariates,
                UsedIn::ExposureModel => &mut options.exposure_covariates,
                UsedIn::OutcomeModel => &mut options.outcome_covariates,
            };
            covariates.extend(names.into_iter().map(Into::into));
        })
    }

    /// Names a column that the likelihood declares.
    pub fn extra(mut self, extra: ExtraColumn, column: impl Into<String>) -> Self {
        self.custom_columns.push(extra);
        self.configure(|options| _ = options.extras.insert(extra.key, column.into()))
    }

    /// The IDs of the samples in the first table of metabolites, for when there is no table of samples.
    ///
    /// # Errors
    /// If there is none, or it or the network cannot be read.
    pub fn measured_samples(&self) -> Result<Vec<String>, Error> {
        let (path, _) = self
            .metabolites
            .first()
            .ok_or(hdmed_study::Error::Incomplete("table of metabolites"))?;
        let panel = Panel {
            path: path.clone(),
            identification: self.identification.clone(),
            tables: self.tables.clone(),
        };
        panel.sample_ids(&self.read_network(&mut Notes::default())?)
    }

    /// An empty one, if none is named.
    pub(super) fn read_network(&self, notes: &mut Notes) -> Result<Network, Error> {
        if self.networks.is_empty() {
            Ok(Network::new())
        } else {
            read_network(&self.networks, &self.tables, notes)
        }
    }

    fn with_columns(options: Options, custom_columns: Vec<ExtraColumn>) -> Self {
        let mut tables = options.table_options();
        let mut paths = |key: &str, sources: &[TableSource]| {
            let of_one = |(number, source): (usize, &TableSource)| match source {
                TableSource::File(path) => path.clone(),
                TableSource::Memory(frame) => {
                    let number =
                        if sources.len() > 1 { format!(" {number}") } else { String::new() };
                    let name = PathBuf::from(format!("{key}{number} (in memory)"));
                    tables = std::mem::take(&mut tables).with_frame(&name, Arc::clone(frame));
                    name
                }
            };
            Vec::from_iter((1..).zip(sources).map(of_one))
        };
        let samples = paths("samples", options.samples.as_slice()).pop().unwrap_or_default();
        let mut metabolites = Vec::new();
        for (number, path) in paths("metabolites", &options.metabolites.0).into_iter().enumerate() {
            // One table given for both is read once, as one file would be.
            let is_samples = options.samples.as_ref() == Some(&options.metabolites.0[number]);
            let mode = options.ion_mode.0.get(number).copied();
            metabolites.push((if is_samples { samples.clone() } else { path }, mode));
        }
        let identification = Identification {
            annotations: paths("annotations", options.annotations.as_slice()).pop(),
            by_mass: options.mass_matching(),
            pathway_column: options.pathway_column.clone(),
            confidence_column: options.confidence_column.clone(),
            believes_ids: options.model == Model::Pls
                || options.no_uncertain_identity
                || options.accepts(WarningKind::DoubtfulMatch),
            ignores_panels: false,
            only_looks: false,
        };
        let networks =
            [paths("network", &options.network), paths("compounds", &options.compounds)].concat();
        let options = Arc::new(options);
        let phenotypes = Phenotypes::new(&options, &custom_columns);
        Self {
            options,
            custom_columns,
            samples,
            metabolites,
            networks,
            tables,
            identification,
            phenotypes,
        }
    }

    /// Records the choices that were made; the rest were left to the files.
    pub(super) fn note_settings(&self, notes: &mut Notes) {
        let (settings, phenotypes, options) =
            (&mut notes.settings, &self.phenotypes, &self.options);

        settings.sample_id.clone_from(&options.sample_id);
        settings.orientation = options.samples_in.map(|orientation| format!("{orientation:?}"));
        settings.exposure_levels = phenotypes.exposure.levels.clone().unwrap_or_default();
        settings.outcome_levels = phenotypes.outcome.levels.clone().unwrap_or_default();
        settings.event_levels = options.event_levels.iter().flatten().cloned().collect();
        settings.categorical.clone_from(&options.categorical);
        settings.exposure_reference.clone_from(&options.reference);
        settings.competing.clone_from(&options.competing);
        settings.visit = options.visit.iter().chain(&options.at).cloned().collect();
        settings.by.clone_from(&options.by);
        settings.mixture.clone_from(&phenotypes.mixture);
        settings.horizon = options.horizon;
        settings.pathway_column.clone_from(&self.identification.pathway_column);
        settings.confidence_column.clone_from(&self.identification.confidence_column);
        settings.imputation.clone_from(&options.imputation);
        settings.encoding.clone_from(&self.tables.encoding);
        settings.decimal_mark = self.tables.decimal_mark.map(|mark| format!("{mark:?}"));
        settings.missing.clone_from(&self.tables.missing);
        settings.not_missing.clone_from(&self.tables.not_missing);
        for (companion, column) in &phenotypes.companions {
            settings.columns.insert(companion.key().to_owned(), column.clone());
        }
    }
}
