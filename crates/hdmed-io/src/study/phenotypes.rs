//! The columns of the samples table that a fit uses, and reading them.

use hdmed_files::Error;
use hdmed_options::Options;
use hdmed_study::Part;
use hdmed_study::{Coding, ExtraColumn, Notes, UsedIn};
use hdmed_table::quote;
use std::sync::Arc;

use super::below_limit;
use super::join::Keyed;
use super::variables::{VariableColumn, has_none_among_amounts};
use super::visits::Visits;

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

/// A column, with any levels that were chosen of it.
pub(super) type Read<'a, 'l> = (VariableColumn<'a>, Option<&'l Vec<String>>);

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
