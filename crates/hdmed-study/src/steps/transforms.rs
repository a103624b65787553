//! Transformations towards normal values.

use statrs::distribution::{ContinuousCDF, Normal};

use crate::error::Error;
use crate::ranks::doubled_ranks;
use crate::study::Study;

pub(super) fn take_logarithms(study: &mut Study) -> Result<(), Error> {
    for metabolite in &mut study.metabolites {
        if let Some((sample, value)) =
            study.sample_ids.iter().zip(&metabolite.values).find(|(_, value)| **value <= 0.0)
        {
            let advice = if *value == 0.0 {
                "take zeros as missing (`zeros_missing`)"
            } else {
                "the values may be logged already"
            };
            return Err(Error::unusable_metabolite(
                &metabolite.id,
                format!(
                    "metabolite '{}' is {value} for sample '{sample}', which has no logarithm; {advice}",
                    metabolite.id
                ),
            ));
        }
        metabolite.everywhere().for_each(|value| *value = value.log2());
    }
    Ok(())
}

/// Blom's scores, with equal values at their mean rank. A metabolite with gaps is left as it is,
/// to be refused or left out later.
pub(super) fn take_normal_scores(study: &mut Study) {
    let mut scores = Vec::new();
    for metabolite in study.metabolites.iter_mut().filter(|metabolite| metabolite.gaps() == 0) {
        let ranks = doubled_ranks(&Vec::from_iter(metabolite.observed()));
        if scores.len() != 2 * ranks.len() {
            let share = |twice: usize| (twice as f64 / 2.0 + 0.625) / (ranks.len() as f64 + 0.25);
            scores = (0..2 * ranks.len())
                .map(|twice| Normal::standard().inverse_cdf(share(twice).min(1.0)))
                .collect();
        }
        let known = metabolite.everywhere().filter(|value| !value.is_nan());
        known.zip(ranks).for_each(|(value, twice)| *value = scores[twice]);
    }
}
