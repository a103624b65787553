//! The several fits of one study: of each arm, of each group, and of a mixture and its exposures.

use std::collections::HashMap;

use hdmed_files::Error;
use hdmed_study::Notes;
use hdmed_study::band;
use hdmed_table::{fold, quote};

use super::join::Keyed;
use super::phenotypes::{Companion, Phenotypes};
use super::variables::VariableColumn;

/// A column with more categories than this is more likely a column of IDs, or of numbers with units.
const MOST_LEVELS: usize = 12;
const FEWEST_IN_LEVEL: usize = 3;

impl Phenotypes {
    /// The choices for each fit. Most studies have one.
    pub(super) fn parts(&self, table: Keyed<'_>, records: &[usize]) -> Result<Vec<Self>, Error> {
        if !self.mixture.is_empty() {
            return self.of_mixture(table);
        }
        let arms = self.of_arms(table, records)?;
        let Some(by) = &self.options.by else { return Ok(arms) };
        let groups = self.groups(table, records, by)?;
        let in_group = |group: &[String; 2], arm: &Self| {
            let mut own = arm.clone();
            own.part.group = Some(group.clone());
            own
        };
        Ok(groups
            .iter()
            .flat_map(|group| arms.iter().map(move |arm| in_group(group, arm)))
            .collect())
    }

    fn of_mixture(&self, table: Keyed<'_>) -> Result<Vec<Self>, Error> {
        let names =
            self.mixture.iter().map(|name| Ok(table.view.name(table.view.field(name)?).to_owned()));
        let names = names.collect::<Result<Vec<_>, Error>>()?;
        if self.options.by.is_some() {
            return Err(hdmed_study::Error::incompatible(
                "`mixture`",
                "`by`",
                "the groups' interquartile ranges would differ",
            )
            .into());
        }
        let part = |place: usize, is_joint: bool| {
            let mut own = Self { mixture: names.clone(), ..self.clone() };
            own.exposure.column = own.mixture.remove(place);
            (own.part.is_joint, own.part.term) = (
                is_joint,
                Some(if is_joint { "mixture".to_owned() } else { names[place].clone() }),
            );
            own
        };
        Ok([part(0, true)]
            .into_iter()
            .chain((0..names.len()).map(|place| part(place, false)))
            .collect())
    }

    /// Each with the name of the column.
    fn groups(
        &self,
        table: Keyed<'_>,
        records: &[usize],
        by: &str,
    ) -> Result<Vec<[String; 2]>, Error> {
        let read = |name: &str| {
            VariableColumn::read(
                table,
                table.view.field(name)?,
                records,
                true,
                &mut Notes::default(),
            )
        };
        let column = read(by)?;
        let levels = column.categories();
        if !(2..=MOST_LEVELS).contains(&levels.len()) {
            return Err(column.error_for(
                0,
                format!(
                    "`by` needs from 2 to {MOST_LEVELS} groups, but this column has {}",
                    levels.len()
                ),
            ));
        } else if let Some(level) = levels.iter().find(|level| level.len() < FEWEST_IN_LEVEL) {
            return Err(column.error_for(
                level[0],
                format!(
                    "the group {} has only {} samples; correct it, or merge it with another",
                    quote(column.text(level[0])),
                    level.len()
                ),
            ));
        }
        if let Some((_, subject)) = self.companions.iter().find(|own| own.0 == Companion::Subject) {
            let (subjects, mut seen) = (read(subject)?, HashMap::new());
            let mut all = levels
                .iter()
                .enumerate()
                .flat_map(|(group, level)| level.iter().map(move |&sample| (group, sample)));
            if let Some((_, sample)) = all.find(|&(group, sample)| {
                !subjects.is_missing(sample)
                    && *seen.entry(fold(subjects.text(sample))).or_insert(group) != group
            }) {
                let problem = format!(
                    "`by` needs each `subject` to be in one group, or the groups are not independent, but {} is in two",
                    quote(subjects.text(sample))
                );
                return Err(column.error_for(sample, problem));
            }
        }
        Ok(levels
            .iter()
            .map(|level| [column.name(), column.text(level[0])].map(str::to_owned))
            .collect())
    }

    /// The choices that compare each other category of the exposure with its reference; or just these,
    /// if it has no more than two.
    fn of_arms(&self, table: Keyed<'_>, records: &[usize]) -> Result<Vec<Self>, Error> {
        let columns = self.columns(table, (records, None), &mut Notes::default())?;
        let exposure = &columns[0].0;
        let mut levels = exposure.categories();
        if let Some(reference) = &self.options.reference {
            exposure.require_level(reference)?;
            let bands: Option<Vec<_>> =
                levels.iter().map(|level| band(exposure.text(level[0]))).collect();
            if let Some(bands) = bands {
                let mut banded = Vec::from_iter(bands.into_iter().zip(levels));
                banded.sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
                levels = banded.into_iter().map(|(_, level)| level).collect();
            }
            levels.sort_by_key(|level| fold(exposure.text(level[0])) != fold(reference));
        }
        let is_one = levels.len() == 2 && self.options.reference.is_none();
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
            let arms = levels.iter().map(|level| exposure.text(level[0]).to_owned()).collect();
            let mut contrast = Self { arms, ..self.clone() };
            contrast.exposure.levels = Some(
                [levels[0][0], level[0]].map(|sample| exposure.text(sample).to_owned()).into(),
            );
            contrast.part.term = (levels.len() > 2).then(|| exposure.text(level[0]).to_owned());
            contrast
        };
        Ok(levels[1..].iter().map(contrast).collect())
    }
}
