//! A metabolite table on its own.

use std::path::{Path, PathBuf};

use hdmed_files::Error;
use hdmed_graph::{Measured, Network};
use hdmed_identity::{Annotations, MassMatching};
use hdmed_identity::{Identification, Measurements, MetaboliteTables, is_matched};
use hdmed_study::Notes;
use hdmed_table::{TableOptions, View};

use crate::assay::AssayChoice;
use crate::delivery::{DataFile, holds_measurements};
use crate::headers::Headers;

/// A metabolite table on its own, to see which of a network's compounds it measures.
#[derive(Clone, Debug)]
#[must_use]
pub struct Panel {
    pub(crate) path: PathBuf,
    pub(crate) identification: Identification,
    pub(crate) tables: TableOptions,
}

impl Panel {
    /// The table at this path, which may be either way up.
    pub fn new(path: impl AsRef<Path>) -> Self {
        Self {
            path: path.as_ref().to_owned(),
            identification: Identification { only_looks: true, ..Identification::default() },
            tables: TableOptions::default(),
        }
    }

    /// As [`Inputs::annotations`](crate::Inputs::annotations).
    pub fn annotations(mut self, path: impl Into<PathBuf>) -> Self {
        self.identification.annotations = Some(path.into());
        self
    }

    /// Matches the metabolites as untargeted features, by mass alone.
    pub fn by_mass(mut self, matching: MassMatching) -> Self {
        self.identification.by_mass = Some(matching);
        self
    }

    /// Sets how ambiguous tables are read.
    pub fn table_options(mut self, options: TableOptions) -> Self {
        self.tables = options;
        self
    }

    fn open(&self, notes: &mut Notes) -> Result<(DataFile, Option<Annotations>), Error> {
        let file = DataFile::read(
            &self.path,
            &self.tables,
            holds_measurements,
            (&|_| false, &AssayChoice::default()),
            notes,
        )?;
        Ok((file, self.identification.read_annotations(&self.tables, notes)?))
    }

    /// The table with one record a sample.
    fn by_sample<'a>(
        &self,
        file: &'a DataFile,
        annotations: Option<&Annotations>,
        network: &Network,
    ) -> View<'a> {
        file.by_sample()
            .unwrap_or_else(|| self.identification.orient(&file.table, annotations, network))
    }

    /// The IDs of its samples.
    pub(crate) fn sample_ids(&self, network: &Network) -> Result<Vec<String>, Error> {
        let (file, annotations) = self.open(&mut Notes::default())?;
        let view = self.by_sample(&file, annotations.as_ref(), network);
        Ok(view.records().map(|record| view.text(record, 0).to_owned()).collect())
    }

    /// Matches the table as a fit would, and returns the metabolites that matched. `notes`
    /// receives the matches, and lists the rest.
    ///
    /// # Errors
    /// If a table cannot be read, or nothing so much as resembles a compound.
    pub fn read(&self, network: &Network, notes: &mut Notes) -> Result<Vec<Measured>, Error> {
        let (file, annotations) = self.open(notes)?;
        let view = self.by_sample(&file, annotations.as_ref(), network);
        let (mut headers, fields) = (Headers::default(), view.fields().skip(file.facts().max(1)));
        let mut metabolites =
            Vec::from_iter(fields.map(|field| headers.metabolite(view.name(field))));
        let (delivered, places) = (file.annotations(), 0..metabolites.len());
        let tables = &[Measurements { delivered, by_sample: (view, 0), places, mode: None }];
        let described =
            MetaboliteTables { tables, annotations: annotations.as_ref(), predictors: &[] };
        self.identification.apply(described, &mut metabolites, network, notes)?;
        Ok(metabolites
            .iter()
            .filter(|metabolite| is_matched(metabolite))
            .map(|metabolite| Measured::matching(metabolite.id(), metabolite.compounds()))
            .collect())
    }
}
