//! Sentences that reconcile figures which would seem to disagree.

use hdmed_fit::{EffectSummary, Fit, MetaboliteSummary, Run, Summary};
use hdmed_likelihood::EffectScale;

use crate::format::some_of;

const MOST_NAMED: usize = 15;
/// A metabolite is named as adding to the indirect effect if it adds this share of it.
const LEAST_PART: f64 = 0.01;

/// Why there is an indirect effect, if the findings carry less than half of it.
pub(crate) fn beyond_findings(fit: &Fit, summary: &Summary) -> Option<String> {
    let (found, selected) = (summary.findings.as_ref()?, summary.effect("nie_without_diffuse")?);
    let is_evident = |effect: &&EffectSummary| !effect.estimate.covers(0.0);
    let whole = [&summary.nie, selected].into_iter().find(is_evident)?.mean();
    if found.iter().map(|finding| finding.effect.mean).sum::<f64>() / whole >= 0.5 {
        return None;
    }
    let aside = if is_evident(&&summary.nie) { "" } else { ", once the diffuse part is left out" };
    let opening = if found.is_empty() {
        format!("There is an indirect effect but no finding{aside}")
    } else {
        format!("The findings carry less than half of the indirect effect{aside}")
    };
    if selected.mean() / whole < 0.5 {
        return Some(format!("{opening}: most of it is diffuse."));
    }
    let part = |metabolite: &&MetaboliteSummary| {
        let slope = metabolite.slope_if_selected.map_or(0.0, |slope| slope.mean);
        metabolite.pip_outcome * slope * metabolite.alpha_if_selected.mean / whole
    };
    let mut affecting = Vec::from_iter(summary.metabolites.iter().filter(|metabolite| {
        metabolite.pip_outcome >= 0.5
            && !found.iter().any(|finding| {
                finding.metabolites.contains(&metabolite.id)
                    || finding.possible_proxies.iter().any(|(id, _)| *id == metabolite.id)
            })
    }));
    affecting.sort_by(|a, b| part(b).total_cmp(&part(a)));
    let mut shifted = affecting.clone();
    shifted.retain(|metabolite| metabolite.pip_exposure < 0.5 && part(metabolite) >= LEAST_PART);

    let Run { exposure, outcome, .. } = fit.run();
    let names = |named: &[&MetaboliteSummary]| {
        some_of(named.iter().map(|own| own.name.clone()).collect(), MOST_NAMED)
    };
    let share: f64 = shifted.iter().map(part).sum();
    Some(if shifted.len() > 1 && share >= 0.25 {
        format!(
            "{opening}. {} is a sum of small shifts by {exposure}, none evident alone, in metabolites that may affect {outcome}: {}.",
            if share < 0.75 { "Part of it" } else { "It" },
            names(&shifted)
        )
    } else if affecting.is_empty() {
        format!(
            "{opening}. {} is shared among metabolites of which none is a probable mediator alone.",
            if found.is_empty() { "It" } else { "The remainder" }
        )
    } else {
        format!(
            "{opening}. These fall short of being findings, but may affect {outcome}: {}.",
            names(&affecting)
        )
    })
}

/// The share of each finding's values that was filled, if any was.
pub(crate) fn filled(summary: &Summary) -> Option<String> {
    let shares = summary.findings().iter().filter_map(|finding| {
        let share = finding.filled.filter(|&share| share > 0.0)?;
        Some(format!(
            "{} ({:.0}%)",
            summary.metabolite(&finding.metabolites[0])?.name,
            (100.0 * share).max(1.0)
        ))
    });
    let shares = Vec::from_iter(shares);
    (!shares.is_empty()).then(|| {
        format!(
            "Some of the findings' values were missing, and were filled: {}.",
            some_of(shares, MOST_NAMED)
        )
    })
}

/// Why the odds or hazard ratios are not those of a regression without the metabolites.
pub(crate) fn conditional_ratios(fit: &Fit, summary: &Summary) -> Option<String> {
    let (scales, has) =
        (&fit.run().scales, |scale| summary.effects().any(|effect| effect.scale == scale));
    let ratio = scales.inverse_ratio().or(scales.ratio().filter(|_| {
        has(EffectScale::OddsRatio) || scales.of_ratios().is_some_and(|own| own.is_hazard_ratio())
    }))?;
    let advice = match scales.mean() {
        _ if has(EffectScale::MarginalOddsRatio) => {
            " The answer gives the marginal ones, which compare the whole population under each exposure."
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

/// A row for each difference between groups: the two groups, the effect, and its estimate.
pub(crate) fn differences(fits: &[(&Fit, &Summary)]) -> Vec<Vec<String>> {
    let row = |own: hdmed_fit::Difference| {
        let [_, label] = own.effect;
        vec![own.contrasts.join(" less "), label, crate::format::with_interval(&own.estimate)]
    };
    hdmed_fit::between_groups(fits).into_iter().map(row).collect()
}
