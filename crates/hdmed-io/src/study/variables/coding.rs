//! A variable as the numbers that a regression takes: one column, grades, or an indicator of each level.

use std::collections::BTreeSet;

use hdmed_files::Error;
use hdmed_study::{Notes, Text, WarningKind};
use hdmed_table::{fold, quote, some_of};

use crate::study::grades;

use super::{Coded, Values, VariableColumn};

/// More categories than this are more likely dates, IDs or numbers with units, unless the study has
/// a few samples for each.
const USUAL_LEVELS: usize = 30;
const SAMPLES_PER_LEVEL: usize = 4;

/// Each sample's grade, and the label of each grade.
type Grades<'a> = (Vec<f64>, Vec<&'a str>);

impl<'a> VariableColumn<'a> {
    /// The column as an exposure or outcome: numbers, or two categories with the reference as 0.
    pub(in crate::study) fn single(
        &self,
        samples: &[usize],
        reference: Option<&str>,
    ) -> Result<Coded, Error> {
        let categories = match &self.values {
            Values::Numbers(values) => {
                return Ok((samples.iter().map(|&sample| values[sample]).collect(), None));
            }
            Values::Categories(categories) => categories,
        };
        let mut levels = self.levels(categories, samples);
        levels.sort_by_key(|level| categories[level[0]] != reference.map(fold));
        let [zero, one] = &levels[..] else {
            let rarest = levels.iter().min_by_key(|level| level.len()).map_or(0, |level| level[0]);
            let names = some_of(levels.iter().map(|level| self.text(level[0])));
            let message = format!(
                "the column must hold numbers or exactly two categories, but the samples used have {}: {names}; correct it, or choose two (`exposure_levels`, `outcome_levels`)",
                levels.len()
            );
            return Err(self.error_at(rarest, message));
        };
        Ok((indicator(samples, one), Some([zero, one].map(|level| self.text(level[0]).to_owned()))))
    }

    /// The column as an outcome of three or more grades: each sample's, counted from zero, and their labels. `None` if it is no
    /// such outcome. Their order is `chosen`, or else evident from their words, or else any that the table declares if they
    /// `are_ordered`.
    pub(in crate::study) fn grades(
        &self,
        samples: &[usize],
        chosen: &[String],
        are_ordered: bool,
    ) -> Result<Option<Grades<'a>>, Error> {
        let Values::Categories(categories) = &self.values else { return Ok(None) };
        let levels = self.levels(categories, samples);
        let labels = Vec::from_iter(levels.iter().map(|level| self.text(level[0])));
        if levels.len() < 3 && chosen.len() < 3 {
            return Ok(None);
        }
        let named = chosen
            .iter()
            .filter_map(|own| labels.iter().position(|label| fold(label) == fold(own)));
        let declared = (are_ordered && self.view.holds_categories(self.field))
            .then(|| Vec::from_iter(0..levels.len()));
        let order = match declared {
            _ if !chosen.is_empty() => Some(named.collect()),
            Some(declared) if self.has_order_of_its_own() => Some(declared),
            declared => grades::evident_order(&labels).or(declared),
        };
        let Some(order) = order else {
            // A category of one or two samples is more likely a typing error.
            if levels.iter().any(|level| level.len() <= 2) {
                return Ok(None);
            }
            let message = format!(
                "the outcome has {} categories, in no evident order: {}. If they are grades, list them from the lowest to the highest \
 (`outcome_levels`). If not, name the two to compare in the same way",
                levels.len(),
                some_of(labels)
            );
            return Err(self.error_at(levels[2][0], message));
        };
        let mut grades = vec![0.0; self.len()];
        order.iter().enumerate().for_each(|(grade, &level)| {
            levels[level].iter().for_each(|&sample| grades[sample] = grade as f64)
        });
        Ok(Some((
            samples.iter().map(|&sample| grades[sample]).collect(),
            order.iter().map(|&level| labels[level]).collect(),
        )))
    }

    /// The column as covariates: itself, or an indicator for each category but the first.
    pub(in crate::study) fn expand(
        &self,
        samples: &[usize],
        notes: &mut Notes,
    ) -> Result<Vec<(String, Vec<f64>)>, Error> {
        let Values::Categories(categories) = &self.values else {
            return Ok(vec![(self.name().to_owned(), self.single(samples, None)?.0)]);
        };
        let (levels, name) = (self.levels(categories, samples), self.name());
        let label = |level: &Vec<usize>| self.text(level[0]);
        let most = USUAL_LEVELS.min(samples.len() / 2).max(samples.len() / SAMPLES_PER_LEVEL);
        if levels.len() < 2 || levels.len() > most {
            let message = format!(
                "a text covariate needs from 2 to {most} categories for {} samples, but this has {}: {}",
                samples.len(),
                levels.len(),
                some_of(levels.iter().map(label))
            );
            return Err(self.error_at(samples[0], message));
        }
        for level in levels.iter().filter(|level| level.len() == 1) {
            notes.warn(
                WarningKind::Input,
                Text::quoting(|audience| {
                    format!(
                        "Only one sample has {name} = {}. Check that it is not a typing error.",
                        audience.personal(quote(label(level)))
                    )
                }),
            );
        }
        notes.record(Text::quoting(|audience| {
            format!(
                "The covariate {name} became indicators, with {} as the reference.",
                self.category_to(label(&levels[0]), audience)
            )
        }));
        Ok(levels[1..]
            .iter()
            .map(|level| (format!("{name}={}", label(level)), indicator(samples, level)))
            .collect())
    }
}

fn indicator(samples: &[usize], level: &[usize]) -> Vec<f64> {
    let level = BTreeSet::from_iter(level);
    samples.iter().map(|sample| f64::from(level.contains(sample))).collect()
}
