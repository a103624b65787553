//! A metabolite table on its own.

use std::path::{Path, PathBuf};

use hdmed_graph::{Measured, Network};
use hdmed_study::Notes;
use hdmed_table::{Table, TableOptions, View};

use super::annotations::{Annotation, Annotations};
use super::columns::IdFields;
use super::evidence::Identity;
use super::index::Index;
use super::matcher::is_matched;
use super::vendor::Keys;
use super::{Described, Identification};
use crate::delivery::{DataFile, holds_measurements};
use crate::error::Error;
use crate::mass::{MassMatching, describes_features, mz_in_name};
use crate::study::named_metabolites;

/// A metabolite table on its own, to see which of a network's compounds it measures.
#[derive(Clone, Debug)]
#[must_use]
pub struct Panel {
    path: PathBuf,
    identification: Identification,
    tables: TableOptions,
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

    /// As [`Inputs::by_mass`](crate::Inputs::by_mass).
    pub fn by_mass(mut self, matching: MassMatching) -> Self {
        self.identification.by_mass = Some(matching);
        self
    }

    /// As [`Inputs::table_options`](crate::Inputs::table_options).
    pub fn table_options(mut self, options: TableOptions) -> Self {
        self.tables = options;
        self
    }

    /// Matches the table as a fit would, and returns the metabolites that matched. `notes`
    /// receives the matches, and lists the rest.
    ///
    /// # Errors
    /// If a table cannot be read, or nothing so much as resembles a compound.
    pub fn read(&self, network: &Network, notes: &mut Notes) -> Result<Vec<Measured>, Error> {
        let file = DataFile::read(&self.path, &self.tables, holds_measurements, notes)?;
        let annotations = self.identification.read_annotations(&self.tables, notes)?;
        let view = file
            .by_sample()
            .unwrap_or_else(|| self.orient(&file.table, annotations.as_ref(), network));
        let headers =
            view.fields().skip(file.facts().max(1)).map(|field| (view.name(field), Vec::new()));
        let mut metabolites = named_metabolites(headers);
        let described =
            Described { file: &file, by_sample: (view, 0), annotations: annotations.as_ref() };
        self.identification.apply(described, &mut metabolites, network, notes)?;
        Ok(metabolites
            .iter()
            .filter(|metabolite| is_matched(metabolite))
            .map(|metabolite| Measured::matching(metabolite.id(), metabolite.compounds()))
            .collect())
    }

    /// With no sample IDs to go by, the metabolites are on the side that is better recognised.
    fn orient<'a>(
        &self,
        table: &'a Table,
        annotations: Option<&Annotations>,
        network: &Network,
    ) -> View<'a> {
        let (index, by_mass) = (Index::new(network), self.identification.by_mass.is_some());
        let known = |view: &View<'_>| {
            let headers: Vec<_> = view.fields().skip(1).map(|field| view.name(field)).collect();
            let recognised = headers.iter().filter(|header| {
                if by_mass {
                    return mz_in_name(header).is_some_and(|mz| mz.fract() != 0.0);
                }
                let identity =
                    Identity::of(header, &Annotation::default(), &index, Keys::default());
                !identity.found.is_empty() || !identity.rivals.is_empty()
            });
            (
                recognised.count()
                    + annotations.map_or(0, |annotations| annotations.key_field(&headers).1),
                headers.len(),
            )
        };
        let (rows, columns) = (table.by_rows(), table.by_columns(0));
        let describes_rows = if by_mass {
            rows.fields().any(|field| describes_features(rows.name(field)))
        } else {
            !IdFields::new(rows).is_empty()
        };
        if describes_rows || known(&columns) > known(&rows) { columns } else { rows }
    }
}
