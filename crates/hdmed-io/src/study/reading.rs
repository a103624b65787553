//! From the tables that [`Inputs`] names to studies.

use hdmed_files::Error;
use hdmed_files::internal::noting;
use hdmed_graph::Network;
use hdmed_identity::internal::{Annotations, Described, OwnSets, is_matched};
use hdmed_networks::read_network;
use hdmed_study::{Notes, Study};
use hdmed_table::{Sheet, View, fold};

use super::join::{self, Keyed, loose};
use super::phenotypes::{Chosen, Phenotypes};
use super::{Inputs, columns, imputations, layout, metabolites};
use crate::delivery::{DataFile, holds_measurements};

/// All the studies that some files hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Studies {
    /// For each level of the exposure but the reference, the study that compares the two: one copy
    /// for each completed data set. Most files give one study.
    pub contrasts: Vec<Vec<Study>>,
    /// The network.
    pub network: Network,
}

/// The files, each read once.
struct Files {
    samples: DataFile,
    metabolites: Option<DataFile>,
    annotations: Option<Annotations>,
    network: Network,
}

impl Inputs {
    /// Reads the files. The study holds the metabolites that match the network, and has the rest
    /// [set aside](Study::unmatched). NaN is a missing value, and its notes say
    /// what was read, matched and left out.
    ///
    /// # Errors
    /// If a file cannot be read, is ambiguous or lacks a column, or if no metabolite matches. Files
    /// that hold several studies need [`read_all`](Self::read_all).
    pub fn read(&self) -> Result<(Study, Network), Error> {
        if self.imputation.is_some() {
            return Err(Error::in_file(
                &self.samples,
                "several completed data sets are read by `Inputs::read_all`",
            ));
        }
        let (mut files, notes) = self.read_files()?;
        let (study, sets) = self.study(&files, &self.phenotypes, None, notes)?;
        sets.add_to(&mut files.network);
        Ok((study, files.network))
    }

    /// As [`read`](Self::read), for an exposure with any number of categories, and for tables with
    /// an [`imputation`](Self::imputation) column.
    ///
    /// # Errors
    /// As for `read`, and if a category has too few samples.
    pub fn read_all(&self) -> Result<Studies, Error> {
        let (files, mut notes) = self.read_files()?;
        let view = self.samples_view(&files.samples);
        let mut copies = vec![None];
        if let Some(column) = &self.imputation {
            let labels = imputations::labels(view, column, &mut notes)?;
            copies = labels.into_iter().map(|label| Some((column.as_str(), label))).collect();
        }
        let (keyed, records) =
            self.pair(&files, copies[0], &mut Notes::default()).map(|[samples, _]| samples)?;
        let (mut contrasts, mut network) = (Vec::new(), files.network.clone());
        for phenotypes in self.phenotypes.contrasts(keyed, &records)? {
            let mut studies = Vec::new();
            for &copy in &copies {
                let (study, sets) = self.study(&files, &phenotypes, copy, notes.clone())?;
                sets.add_to(&mut network);
                studies.push(study);
            }
            contrasts.push(studies);
        }
        Ok(Studies { contrasts, network })
    }

    fn read_files(&self) -> Result<(Files, Notes), Error> {
        let mut notes = Notes::default();
        self.note_settings(&mut notes);
        let roles = [&*self.phenotypes.exposure.column, &self.phenotypes.outcome.column];
        let has_roles = |sheet: &Sheet| {
            let is_header =
                |row| roles.iter().all(|role| sheet.row(row).any(|cell| fold(cell) == fold(role)));
            let is_in_first_column =
                |role: &&str| (0..sheet.height()).any(|row| fold(sheet.text(row, 0)) == fold(role));
            (0..20).any(is_header)
                || (holds_measurements(sheet) && roles.iter().all(is_in_first_column))
        };
        let mut samples = DataFile::read(&self.samples, &self.tables, has_roles, &mut notes)?;
        if samples.delivery.is_none() {
            samples.table.skip_to_header(&roles, &mut noting(&mut notes));
        }
        let has_samples = |sheet: &Sheet| {
            let ids = layout::possible_ids(self.samples_view(&samples), samples.facts());
            let edge = (0..sheet.height())
                .flat_map(|row| sheet.row(row).take(if row < 20 { usize::MAX } else { 12 }));
            holds_measurements(sheet)
                && edge.filter(|cell| ids.contains(&loose(cell))).nth(1).is_some()
        };
        let separate = self.metabolites.as_ref().filter(|&path| *path != self.samples);
        let metabolites = separate
            .map(|path| DataFile::read(path, &self.tables, has_samples, &mut notes))
            .transpose()?;
        let measured = self.metabolites.as_ref().unwrap_or(&self.samples);
        let is_own = metabolites.as_ref().unwrap_or(&samples).delivery.is_some()
            && self.identification.annotations.as_ref() == Some(measured);
        let annotations = if is_own {
            None
        } else {
            self.identification.read_annotations(&self.tables, &mut notes)?
        };
        let network = match self.identification.pathway_column {
            Some(_) if self.networks.is_empty() => Network::new(),
            _ => read_network(&self.networks, &self.tables, &mut notes)?,
        };
        Ok((Files { samples, metabolites, annotations, network }, notes))
    }

    fn samples_view<'a>(&self, samples: &'a DataFile) -> View<'a> {
        let Phenotypes { exposure, outcome, .. } = &self.phenotypes;
        samples.by_sample().unwrap_or_else(|| {
            layout::orient_samples(&samples.table, &exposure.column, &outcome.column)
        })
    }

    /// The samples table and the metabolite table, each with its records of the samples that both have.
    fn pair<'a>(
        &self,
        files: &'a Files,
        copy: Option<(&str, &'a str)>,
        notes: &mut Notes,
    ) -> Result<[(Keyed<'a>, Vec<usize>); 2], Error> {
        let view = imputations::select(self.samples_view(&files.samples), copy);
        let id_field = self.sample_id.as_ref().map(|name| view.field(name)).transpose()?;
        let (samples, measured) = match &files.metabolites {
            Some(file) => {
                let rows =
                    imputations::select(file.by_sample().unwrap_or(file.table.by_rows()), copy);
                layout::find_ids(
                    (view, files.samples.facts()),
                    id_field,
                    (file, rows),
                    self.orientation,
                    notes,
                )?
            }
            None => {
                let is_number = |&field: &usize| {
                    copy.is_some_and(|(column, _)| view.field(column).ok() == Some(field))
                };
                let numbered = copy.and_then(|_| view.field(imputations::ROW_ID).ok());
                let first = id_field.or(numbered).or(view.fields().find(|field| !is_number(field)));
                [Keyed { view, id_field: first.unwrap_or(0) }; 2].into()
            }
        };
        let column = self.identification.pathway_column.as_deref();
        let (records, measured_records) =
            join::pair(samples, measured, column, notes)?.into_iter().unzip();
        Ok([(samples, records), (measured, measured_records)])
    }

    fn study<'a>(
        &self,
        files: &'a Files,
        phenotypes: &Phenotypes,
        copy: Option<(&str, &'a str)>,
        mut notes: Notes,
    ) -> Result<(Study, OwnSets), Error> {
        let [(samples, records), (measured, measured_records)] =
            self.pair(files, copy, &mut notes)?;
        let Chosen { builder, samples: chosen, names } =
            phenotypes.read(samples, &records, &mut notes)?;
        let [records, measured_records] = [&records, &measured_records]
            .map(|all| Vec::from_iter(chosen.iter().map(|&sample| all[sample])));
        let builder = columns::add_groupings(builder, samples.view, &records, &names);

        let tables = [(samples, &records[..]), (measured, &measured_records[..])];
        let numbering = copy.iter().flat_map(|(column, _)| [*column, imputations::ROW_ID]);
        let numbering: Vec<_> =
            numbering.filter_map(|name| measured.view.field(name).ok()).collect();
        let file = files.metabolites.as_ref().unwrap_or(&files.samples);
        let fields = columns::metabolite_fields(tables, &names, &mut notes)
            .into_iter()
            .filter(|field| *field >= file.facts() && !numbering.contains(field));
        let (mut metabolites, faults) =
            metabolites::read(measured.view, fields, &measured_records, &mut notes)?;
        let described = Described {
            delivered: file.annotations(),
            by_sample: (measured.view, measured.id_field),
            annotations: files.annotations.as_ref(),
        };
        let sets =
            self.identification.apply(described, &mut metabolites, &files.network, &mut notes)?;
        faults.settle(&mut metabolites, &mut notes)?;

        let builder =
            builder.unmatched_may_be_phenotypes(files.metabolites.is_none() && file.facts() <= 1);
        let builder = metabolites.into_iter().fold(builder, |builder, metabolite| {
            if is_matched(&metabolite) {
                builder.metabolite(metabolite)
            } else {
                builder.unmatched(metabolite)
            }
        });
        Ok((builder.nan_is_missing().notes(notes).build()?, sets))
    }
}
