//! Coding the chosen samples' exposure, outcome and covariates as numbers.

use hdmed_files::Error;
use hdmed_likelihood::Family;
use hdmed_study::{Coding, ExtraColumn, Notes, Study, StudyBuilder, Text};
use hdmed_table::fold;

use super::variables::VariableColumn;
use super::{events, offset};

use super::phenotypes::{Companion, Phenotypes};

impl Phenotypes {
    pub(super) fn code(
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
}
