//! Choosing the samples to analyse, and coding their exposure, outcome and covariates.

use hdmed_files::Error;
use hdmed_likelihood::Family;
use hdmed_options::Options;
use hdmed_study::Part;
use hdmed_study::{
    Coding, DroppedKind, ExtraColumn, Notes, Study, StudyBuilder, Text, UsedIn, WarningKind,
};
use hdmed_table::{fold, quote};
use std::sync::Arc;

use super::join::Keyed;
use super::variables::{VariableColumn, has_none_among_amounts};
use super::visits::Visits;
use super::{below_limit, events, offset};

/// The exposure or the outcome.
#[derive(Clone, Debug, Default)]
pub(super) struct Role {
    pub(super) column: String,
    /// The categories in order, from the reference; samples in any other are left out.
    pub(super) levels: Option<Vec<String>>,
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

/// The columns of the samples table that one fit uses.
#[derive(Clone, Debug)]
pub(super) struct Phenotypes {
    pub(super) options: Arc<Options>,
    pub(super) exposure: Role,
    pub(super) outcome: Role,
    pub(super) covariates: Vec<(String, UsedIn)>,
    pub(super) companions: Vec<(Companion, String)>,
    /// All the categories of the exposure, if this is one contrast of several, whose other levels are not merely left out.
    pub(super) arms: Vec<String>,
    /// All of a mixture's exposures; or, once this is one [part](Self::parts), the others.
    pub(super) mixture: Vec<String>,
    pub(super) part: Part,
}

type Read<'a, 'l> = (VariableColumn<'a>, Option<&'l Vec<String>>);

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
    pub(super) fn new(options: &Arc<Options>, custom_columns: &[ExtraColumn]) -> Self {
        let exposure =
            options.exposure.as_ref().or(options.mixture.first()).cloned().unwrap_or_default();
        let outcome = options.outcome.as_ref().unwrap_or(&exposure).clone();
        let declared =
            options.family.likelihood().map(|own| own.extra_columns()).unwrap_or_default();
        let mut companions = Vec::new();
        for &column in declared.iter().chain(custom_columns) {
            companions.retain(|(known, _)| *known != Companion::Extra(column));
            companions.extend(
                options.extras.get(column.key).map(|name| (Companion::Extra(column), name.clone())),
            );
        }
        companions.extend(options.subject.clone().map(|name| (Companion::Subject, name)));
        companions.extend(options.weights.clone().map(|name| (Companion::Weights, name)));
        Self {
            options: Arc::clone(options),
            exposure: Role {
                column: exposure,
                levels: options.exposure_levels.clone().map(Vec::from),
            },
            outcome: Role {
                column: outcome,
                levels: Some(options.outcome_levels.clone()).filter(|levels| !levels.is_empty()),
            },
            covariates: covariates(options),
            companions,
            arms: Vec::new(),
            mixture: options.mixture.clone(),
            part: Part::default(),
        }
    }

    /// The exposure, the outcome, the covariates, the companions and any other exposures, each with any chosen levels.
    pub(super) fn columns<'a>(
        &self,
        table: Keyed<'a>,
        (records, visits): (&'a [usize], Option<&'a Visits>),
        notes: &mut Notes,
    ) -> Result<Vec<Read<'a, '_>>, Error> {
        let view = table.view;
        let subject =
            self.companions.iter().map(|(_, name)| name).filter(|name| self.groups_by(name));
        let exposure = self.options.reference.iter().map(|_| &self.exposure.column);
        let categorical = self
            .options
            .categorical
            .iter()
            .chain(subject)
            .chain(exposure)
            .map(|name| view.field(name));
        let categorical = categorical.collect::<Result<Vec<_>, _>>()?;
        let others = self
            .covariates
            .iter()
            .map(|covariate| &covariate.0)
            .chain(self.companions.iter().map(|companion| &companion.1))
            .chain(&self.mixture);
        let roles =
            [&self.exposure, &self.outcome].map(|role| (&role.column, role.levels.as_ref()));
        let read = |(name, levels): (&String, Option<&'_ Vec<String>>), notes: &mut Notes| {
            let field = view.field(name).map_err(|error| {
                let are_several =
                    name.contains(',') && name.split(',').all(|own| view.field(own).is_ok());
                if are_several && *name == self.exposure.column {
                    Error::in_file(
                        view.path(),
                        format!(
                            "{} is several columns; give several exposures as `mixture`",
                            quote(name)
                        ),
                    )
                } else {
                    error.into()
                }
            })?;
            let records = match visits {
                Some(visits) if self.is_of_outcome(name) => &visits.outcome_rows,
                Some(visits)
                    if self.covariates.iter().any(|own| std::ptr::eq(&own.0, name))
                        && !self.options.intermediate.contains(name) =>
                {
                    visits.of_covariate(view, field, records)
                }
                _ => records,
            };
            let is_categorical = levels.is_some() || categorical.contains(&field);
            let censored = (!is_categorical
                && (std::ptr::eq(name, &self.exposure.column) || self.mixture.contains(name)))
            .then(|| below_limit::fill(view, field, records, notes));
            let is_predictor =
                *name == self.exposure.column || self.covariates.iter().any(|own| own.0 == *name);
            let mut numbers = censored.transpose()?.flatten();
            if numbers.is_none() && !is_categorical {
                numbers = super::variables::days(
                    view,
                    field,
                    records,
                    is_predictor || self.mixture.contains(name),
                    notes,
                )?;
            }
            let column = match numbers {
                Some(values) => VariableColumn::of_numbers(table, field, records, values, notes),
                None => {
                    let is_categorical = is_categorical
                        || (is_predictor && has_none_among_amounts(view, field, records, notes));
                    VariableColumn::read(table, field, records, is_categorical, notes)?
                }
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

    /// Whether the column is the outcome, or says how that was observed.
    fn is_of_outcome(&self, name: &String) -> bool {
        let is_observation = |companion: &Companion| matches!(companion, Companion::Extra(own) if own.coding != Coding::Groups);
        std::ptr::eq(name, &self.outcome.column)
            || self
                .companions
                .iter()
                .any(|(companion, own)| std::ptr::eq(own, name) && is_observation(companion))
    }

    /// The outcome at the baseline, if it is measured at each visit and people differed in it then.
    fn earlier_outcome<'a>(
        &self,
        table: Keyed<'a>,
        outcome: &VariableColumn<'a>,
        visits: &'a Visits,
    ) -> Result<Option<VariableColumn<'a>>, Error> {
        if visits.baseline_rows.is_empty()
            || self.options.extras.contains_key(ExtraColumn::EVENT.key)
        {
            return Ok(None);
        }
        let field = table.view.field(&self.outcome.column)?;
        let earlier = VariableColumn::read(
            table,
            field,
            &visits.baseline_rows,
            self.outcome.levels.is_some(),
            &mut Notes::default(),
        )?;
        let mut known = (0..earlier.len())
            .filter(|&sample| visits.lacks[sample].is_none() && !earlier.is_missing(sample));
        let first = known.clone().next().map(|sample| earlier.text(sample));
        let varies = known.clone().any(|sample| Some(earlier.text(sample)) != first);
        let changes = known.any(|sample| {
            !outcome.is_missing(sample) && outcome.text(sample) != earlier.text(sample)
        });
        Ok((varies && changes).then_some(earlier))
    }

    pub(super) fn read<'a>(
        &self,
        table: Keyed<'a>,
        (records, visits): (&'a [usize], Option<&'a Visits>),
        notes: &mut Notes,
    ) -> Result<Chosen<'a>, Error> {
        let (view, columns) = (table.view, self.columns(table, (records, visits), notes)?);
        let earlier = visits
            .map(|visits| self.earlier_outcome(table, &columns[1].0, visits))
            .transpose()?
            .flatten();
        warn_of_missing_covariates(&columns[..2 + self.covariates.len()], records.len(), notes);
        let group = self.part.group.as_ref().map(|[name, level]| {
            Ok::<_, Error>((
                VariableColumn::read(table, view.field(name)?, records, true, notes)?,
                fold(level),
            ))
        });
        let visit =
            self.options.visit.as_ref().zip(self.options.at.as_ref()).map(|(name, level)| {
                let column = VariableColumn::read(
                    table,
                    view.field(name)?,
                    records,
                    true,
                    &mut Notes::default(),
                )?;
                column.require_level(level)?;
                let outcome = self.options.outcome_at.as_ref().map_or(String::new(), |level| {
                    format!(", and the outcome that of {} {level}", column.name())
                });
                notes.method(format!(
                    "The mediators were the metabolites of {} {level}{outcome}.",
                    column.name()
                ));
                Ok::<_, Error>((column, fold(level)))
            });
        let visit = visit.transpose()?;
        let (group, mut samples, mut others) = (group.transpose()?, Vec::new(), Vec::new());
        for (sample, &record) in records.iter().enumerate() {
            if let Some((column, _)) =
                visit.as_ref().filter(|(column, level)| fold(column.text(sample)) != *level)
            {
                // A baseline sample is used, though it has no row of its own.
                if self.options.baseline.as_deref().map(fold) != Some(fold(column.text(sample))) {
                    notes.leave_out(DroppedKind::Sample, table.label(record), column.state(sample));
                }
                continue;
            }
            let no_outcome = earlier
                .as_ref()
                .filter(|own| own.is_missing(sample))
                .map(|own| format!("'{}' is missing at the baseline", own.name()));
            if let Some(reason) = visits.and_then(|own| own.lacks[sample].clone()).or(no_outcome) {
                notes.leave_out(DroppedKind::Sample, table.label(record), reason);
                continue;
            }
            let objection = |(column, levels): &Read<'_, '_>| {
                let is_other = levels.is_some_and(|levels| {
                    levels.iter().all(|level| fold(level) != fold(column.text(sample)))
                });
                (column.is_missing(sample) || is_other).then(|| column.state(sample))
            };
            let elsewhere = group.as_ref().filter(|(column, level)| {
                column.is_missing(sample) || fold(column.text(sample)) != *level
            });
            let elsewhere = elsewhere.map(|(column, _)| column.state(sample));
            let Some(reason) = columns.iter().find_map(objection).or(elsewhere) else {
                samples.push(sample);
                continue;
            };
            notes.leave_out(DroppedKind::Sample, table.label(record), reason);
            let has_arm = if !self.arms.is_empty() {
                !columns[0].0.is_missing(sample)
            } else {
                objection(&columns[0]).is_none()
            };
            let has_group = group.as_ref().is_none_or(|(column, _)| !column.is_missing(sample));
            others.extend(
                (has_arm && has_group && columns[1..].iter().find_map(objection).is_none())
                    .then_some(sample),
            );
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
            Vec::from_iter(samples.iter().map(|&sample| table.label(records[sample])))
        };
        let builder = self
            .code((&columns, earlier.as_ref()), &samples, (&others, ids(&others)), notes)?
            .sample_ids(ids(&samples));
        let names = columns
            .iter()
            .chain([&group, &visit].into_iter().flatten().map(|own| &own.0))
            .map(VariableColumn::name)
            .collect();
        Ok(Chosen { builder, samples, others, names })
    }

    fn code(
        &self,
        (columns, earlier): (&[VariableColumn<'_>], Option<&VariableColumn<'_>>),
        samples: &[usize],
        (others, other_ids): (&[usize], Vec<String>),
        notes: &mut Notes,
    ) -> Result<StudyBuilder, Error> {
        let of_groups = [samples, if !self.arms.is_empty() { &[] } else { others }].concat();
        let (mut exposure, exposure_labels) = columns[0]
            .single(&of_groups, self.exposure.levels.as_ref().map(|levels| &*levels[0]))?;
        let (of_all, chosen) =
            ([samples, others].concat(), self.outcome.levels.as_deref().unwrap_or_default());
        let grades = if self.options.outcome.is_none() {
            None
        } else {
            columns[1].grades(&of_all, chosen, self.options.family == Family::Ordinal)?
        };
        let is_graded = grades.is_some();
        let (mut outcome, outcome_labels) = match grades {
            Some((values, labels)) => {
                notes.record(Text::quoting(|audience| {
                    let labels = Vec::from_iter(
                        labels.iter().map(|label| columns[1].category_to(label, audience)),
                    );
                    format!(
                        "From the lowest to the highest, the grades of {} are {}.",
                        columns[1].name(),
                        labels.join(", ")
                    )
                }));
                (values, None)
            }
            None => columns[1].single(&of_all, chosen.first().map(String::as_str))?,
        };
        let mut builder = Study::builder();
        if let Some(earlier) = earlier {
            let is_measurement =
                !is_graded && outcome.iter().any(|&value| value != 0.0 && value != 1.0);
            if self.options.change && is_measurement {
                outcome
                    .iter_mut()
                    .zip(earlier.numbers(&of_all)?)
                    .for_each(|(later, earlier)| *later -= earlier);
                notes.method(format!(
                    "The outcome was the change in {} from the baseline.",
                    earlier.name()
                ));
            } else {
                for (name, values) in earlier.expand(samples, notes)? {
                    builder = builder.covariate(format!("baseline {name}"), &values);
                }
            }
        }
        builder = builder
            .part(self.part.clone())
            .graded(is_graded)
            .categories(self.arms.clone(), [0, 1].map(|role| columns[role].has_order_of_its_own()))
            .other_arms(
                other_ids,
                outcome.split_off(samples.len()),
                exposure.split_off(samples.len()),
            )
            .exposure(columns[0].name(), &exposure)
            .outcome(
                if self.options.outcome.is_none() { "no outcome" } else { columns[1].name() },
                &outcome,
            );
        if let Some([zero, one]) = exposure_labels {
            builder = builder.exposure_labels(zero, one);
        }
        if let Some([zero, one]) = outcome_labels.filter(|_| self.options.outcome.is_some()) {
            notes.record(Text::quoting(|audience| {
                let [zero, one] =
                    [&zero, &one].map(|label| columns[1].category_to(label, audience));
                format!("The outcome {} is 1 for {one} and 0 for {zero}.", columns[1].name())
            }));
            builder = builder.outcome_labels(zero, one);
        }
        for (column, &(ref given, used_in)) in columns[2..].iter().zip(&self.covariates) {
            let is_intermediate = self.options.intermediate.contains(given);
            let is_sets = |own: &(Companion, String)| {
                matches!(own.0, Companion::Extra(ExtraColumn { coding: Coding::Groups, .. }))
                    && fold(&own.1) == fold(column.name())
            };
            if self.part.group.as_ref().is_some_and(|[name, _]| name == column.name())
                || self.companions.iter().any(is_sets)
            {
                continue;
            }
            for (name, values) in column.expand(samples, notes)? {
                builder = if is_intermediate {
                    builder.intermediate(name, &values)
                } else {
                    builder.covariate_in(used_in, name, &values)
                };
            }
        }
        for (column, (companion, _)) in
            columns[2 + self.covariates.len()..].iter().zip(&self.companions)
        {
            builder = match companion {
                Companion::Extra(extra) => {
                    let values = match extra.coding {
                        Coding::Events => events::code(
                            column,
                            samples,
                            self.options.event_levels.as_ref(),
                            &self.options.competing,
                            notes,
                        )?,
                        Coding::LogTimes => offset::code(column, samples, notes)?,
                        Coding::Groups => column.numbered(samples),
                        _ => column.numbers(samples)?,
                    };
                    builder.extra(*extra, column.name(), &values)
                }
                Companion::Weights => builder.weights(column.name(), &column.numbers(samples)?),
                // At one visit each person has one row.
                Companion::Subject
                    if self.options.visit.is_some() && column.is_different_in(samples) =>
                {
                    builder
                }
                Companion::Subject => builder.subjects(
                    column.name(),
                    samples.iter().map(|&sample| fold(column.text(sample))),
                ),
            };
        }
        if !self.mixture.is_empty() {
            columns[0].numbers(samples)?;
            for column in &columns[columns.len() - self.mixture.len()..] {
                builder = builder.co_exposure(column.name(), &column.numbers(samples)?);
            }
        }
        if let Some(time) = self.options.horizon {
            builder = builder.horizon(time);
        }
        Ok(builder)
    }

    /// The names of the exposure, the outcome, the covariates and the companions.
    pub(super) fn variables(&self) -> impl Iterator<Item = &String> {
        let covariates = self.covariates.iter().map(|(name, _)| name);
        let companions = self.companions.iter().map(|(_, name)| name);
        [&self.exposure.column, &self.outcome.column]
            .into_iter()
            .chain(covariates)
            .chain(companions)
            .chain(&self.mixture)
            .chain(&self.options.by)
    }

    /// Whether the column only says which rows belong together, so that its values are never fitted.
    pub(super) fn groups_by(&self, column: &str) -> bool {
        let is_grouping = |companion: Companion| {
            matches!(
                companion,
                Companion::Subject | Companion::Extra(ExtraColumn { coding: Coding::Groups, .. })
            )
        };
        self.companions.iter().any(|(companion, name)| name == column && is_grouping(*companion))
    }
}

/// Each covariate once, with the regressions that it enters.
fn covariates(options: &Options) -> Vec<(String, UsedIn)> {
    let lists = [
        (&options.covariates, UsedIn::Both),
        (&options.exposure_covariates, UsedIn::ExposureModel),
        (&options.outcome_covariates, UsedIn::OutcomeModel),
        (&options.intermediate, UsedIn::OutcomeModel),
    ];
    let mut covariates = Vec::<(String, UsedIn)>::new();
    for (names, used_in) in lists {
        for name in names {
            match covariates.iter_mut().find(|known| known.0 == *name) {
                Some(known) if known.1 != used_in => known.1 = UsedIn::Both,
                Some(_) => {}
                None => covariates.push((name.clone(), used_in)),
            }
        }
    }
    // To call a column curved is to adjust for it.
    for name in &options.curved {
        if !covariates.iter().any(|known| known.0.eq_ignore_ascii_case(name)) {
            covariates.push((name.clone(), UsedIn::Both));
        }
    }
    covariates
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
