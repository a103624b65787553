//! Choosing the samples to analyse, and coding their exposure, outcome and covariates.

use hdmed_files::Error;
use hdmed_study::{
    Coding, DroppedKind, ExtraColumn, Notes, Study, StudyBuilder, UsedIn, WarningKind,
};
use hdmed_table::{fold, quote};

use super::join::Keyed;
use super::variables::Column;
use super::{below_limit, events, offset};

/// An exposure with more categories than this is more likely a column of IDs, or of numbers with units.
const MOST_LEVELS: usize = 12;
const FEWEST_IN_LEVEL: usize = 3;

/// The exposure or the outcome.
#[derive(Clone, Debug, Default)]
pub(super) struct Role {
    pub(super) column: String,
    /// The reference category and the other; samples in any third are left out.
    pub(super) levels: Option<[String; 2]>,
}

/// A column that says how the outcome was observed, or how the samples were drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Companion {
    Extra(ExtraColumn),
    Weights,
    Subject,
}

impl Companion {
    pub(super) fn key(self) -> &'static str {
        match self {
            Self::Extra(column) => column.key,
            Self::Weights => "weights",
            Self::Subject => "subject",
        }
    }
}

/// Which columns of the samples table to use, and how.
#[derive(Clone, Debug, Default)]
pub(super) struct Phenotypes {
    pub(super) exposure: Role,
    pub(super) outcome: Role,
    /// The outcome is then only a copy of the exposure.
    pub(super) has_no_outcome: bool,
    pub(super) covariates: Vec<(String, UsedIn)>,
    pub(super) categorical: Vec<String>,
    pub(super) companions: Vec<(Companion, String)>,
    pub(super) event_levels: Option<[String; 2]>,
    pub(super) horizon: Option<f64>,
    pub(super) reference: Option<String>,
    /// Whether the exposure's other levels are compared too, and not merely left out.
    pub(super) is_one_of_several: bool,
}

type Read<'a, 'l> = (Column<'a>, Option<&'l [String; 2]>);

pub(super) struct Chosen<'a> {
    pub(super) builder: StudyBuilder,
    /// The positions, among the records given, of the samples to analyse.
    pub(super) samples: Vec<usize>,
    /// Those of the samples that only other contrasts analyse.
    pub(super) others: Vec<usize>,
    /// The columns used, as the file spells them.
    pub(super) names: Vec<&'a str>,
}

impl Phenotypes {
    /// The choices that compare each other category of the exposure with its reference; or just these,
    /// if it has no more than two.
    pub(super) fn contrasts(
        &self,
        table: Keyed<'_>,
        records: &[usize],
    ) -> Result<Vec<Self>, Error> {
        let columns = self.columns(table, records, &mut Notes::default())?;
        let exposure = &columns[0].0;
        let mut levels = exposure.categories();
        if let Some(reference) = &self.reference {
            exposure.require_level(reference)?;
            levels.sort_by_key(|level| fold(exposure.text(level[0])) != fold(reference));
        }
        let is_one = levels.len() == 2 && self.reference.is_none();
        if self.exposure.levels.is_some() || is_one || !(2..=MOST_LEVELS).contains(&levels.len()) {
            return Ok(vec![self.clone()]);
        }
        for level in &levels {
            let usable = level
                .iter()
                .filter(|&&sample| columns.iter().all(|(column, _)| !column.is_missing(sample)))
                .count();
            if usable < FEWEST_IN_LEVEL {
                let problem = format!(
                    "the category {} has {usable} samples with the outcome and every covariate, too few to compare; correct it, merge it \
                     with another, or choose two others (`exposure_levels`)",
                    quote(exposure.text(level[0]))
                );
                return Err(exposure.error_for(level[0], problem));
            }
        }
        let contrast = |level: &Vec<usize>| {
            let mut contrast = Self { is_one_of_several: true, ..self.clone() };
            contrast.exposure.levels =
                Some([levels[0][0], level[0]].map(|sample| exposure.text(sample).to_owned()));
            contrast
        };
        Ok(levels[1..].iter().map(contrast).collect())
    }

    /// The exposure, the outcome, the covariates and the companions, each with any chosen levels.
    fn columns<'a>(
        &self,
        table: Keyed<'a>,
        records: &'a [usize],
        notes: &mut Notes,
    ) -> Result<Vec<Read<'a, '_>>, Error> {
        let view = table.view;
        let subject = self
            .companions
            .iter()
            .filter(|companion| companion.0 == Companion::Subject)
            .map(|companion| &companion.1);
        let exposure = self.reference.iter().map(|_| &self.exposure.column);
        let categorical =
            self.categorical.iter().chain(subject).chain(exposure).map(|name| view.field(name));
        let categorical = categorical.collect::<Result<Vec<_>, _>>()?;
        let others = self
            .covariates
            .iter()
            .map(|covariate| &covariate.0)
            .chain(self.companions.iter().map(|companion| &companion.1));
        let roles =
            [&self.exposure, &self.outcome].map(|role| (&role.column, role.levels.as_ref()));
        let read = |(name, levels): (&String, Option<&'_ [String; 2]>), notes: &mut Notes| {
            let field = view.field(name)?;
            let is_categorical = levels.is_some() || categorical.contains(&field);
            let censored = (!is_categorical && std::ptr::eq(name, &self.exposure.column))
                .then(|| below_limit::fill(view, field, records, notes));
            let column = match censored.transpose()?.flatten() {
                Some(values) => Column::of_numbers(table, field, records, values, notes),
                None => Column::read(table, field, records, is_categorical, notes)?,
            };
            levels.into_iter().flatten().try_for_each(|level| column.require_level(level))?;
            Ok::<_, Error>(column)
        };
        roles
            .into_iter()
            .chain(others.map(|name| (name, None)))
            .map(|wanted| Ok((read(wanted, notes)?, wanted.1)))
            .collect()
    }

    pub(super) fn read<'a>(
        &self,
        table: Keyed<'a>,
        records: &'a [usize],
        notes: &mut Notes,
    ) -> Result<Chosen<'a>, Error> {
        let (view, columns) = (table.view, self.columns(table, records, notes)?);
        warn_of_missing_covariates(&columns[..2 + self.covariates.len()], records.len(), notes);
        let (mut samples, mut others) = (Vec::new(), Vec::new());
        for (sample, &record) in records.iter().enumerate() {
            let objection = |(column, levels): &Read<'_, '_>| {
                let is_other = levels.is_some_and(|levels| {
                    levels.iter().all(|level| fold(level) != fold(column.text(sample)))
                });
                let value = if column.is_missing(sample) {
                    "missing"
                } else {
                    is_other.then(|| column.text(sample))?
                };
                Some(format!("'{}' is {value}", column.name()))
            };
            let is_usable = || {
                !columns[0].0.is_missing(sample)
                    && columns[1..].iter().find_map(objection).is_none()
            };
            others.extend(
                (self.is_one_of_several && objection(&columns[0]).is_some() && is_usable())
                    .then_some(sample),
            );
            match columns.iter().find_map(objection) {
                Some(reason) => notes.leave_out(DroppedKind::Sample, table.id(record), reason),
                None => samples.push(sample),
            }
        }
        if samples.is_empty() {
            let example = notes.dropped.last().map_or(String::new(), |last| {
                format!("; for {}, {}", quote(&last.id), last.reason)
            });
            return Err(Error::in_file(
                view.path(),
                format!("no sample has the exposure, the outcome and every covariate{example}"),
            ));
        }

        let columns: Vec<_> = columns.into_iter().map(|(column, _)| column).collect();
        let ids = |samples: &[usize]| {
            Vec::from_iter(samples.iter().map(|&sample| table.id(records[sample]).to_owned()))
        };
        let builder = self
            .code(&columns, &samples, (&others, ids(&others)), notes)?
            .sample_ids(ids(&samples));
        Ok(Chosen { builder, samples, others, names: columns.iter().map(Column::name).collect() })
    }

    fn code(
        &self,
        columns: &[Column<'_>],
        samples: &[usize],
        (others, other_ids): (&[usize], Vec<String>),
        notes: &mut Notes,
    ) -> Result<StudyBuilder, Error> {
        let (exposure, exposure_labels) =
            columns[0].single(samples, self.exposure.levels.as_ref().map(|levels| &*levels[0]))?;
        let (mut outcome, outcome_labels) = columns[1]
            .single(
                &[samples, others].concat(),
                self.outcome.levels.as_ref().map(|levels| &*levels[0]),
            )
            .map_err(|error| {
                if self.has_no_outcome {
                    error
                } else {
                    columns[1].as_outcome(samples).unwrap_or(error)
                }
            })?;
        let mut builder = Study::builder()
            .other_arms(other_ids, outcome.split_off(samples.len()))
            .exposure(columns[0].name(), &exposure)
            .outcome(if self.has_no_outcome { "no outcome" } else { columns[1].name() }, &outcome);
        if let Some([zero, one]) = exposure_labels {
            builder = builder.exposure_labels(zero, one);
        }
        if let Some([zero, one]) = outcome_labels.filter(|_| !self.has_no_outcome) {
            notes.steps.push(format!(
                "The outcome {} is 1 for {one} and 0 for {zero}.",
                columns[1].name()
            ));
            builder = builder.outcome_labels(zero, one);
        }
        for (column, &(_, used_in)) in columns[2..].iter().zip(&self.covariates) {
            for (name, values) in column.expand(samples, notes)? {
                builder = builder.covariate_in(used_in, name, &values);
            }
        }
        for (column, (companion, _)) in
            columns[2 + self.covariates.len()..].iter().zip(&self.companions)
        {
            builder = match companion {
                Companion::Extra(extra) => {
                    let values = match extra.coding {
                        Coding::Events => {
                            events::code(column, samples, self.event_levels.as_ref(), notes)?
                        }
                        Coding::LogTimes => offset::code(column, samples, notes)?,
                        _ => column.numbers(samples)?,
                    };
                    builder.extra(*extra, column.name(), &values)
                }
                Companion::Weights => builder.weights(column.name(), &column.numbers(samples)?),
                Companion::Subject => builder.subjects(
                    column.name(),
                    samples.iter().map(|&sample| fold(column.text(sample))),
                ),
            };
        }
        Ok(self.horizon.into_iter().fold(builder, StudyBuilder::horizon))
    }

    pub(super) fn has_weights(&self) -> bool {
        self.companions.iter().any(|companion| companion.0 == Companion::Weights)
    }

    pub(super) fn set(&mut self, companion: Companion, column: String) {
        self.companions.retain(|known| known.0 != companion);
        self.companions.push((companion, column));
    }
}

/// Takes the exposure, the outcome and the covariates.
fn warn_of_missing_covariates(columns: &[Read<'_, '_>], samples: usize, notes: &mut Notes) {
    let lacks = |columns: &[Read<'_, '_>], sample| {
        columns.iter().any(|(column, _)| column.is_missing(sample))
    };
    let (roles, covariates) = columns.split_at(2);
    let wanted: Vec<_> = (0..samples).filter(|&sample| !lacks(roles, sample)).collect();
    let lost = wanted.iter().filter(|&&sample| lacks(covariates, sample)).count();
    if 10 * lost > wanted.len() {
        let gappy = covariates
            .iter()
            .filter(|(column, _)| wanted.iter().any(|&sample| column.is_missing(sample)));
        let message = format!(
            "{lost} of {} samples are left out for a missing covariate ({}). That costs power, and biases the effects if the gaps \
             depend on the outcome or the metabolites. Impute them several times, as with R's mice, and give all the completed \
             data sets (`imputation`).",
            wanted.len(),
            Vec::from_iter(gappy.map(|(column, _)| column.name())).join(", ")
        );
        notes.warn(WarningKind::MissingCovariates, message);
    }
}
