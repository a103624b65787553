//! Choosing the effects to quote, from all that a summary has.

use super::headline::{Headline, Rescaling, median};
use super::parts::{EffectSummary, Finding};
use super::whole::Summary;
use crate::draws::{Fit, Series};

impl Fit {
    pub(super) fn headline(&self, summary: &Summary, rescaling: &Rescaling) -> Headline {
        let (ratio, scale) = rescaling.ratio.clone().unzip();
        let effect = |plain: &EffectSummary| {
            let rescaled =
                scale.as_ref().and_then(|scale| summary.effect(&format!("{}_{scale}", plain.name)));
            rescaled.unwrap_or(plain).clone()
        };
        let (parts, size) = (self.series(Series::PARTS), summary.te.estimate.sd);
        let beyond_findings = parts.and_then(|[inside, outside, _]| {
            let mut carried = vec![0.0; inside.len()];
            let ids = Vec::from_iter(summary.findings().iter().flat_map(Finding::carriers));
            let found = self.metabolites.iter().filter(|own| ids.contains(&&own.id));
            found.for_each(|own| own.carried.add_to(&mut carried));
            let rest = (0..carried.len()).map(|draw| inside[draw] + outside[draw] - carried[draw]);
            rescaling.part(&Vec::from_iter(rest), size)
        });
        Headline {
            ratio,
            diffuse: parts.and_then(|[.., diffuse]| rescaling.part(diffuse, size)),
            beyond_findings,
            log_ratio_per_unit: median(rescaling.factors.iter().copied()).unwrap_or(1.0),
            log_ratio_per_slope: rescaling.per_slope,
            ..Headline::of_predictor([&summary.nde, &summary.nie, &summary.te].map(effect))
        }
    }
}
