//! From the tables that [`Inputs`] names to studies.

use hdmed_study::SharedValues;
use std::cell::OnceCell;
use std::fmt;
use std::path::PathBuf;

use hdmed_files::Error;
use hdmed_files::noting;
use hdmed_graph::Network;
use hdmed_identity::IonMode;
use hdmed_identity::{
    Annotations, Measurements, MetaboliteTables, OwnSets, is_matched, mode_of_file,
};
use hdmed_study::Proposal;
use hdmed_study::{Notes, Study, WarningKind};
use hdmed_table::{Sheet, View, fold, quote};

use super::choosing::Chosen;
use super::ids::{Link, Samples};
use super::join::{self, Joined, Keyed, Pairs, loose};
use super::metabolites::MetaboliteColumns;
use super::normalisation::Normalisation;
use super::phenotypes::Phenotypes;
use super::replicates::Injections;
use super::visits::{self, Visits};
use super::workbook::{self, is_same_workbook};
use super::{Inputs, columns, imputations, layout, long, no_answers};
use crate::assay::AssayChoice;
use crate::delivery::{DataFile, holds_measurements};

/// All the studies that some files hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Studies {
    /// For each level of the exposure but the reference, the study that compares the two, within each group; or a
    /// mixture's, and then its exposures'. Each has one copy for each completed data set. Most files give one study.
    pub contrasts: Vec<Vec<Study>>,
    /// The network.
    pub network: Network,
}

impl Studies {
    /// The first data set of the first contrast, which is all that most files hold, and the network.
    pub fn into_first(mut self) -> (Study, Network) {
        (self.contrasts.swap_remove(0).swap_remove(0), self.network)
    }
}

/// The files, each read once.
pub struct Files {
    /// What was said as they were read.
    notes: Notes,
    samples: DataFile,
    /// At least one, each with any mode of its own. `None` stands for the table of samples.
    metabolites: Vec<(Option<DataFile>, Option<IonMode>)>,
    annotations: Option<Annotations>,
    network: Network,
}

impl fmt::Debug for Files {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Files")
            .field("sources", &self.notes.sources)
            .finish_non_exhaustive()
    }
}

/// One data set of the files, with its tables joined.
#[derive(Clone)]
struct Paired<'a> {
    /// The column that numbers the completed data sets, and this one's label.
    copy: Option<(&'a str, &'a str)>,
    joined: Joined<'a>,
    notes: Notes,
}

impl Inputs {
    /// Reads the files. Each study holds the metabolites that match the network, and has the rest
    /// [set aside](Study::unmatched). NaN is a missing value, and its notes say what was read, matched and left out.
    ///
    /// # Errors
    /// If a file cannot be read, is ambiguous or lacks a column, if no metabolite matches, or if a category has too few samples.
    pub fn read_all(&self) -> Result<Studies, Error> {
        self.studies_in(&self.open()?)
    }

    /// Any question about codes for "no answer", a rare category of the exposure, or the order of the visits. Each can keep a study from being read.
    pub fn questions_of(&self, files: &Files) -> Vec<Proposal> {
        let view = self.samples_view(&files.samples);
        let mut questions =
            no_answers::questions(view, &self.phenotypes, self.options.imputation.is_some());
        questions.extend(visits::question(&self.options, view));
        questions
    }

    fn first_notes(&self, files: &Files) -> Notes {
        let mut notes = files.notes.clone();
        self.note_settings(&mut notes);
        notes
    }

    /// The studies in files that were [opened](Self::open) with the same paths and options of tables.
    pub fn studies_in(&self, files: &Files) -> Result<Studies, Error> {
        let mut notes = self.first_notes(files);
        let view = self.samples_view(&files.samples);
        let mut copies = vec![None];
        if let Some(column) = &self.options.imputation {
            let labels = imputations::labels(view, column, &mut notes)?;
            copies = labels.into_iter().map(|label| Some((column.as_str(), label))).collect();
        }
        let copies = copies.into_iter().map(|copy| self.pair(files, copy, notes.clone()));
        let copies = copies.collect::<Result<Vec<_>, _>>()?;
        let ((keyed, records), _) = &copies[0].joined;
        let (mut contrasts, mut network) = (Vec::new(), files.network.clone());
        let mut shared = SharedValues::default();
        for phenotypes in self.phenotypes.parts(*keyed, records)? {
            let mut studies = Vec::new();
            for copy in &copies {
                let (mut study, sets) = self.study(files, &phenotypes, copy.clone())?;
                shared.add(&mut study, studies.first());
                sets.add_to(&mut network);
                studies.push(study);
            }
            contrasts.push(studies);
        }
        Ok(Studies { contrasts, network })
    }

    /// Reads the files.
    pub fn open(&self) -> Result<Files, Error> {
        let mut notes = Notes::default();
        let roles = [&*self.phenotypes.exposure.column, &self.phenotypes.outcome.column];
        let has_roles = |sheet: &Sheet| {
            let is_header =
                |row| roles.iter().all(|role| sheet.row(row).any(|cell| fold(cell) == fold(role)));
            let is_in_first_column =
                |role: &&str| (0..sheet.height()).any(|row| fold(sheet.text(row, 0)) == fold(role));
            (0..20).any(is_header)
                || (holds_measurements(sheet) && roles.iter().all(is_in_first_column))
        };
        let (assay, no_choice) = (
            AssayChoice { asked: self.options.assay.as_deref(), ..AssayChoice::default() },
            AssayChoice::default(),
        );
        let is_alone = self.metabolites.iter().all(|own| own.0 == self.samples)
            && !is_same_workbook(&self.samples, &self.samples);
        let mut samples = DataFile::read(
            &self.samples,
            &self.tables,
            has_roles,
            (&|_| false, if is_alone { &assay } else { &no_choice }),
            &mut notes,
        )?;
        if samples.delivery.is_none() {
            samples.table.skip_to_header(&roles, &mut noting(&mut notes));
        }
        let mut measured = None;
        if is_alone && samples.delivery.is_none() && self.options.imputation.is_none() {
            let (view, named) = (samples.table.by_rows(), self.options.sample_id.as_deref());
            if let Some([phenotypes, wide]) = long::split(
                &samples.table,
                (named, &self.variable_fields(view)),
                &assay,
                &mut notes,
            )? {
                (samples.table, measured) =
                    (phenotypes, Some(DataFile { table: wide, delivery: None }));
            }
        }
        let view = self.samples_view(&samples);
        let variables = self.variable_fields(view);
        let table = Samples { view, facts: samples.facts(), id_field: None, variables: &variables };
        let (ids, of_study) =
            (table.possible_ids(&Vec::from_iter(view.records())), OnceCell::new());
        let is_of_study = |id: &str| {
            let of_study = of_study.get_or_init(|| {
                let fields = roles.map(|name| view.field(name).ok());
                let has_roles = |&record: &usize| {
                    fields
                        .iter()
                        .all(|field| field.is_some_and(|field| view.given(record, field).is_some()))
                };
                table.possible_ids(&Vec::from_iter(view.records().filter(has_roles)))
            });
            of_study.contains(&loose(id))
        };
        let has_samples = |sheet: &Sheet| {
            let edge = (0..sheet.height())
                .flat_map(|row| sheet.row(row).take(if row < 20 { usize::MAX } else { 12 }));
            holds_measurements(sheet)
                && edge.filter(|cell| ids.contains(&loose(cell))).nth(1).is_some()
        };
        let (mut metabolites, mut is_own) = (Vec::new(), false);
        for (path, mode) in self.metabolite_tables(&mut notes)? {
            let is_shared = samples.delivery.is_none()
                && !self.metabolites.is_empty()
                && is_same_workbook(path, &self.samples);
            let other_sheet = is_shared
                .then(|| {
                    workbook::other_sheet(
                        path,
                        view.fields().len(),
                        has_roles,
                        has_samples,
                        &mut notes,
                    )
                })
                .transpose()?
                .flatten();
            let path = other_sheet.as_ref().unwrap_or(path);
            let read = || {
                DataFile::read(path, &self.tables, has_samples, (&is_of_study, &assay), &mut notes)
            };
            let mut file = (*path != self.samples).then(read).transpose()?;
            if let Some(file) = file
                .as_mut()
                .filter(|file| file.delivery.is_none() && self.options.imputation.is_none())
                && let Some(wide) = long::widen(&file.table, &ids, &assay, &mut notes)?
            {
                file.table = wide;
            }
            let file = file.or(measured.take());
            is_own |= file.as_ref().unwrap_or(&samples).delivery.is_some()
                && self.identification.annotations.as_ref() == Some(path);
            metabolites.push((file, mode));
        }
        assay.require_found(self.metabolites.first().map_or(&self.samples, |own| &own.0))?;
        let tables = metabolites.iter().filter_map(|own| own.0.as_ref()).flat_map(|own| {
            [own.by_sample().unwrap_or(own.table.by_rows()), own.table.by_columns(0)]
        });
        let views = Vec::from_iter(tables.chain([view]));
        for (name, word) in self
            .tables
            .missing_by_column()
            .filter(|own| views.iter().all(|view| view.named(own.0).is_empty()))
        {
            notes.warn(
                WarningKind::Input,
                format!(
                    "No table has a column {}, so {} is not missing in it (`missing`).",
                    quote(name),
                    quote(word)
                ),
            );
        }
        let annotations = if is_own {
            None
        } else {
            self.identification.read_annotations(&self.tables, &mut notes)?
        };
        let network = self.read_network(&mut notes)?;
        Ok(Files { notes, samples, metabolites, annotations, network })
    }

    /// The paths of the metabolites, with their modes. Where several tables are given none, their names may tell.
    fn metabolite_tables(
        &self,
        notes: &mut Notes,
    ) -> Result<Vec<(&PathBuf, Option<IonMode>)>, Error> {
        let mut tables = Vec::new();
        let is_open =
            self.identification.by_mass.as_ref().is_some_and(|matching| !matching.has_mode());
        for (path, mode) in &self.metabolites {
            if tables.iter().any(|&(earlier, _)| earlier == path) {
                return Err(Error::in_file(path, "this table of metabolites is given twice"));
            }
            let named = mode_of_file(path)
                .filter(|_| is_open && mode.is_none() && self.metabolites.len() > 1);
            if let Some(mode) = named.map(|mode| format!("{mode:?}").to_lowercase()) {
                notes.record(format!(
                    "{}: by its name, features with no ion mode of their own are of {mode} mode.",
                    path.display()
                ));
            }
            tables.push((path, mode.or(named)));
        }
        Ok(if tables.is_empty() { vec![(&self.samples, None)] } else { tables })
    }

    fn samples_view<'a>(&self, samples: &'a DataFile) -> View<'a> {
        let Phenotypes { exposure, outcome, .. } = &self.phenotypes;
        samples.by_sample().unwrap_or_else(|| {
            layout::orient_samples(&samples.table, &exposure.column, &outcome.column)
        })
    }

    /// The samples table and the metabolite tables, each with its records of the samples that all have.
    fn pair<'a>(
        &self,
        files: &'a Files,
        copy: Option<(&'a str, &'a str)>,
        mut notes: Notes,
    ) -> Result<Paired<'a>, Error> {
        let (mut first, mut tables) = (None, Vec::new());
        for (file, _) in &files.metabolites {
            let (samples, measured, link) = self.keys(files, file.as_ref(), copy, &mut notes)?;
            first.get_or_insert(samples);
            let options = (&self.identification.columns()[..], self.options.average_replicates);
            let pairs = match link {
                Link::ById => join::pair(samples, measured, options, &mut notes)?,
                Link::ByPosition => Pairs::by_position(samples.view, measured.view),
            };
            tables.push((measured, pairs));
        }
        let samples = first.expect("there is a table of metabolites");
        Ok(Paired { copy, joined: join::common(samples, tables, &mut notes)?, notes })
    }

    /// Where the sample IDs are, in the samples table and in one metabolite table.
    fn keys<'a>(
        &self,
        files: &'a Files,
        metabolites: Option<&'a DataFile>,
        copy: Option<(&str, &'a str)>,
        notes: &mut Notes,
    ) -> Result<(Keyed<'a>, Keyed<'a>, Link), Error> {
        let view = imputations::select(self.samples_view(&files.samples), copy);
        let id_field = self.options.sample_id.as_ref().map(|name| view.field(name)).transpose()?;
        let variables = self.variable_fields(view);
        let samples =
            Samples { view, facts: files.samples.facts(), id_field, variables: &variables };
        let Some(file) = metabolites else {
            let keyed = samples.alone();
            return Ok((
                keyed,
                keyed,
                if keyed.id_field.is_some() { Link::ById } else { Link::ByPosition },
            ));
        };
        let rows = imputations::select(file.by_sample().unwrap_or(file.table.by_rows()), copy);
        samples.link((file, rows), self.options.samples_in, notes)
    }

    fn variable_fields(&self, view: View<'_>) -> Vec<usize> {
        self.phenotypes
            .variables()
            .chain(&self.options.imputation)
            .flat_map(|name| view.named(name))
            .collect()
    }

    fn study<'a>(
        &self,
        files: &'a Files,
        phenotypes: &Phenotypes,
        Paired { copy, joined: ((samples, records), measured), mut notes }: Paired<'a>,
    ) -> Result<(Study, OwnSets), Error> {
        let visits = Visits::new(&self.options, samples.view, &records)?;
        let Chosen { builder, samples: chosen, others, names } =
            phenotypes.read(samples, (&records, visits.as_ref()), &mut notes)?;
        // Each metabolite's values are read for the samples, then for any other arms', and then for any baselines.
        let baselines = Vec::from_iter(
            chosen
                .iter()
                .filter_map(|&sample| visits.as_ref()?.baseline_samples.get(sample).copied()),
        );
        let builder = builder.baselines(!baselines.is_empty());
        let of_chosen = |all: &[usize]| {
            Vec::from_iter(
                chosen.iter().chain(&others).chain(&baselines).map(|&sample| all[sample]),
            )
        };
        let records = of_chosen(&records);
        let mut builder =
            columns::add_groupings(builder, samples.view, &records[..chosen.len()], &names);
        let holds_metabolites = files.metabolites.iter().any(|(file, _)| file.is_none());
        builder = columns::add_spare(
            builder,
            (samples, holds_metabolites),
            &records[..chosen.len()],
            &names,
        );

        let (mut read, mut tables) = (MetaboliteColumns::default(), Vec::new());
        for (((measured, own_records), later), (file, mode)) in
            measured.into_iter().zip(&files.metabolites)
        {
            let own_records = of_chosen(&own_records);
            let numbering = copy.and_then(|(column, _)| measured.view.field(column).ok());
            if file.is_none() {
                builder = builder.unmatched_may_be_phenotypes(files.samples.facts() <= 1);
            }
            let file = file.as_ref().unwrap_or(&files.samples);
            let sides = [(samples, &records[..]), (measured, &own_records[..])];
            let fields = columns::metabolite_fields(sides, &names, &mut notes)
                .into_iter()
                .filter(|field| *field >= file.facts() && Some(*field) != numbering);
            tables.push(Measurements {
                delivered: file.annotations(),
                by_sample: (measured.view, measured.id_field.unwrap_or(0)),
                places: read.read(
                    measured.view,
                    fields,
                    &Injections::new(&own_records, &later),
                    &mut notes,
                )?,
                mode: *mode,
            });
        }
        for (number, table) in tables.iter().enumerate() {
            read.metabolites[table.places.clone()].iter_mut().for_each(|own| own.set_table(number));
        }
        if let Some(normalisation) = Normalisation::of(&self.options) {
            let parts = Vec::from_iter(
                tables.iter().map(|table| (table.by_sample.0, table.places.clone())),
            );
            normalisation.apply(
                (samples.view, &records),
                &phenotypes.exposure.column,
                &parts,
                &mut read.metabolites,
                &mut notes,
            )?;
        }
        let (annotations, predictors) = (files.annotations.as_ref(), &builder.predictors());
        let described = MetaboliteTables { tables: &tables, annotations, predictors };
        let sets = self.identification.apply(
            described,
            &mut read.metabolites,
            &files.network,
            &mut notes,
        )?;
        let metabolites = read.settle(&mut notes)?;
        let has_matches = metabolites.iter().any(is_matched);
        let builder = metabolites.into_iter().fold(builder, |builder, metabolite| {
            if is_matched(&metabolite) || !has_matches {
                builder.metabolite(metabolite)
            } else {
                builder.unmatched(metabolite)
            }
        });
        Ok((builder.nan_is_missing().notes(notes).build()?, sets))
    }
}
