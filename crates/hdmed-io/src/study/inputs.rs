//! The files and columns of a study.

use std::path::PathBuf;

use hdmed_identity::Identification;
use hdmed_identity::{IonMode, MassMatching};
use hdmed_study::{ExtraColumn, Notes, UsedIn};
use hdmed_table::TableOptions;

use super::layout::Orientation;
use super::normalisation::Normalisation;
use super::phenotypes::{Companion, Phenotypes, Role};

/// Says which files and columns make a study, and reads them.
///
/// A table is CSV, TSV, xlsx, or a file of Stata, SPSS or SAS, gzipped or not; `book.xlsx#Sheet`
/// names a sheet. A laboratory's delivery is recognised, and brings its own annotations.
#[derive(Clone, Debug)]
#[must_use]
pub struct Inputs {
    pub(super) samples: PathBuf,
    /// Each with the ion mode of its features, if it has one of its own.
    pub(super) metabolites: Vec<(PathBuf, Option<IonMode>)>,
    pub(super) identification: Identification,
    pub(super) networks: Vec<PathBuf>,
    pub(super) phenotypes: Phenotypes,
    pub(super) sample_id: Option<String>,
    pub(super) orientation: Option<Orientation>,
    pub(super) tables: TableOptions,
    pub(super) imputation: Option<String>,
    pub(super) normalisation: Option<Normalisation>,
    pub(super) averages_replicates: bool,
}

impl Inputs {
    /// Takes the table of samples, and the names of its exposure and outcome columns.
    pub fn new(
        samples: impl Into<PathBuf>,
        exposure: impl Into<String>,
        outcome: impl Into<String>,
    ) -> Self {
        let [exposure, outcome] =
            [exposure.into(), outcome.into()].map(|column| Role { column, levels: None });
        Self {
            samples: samples.into(),
            metabolites: Vec::new(),
            identification: Identification::default(),
            networks: Vec::new(),
            phenotypes: Phenotypes { exposure, outcome, ..Phenotypes::default() },
            sample_id: None,
            imputation: None,
            normalisation: None,
            averages_replicates: false,
            orientation: None,
            tables: TableOptions::default(),
        }
    }

    /// As [`new`](Self::new), for metabolites that have one phenotype of interest and no outcome.
    /// The phenotype is the study's exposure, and a copy of it fills the outcome's place.
    pub fn of_phenotype(samples: impl Into<PathBuf>, phenotype: &str) -> Self {
        let mut inputs = Self::new(samples, phenotype, phenotype);
        inputs.phenotypes.has_no_outcome = true;
        inputs
    }

    /// Sets the table of metabolites. Without one, they are the samples table's other columns.
    pub fn metabolites(mut self, path: impl Into<PathBuf>) -> Self {
        self.metabolites = vec![(path.into(), None)];
        self
    }

    /// Adds one of several tables of metabolites, which are joined on the samples' IDs. For matching
    /// [by mass](Self::by_mass), it may have an ion mode of its own.
    pub fn add_metabolites(mut self, path: impl Into<PathBuf>, mode: Option<IonMode>) -> Self {
        self.metabolites.push((path.into(), mode));
        self
    }

    /// Sets a table that gives the metabolites' KEGG, HMDB or ChEBI IDs, or their names.
    pub fn annotations(mut self, path: impl Into<PathBuf>) -> Self {
        self.identification.annotations = Some(path.into());
        self
    }

    /// Matches the metabolites as untargeted features, by mass alone. Each one's m/z and ion mode
    /// come from the annotations, from columns beside the samples', or from a name like `mz_rt`.
    pub fn by_mass(mut self, matching: MassMatching) -> Self {
        self.identification.by_mass = Some(matching);
        self
    }

    /// Takes pathways from this column of the annotations or of the metabolite table; a cell may list
    /// several, with `;` between. They join the network's, and with them no network is needed.
    pub fn pathway_column(mut self, column: impl Into<String>) -> Self {
        self.identification.pathway_column = Some(column.into());
        self
    }

    /// Takes each metabolite's confidence from this column of the annotations or of the metabolite table:
    /// the probability that its identity is right, or a level of identification from 1 to 5.
    pub fn confidence_column(mut self, column: impl Into<String>) -> Self {
        self.identification.confidence_column = Some(column.into());
        self
    }

    /// Sets whether a sample's injections are averaged. In a metabolite table they share its ID, or add a number or a
    /// letter to it, as in `S01_2`.
    pub fn average_replicates(mut self, averages: bool) -> Self {
        self.averages_replicates = averages;
        self
    }

    /// Undoes each sample's dilution as the tables are read, from every metabolite, matched or not.
    pub fn normalise(mut self, normalisation: Normalisation) -> Self {
        self.normalisation = Some(normalisation);
        self
    }

    /// Adds a file or folder of the network; see [`read_network`](hdmed_networks::read_network).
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
            match self.phenotypes.covariates.iter_mut().find(|known| known.0 == name) {
                Some(known) if known.1 != used_in => known.1 = UsedIn::Both,
                Some(_) => {}
                None => self.phenotypes.covariates.push((name, used_in)),
            }
        }
        self
    }

    /// Reads these columns as categories even though they hold numbers.
    pub fn categorical(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.phenotypes.categorical.extend(names.into_iter().map(Into::into));
        self
    }

    /// Compares two categories of the exposure, and leaves out samples in any other.
    pub fn exposure_levels(
        mut self,
        reference: impl Into<String>,
        exposed: impl Into<String>,
    ) -> Self {
        self.phenotypes.exposure.levels = Some(vec![reference.into(), exposed.into()]);
        self
    }

    /// Codes these categories of the outcome as 0, 1 and so on, and leaves out samples in any other.
    pub fn outcome_levels(mut self, levels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.phenotypes.outcome.levels = Some(Vec::from_iter(levels.into_iter().map(Into::into)))
            .filter(|levels| !levels.is_empty());
        self
    }

    /// Says that the outcome is ordered grades, so that a factor's own order of levels is theirs.
    pub fn ordinal(mut self, is_ordinal: bool) -> Self {
        self.phenotypes.is_ordinal = is_ordinal;
        self
    }

    /// Names a column that the likelihood declares.
    pub fn extra(mut self, extra: ExtraColumn, column: impl Into<String>) -> Self {
        self.phenotypes.set(Companion::Extra(extra), column.into());
        self
    }

    /// Says how the event's column spells a censored time, and the event.
    pub fn event_levels(mut self, censored: impl Into<String>, event: impl Into<String>) -> Self {
        self.phenotypes.event_levels = Some([censored.into(), event.into()]);
        self
    }

    /// Names values of that column that are other events. They count as censored times, which gives cause-specific effects.
    pub fn competing(mut self, codes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.phenotypes.competing.extend(codes.into_iter().map(Into::into));
        self
    }

    /// Makes [`read_all`](Self::read_all) give a study for each group of this column.
    pub fn by(mut self, column: impl Into<String>) -> Self {
        self.phenotypes.by = Some(column.into());
        self
    }

    /// Uses only the rows that have this value in this column of visits.
    pub fn visit(mut self, column: impl Into<String>, at: impl Into<String>) -> Self {
        self.phenotypes.visit = Some([column.into(), at.into()]);
        self
    }

    /// Sets whether a metabolite whose ID contradicts its name, or its other ID, may be either compound. Otherwise the ID is believed.
    pub fn doubt_conflicts(mut self, doubts: bool) -> Self {
        self.identification.believes_ids = !doubts;
        self
    }

    /// Names other exposures. [`read_all`](Self::read_all) then gives a study for the effect of raising them all by their
    /// interquartile ranges, and one for each exposure's given the others.
    pub fn mixed_with(mut self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let Phenotypes { mixture, exposure, .. } = &mut self.phenotypes;
        for column in columns {
            mixture.extend(mixture.is_empty().then(|| exposure.column.clone()));
            mixture.push(column.into());
        }
        self
    }

    /// Sets the time up to which mean survival is taken.
    pub fn horizon(mut self, time: f64) -> Self {
        self.phenotypes.horizon = Some(time);
        self
    }

    /// Names the column of sampling or propensity weights.
    pub fn weights(mut self, column: impl Into<String>) -> Self {
        self.phenotypes.set(Companion::Weights, column.into());
        self
    }

    /// Names the column that says which rows share a person, a family or a centre.
    pub fn subject(mut self, column: impl Into<String>) -> Self {
        self.phenotypes.set(Companion::Subject, column.into());
        self
    }

    /// Names the column that numbers several completed data sets. The metabolite table has it too, or
    /// else serves them all. Rows numbered 0 are the original data, and are left out.
    pub fn imputation(mut self, column: impl Into<String>) -> Self {
        self.imputation = Some(column.into());
        self
    }

    /// Names the category of the exposure that each other is compared with, in
    /// [`read_all`](Self::read_all). By default it is the first in sort order.
    pub fn reference(mut self, level: impl Into<String>) -> Self {
        self.phenotypes.reference = Some(level.into());
        self
    }

    /// Names the samples table's column of IDs. By default it is the first, unless another agrees
    /// better with the metabolite table.
    pub fn sample_id(mut self, name: impl Into<String>) -> Self {
        self.sample_id = Some(name.into());
        self
    }

    /// Says which way up the metabolite table is. By default the sample IDs tell.
    pub fn orientation(mut self, orientation: Orientation) -> Self {
        self.orientation = Some(orientation);
        self
    }

    /// Sets how ambiguous tables are read.
    pub fn table_options(mut self, options: TableOptions) -> Self {
        self.tables = options;
        self
    }

    /// Records the choices that were made; the rest were left to the files.
    pub(super) fn note_settings(&self, notes: &mut Notes) {
        let (settings, phenotypes) = (&mut notes.settings, &self.phenotypes);

        settings.sample_id.clone_from(&self.sample_id);
        settings.orientation = self.orientation.map(|orientation| format!("{orientation:?}"));
        settings.exposure_levels = phenotypes.exposure.levels.clone().unwrap_or_default();
        settings.outcome_levels = phenotypes.outcome.levels.clone().unwrap_or_default();
        settings.event_levels = phenotypes.event_levels.iter().flatten().cloned().collect();
        settings.categorical.clone_from(&phenotypes.categorical);
        settings.exposure_reference.clone_from(&phenotypes.reference);
        settings.competing.clone_from(&phenotypes.competing);
        settings.visit = phenotypes.visit.iter().flatten().cloned().collect();
        settings.by.clone_from(&phenotypes.by);
        settings.mixture.clone_from(&phenotypes.mixture);
        settings.horizon = phenotypes.horizon;
        settings.pathway_column.clone_from(&self.identification.pathway_column);
        settings.confidence_column.clone_from(&self.identification.confidence_column);
        settings.imputation.clone_from(&self.imputation);
        settings.encoding.clone_from(&self.tables.encoding);
        settings.decimal_mark = self.tables.decimal_mark.map(|mark| format!("{mark:?}"));
        settings.missing.clone_from(&self.tables.missing);
        settings.not_missing.clone_from(&self.tables.not_missing);
        for (companion, column) in &phenotypes.companions {
            settings.columns.insert(companion.key().to_owned(), column.clone());
        }
    }
}
