//! Sentences that reconcile figures which would seem to disagree.

use hdmed_fit::{Fit, MetaboliteSummary, Summary};
use hdmed_likelihood::EffectScale;

use crate::format::some_of;

const MOST_NAMED: usize = 15;

/// Why there is an indirect effect, if the findings carry less than half of it.
pub fn beyond_findings(fit: &Fit, summary: &Summary) -> Option<String> {
    let found = summary.findings.as_ref()?;
    let evident = [&summary.nie, summary.effect("nie_without_diffuse")?]
        .map(|effect| effect.estimate)
        .into_iter()
        .find(|effect| !effect.covers(0.0))?;
    if found.iter().map(|finding| finding.effect.mean).sum::<f64>() / evident.mean >= 0.5 {
        return None;
    }
    let part = |metabolite: &MetaboliteSummary| {
        let slope = metabolite.slope_if_selected.map_or(0.0, |slope| slope.mean);
        metabolite.pip_outcome * slope * metabolite.alpha_if_selected.mean / evident.mean
    };
    let mut shifted = Vec::from_iter(summary.metabolites.iter().filter(|metabolite| {
        metabolite.pip_outcome >= 0.5
            && !found.iter().any(|finding| finding.metabolites.contains(&metabolite.id))
    }));
    shifted.sort_by(|a, b| part(b).total_cmp(&part(a)));
    let opening = if found.is_empty() {
        "There is an indirect effect but no finding"
    } else {
        "The findings carry less than half of the indirect effect"
    };
    let (run, share) = (fit.run(), shifted.iter().map(|metabolite| part(metabolite)).sum::<f64>());
    Some(if share < 0.25 {
        format!("{opening}: the data show that metabolites carry it, but not which they are.")
    } else {
        let names = shifted.iter().map(|metabolite| metabolite.name.clone()).collect();
        format!(
            "{opening}. {} is a sum of small shifts by {}, none evident alone, in metabolites that probably affect {}: {}.",
            if share < 0.75 { "Part of it" } else { "It" },
            run.exposure,
            run.outcome,
            some_of(names, MOST_NAMED)
        )
    })
}

/// Why the odds or hazard ratios are not those of a regression without the metabolites.
pub fn conditional_ratios(fit: &Fit, summary: &Summary) -> Option<String> {
    let (scales, has) =
        (&fit.run().scales, |scale| summary.effects().any(|effect| effect.scale == scale));
    let ratio =
        scales.inverse_ratio().or(scales.ratio().filter(|_| has(EffectScale::OddsRatio)))?;
    let advice = match scales.mean() {
        _ if has(EffectScale::MarginalOddsRatio) => {
            " Report the marginal ones, which compare the whole population under each exposure."
                .to_owned()
        }
        Some(mean) => format!(" For the whole population, report the differences in {mean}."),
        None => String::new(),
    };
    Some(format!(
        "A conditional {ratio} compares people with the same covariates and the same underlying levels of the metabolites. \
         Unless the outcome is rare, it is further from 1 than that of a regression without the metabolites, even with no \
         confounding (non-collapsibility).{advice}"
    ))
}
