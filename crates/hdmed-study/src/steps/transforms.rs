//! Transformations towards normal values.

use statrs::distribution::{ContinuousCDF, Normal};

use super::filling::shares_below_limit;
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
        metabolite.elsewhere.take_logarithms();
    }
    Ok(())
}

/// Blom's scores, with equal values at their mean rank. If gaps are to be modelled, those that are expected to be below the limit of
/// detection take the lowest ranks. Otherwise a metabolite with gaps is left as it is, to be refused or left out later.
pub(super) fn take_normal_scores(study: &mut Study, models_gaps: bool) {
    let has_gaps = study.metabolites.iter().any(|own| own.gaps() > 0);
    let below = if models_gaps && has_gaps {
        shares_below_limit(study)
    } else {
        vec![0.0; study.metabolites.len()]
    };
    let mut scores = Vec::new();
    for (metabolite, below) in
        study.metabolites.iter_mut().zip(below).filter(|(own, _)| models_gaps || own.gaps() == 0)
    {
        let ranks = doubled_ranks(&Vec::from_iter(metabolite.observed()));
        let lowest =
            (below * (metabolite.everywhere().count() - ranks.len()) as f64).round() as usize;
        let count = lowest + ranks.len();
        if scores.len() != 2 * count {
            let share = |twice: usize| (twice as f64 / 2.0 + 0.625) / (count as f64 + 0.25);
            scores = (0..2 * count)
                .map(|twice| Normal::standard().inverse_cdf(share(twice).min(1.0)))
                .collect();
        }
        let known = metabolite.everywhere().filter(|value| !value.is_nan());
        known.zip(ranks).for_each(|(value, twice)| *value = scores[2 * lowest + twice]);
    }
}
