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
        metabolite.values.iter_mut().for_each(|value| *value = value.log2());
    }
    Ok(())
}

/// Blom's scores, with equal values at their mean rank. A metabolite with gaps is left as it is,
/// to be refused or left out later.
pub(super) fn take_normal_scores(study: &mut Study) {
    let count = study.sample_ids.len();
    let score = |twice: usize| {
        Normal::standard().inverse_cdf((twice as f64 / 2.0 + 0.625) / (count as f64 + 0.25))
    };
    let scores: Vec<_> = (0..(2 * count).saturating_sub(1)).map(score).collect();
    for metabolite in study.metabolites.iter_mut().filter(|metabolite| metabolite.gaps() == 0) {
        metabolite.values =
            doubled_ranks(&metabolite.values).into_iter().map(|twice| scores[twice]).collect();
    }
}
