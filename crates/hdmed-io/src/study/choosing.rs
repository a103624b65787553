//! Choosing the samples that a fit analyses.

use hdmed_files::Error;
use hdmed_study::{DroppedKind, ExtraColumn, Notes, StudyBuilder, WarningKind};
use hdmed_table::{fold, quote};

use super::join::Keyed;
use super::variables::VariableColumn;
use super::visits::Visits;

use super::phenotypes::{Phenotypes, Read};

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
