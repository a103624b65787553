//! Findings in words, alike in the report and in a terminal.

use hdmed_fit::{EffectSummary, Finding, Fit, MetaboliteSummary, Summary};
use hdmed_likelihood::EffectScale;
use hdmed_study::column_of;

use crate::format::on_scale;
use crate::format::{count, is_probable, list, with_interval};

const MOST_METABOLITES: usize = 4;
/// Names are left out whole, and never cut, to keep a list this short.
const MOST_LETTERS: usize = 100;

/// A finding's metabolites by name, as "A or B".
pub fn metabolites(summary: &Summary, finding: &Finding) -> String {
    let names = finding.metabolites.iter().filter_map(|id| summary.metabolite(id));
    let mut names: Vec<_> = names.take(MOST_METABOLITES).map(MetaboliteSummary::label).collect();
    while names.len() > 1 && names.iter().map(String::len).sum::<usize>() > MOST_LETTERS {
        names.pop();
    }
    let others = finding.metabolites.len() - names.len();
    names.extend((others > 0).then(|| count(others, "other")));
    names.join(" or ")
}

/// A finding's best pathway by name, and how many more it has.
pub fn pathways(summary: &Summary, finding: &Finding) -> String {
    match (finding.pathways.first().and_then(|id| summary.pathway(id)), finding.pathways.len()) {
        (None, _) => "no pathway".to_owned(),
        (Some(best), 1) => best.name.clone(),
        (Some(best), all) => format!("{}, and {} more", best.name, all - 1),
    }
}

/// The overall effects that are worth showing: the parts of the indirect effect are left out where
/// the model puts all of it in pathways, and `rho_at_zero` is told by [`fragility`]. Marginal odds
/// ratios and risk differences come first.
pub fn effects(summary: &Summary) -> impl Iterator<Item = &EffectSummary> {
    let varies = |name| summary.effect(name).is_some_and(|part| part.estimate.sd > 0.0);
    let (outside, diffuse) = (varies("nie_outside_pathways"), varies("nie_diffuse"));
    let mut effects = Vec::from_iter(summary.effects());
    effects.sort_by_key(|effect| match effect.scale {
        EffectScale::MarginalOddsRatio => 0,
        EffectScale::RiskDifference => 1,
        _ if effect.name == "proportion_mediated_risk_difference" => 1,
        _ => 2,
    });
    effects.into_iter().filter(move |effect| match effect.name.as_str() {
        "nie_in_pathways" => outside || diffuse,
        "nie_outside_pathways" => outside,
        "nie_diffuse" => diffuse,
        "nie_without_diffuse" => outside && diffuse,
        "rho_at_zero" => false,
        _ => true,
    })
}

/// What the diffuse part of the indirect effect is and what it may mean, if the model has one.
pub fn diffuse(fit: &Fit, summary: &Summary) -> Option<String> {
    let [point, interval] =
        on_scale(summary.headline.diffuse.as_ref()?, summary.headline.ratio.is_some());
    let ratio = summary.headline.ratio.as_ref().map_or(String::new(), |ratio| format!("{ratio} "));
    Some(format!(
        "Of the indirect effect, {ratio}{point} ({interval}) is diffuse: it belongs to no selected metabolite. \
         That may be mediators too weak to select, or an unmeasured confounder of the metabolites and {}; the data cannot tell which.",
        fit.run().outcome,
    ))
}

/// How the indirect effect depends on the exposure's level, if the model lets it.
pub fn interaction(summary: &Summary) -> Option<String> {
    let changed =
        summary.metabolites.iter().filter(|metabolite| metabolite.pip_interaction >= Some(0.5));
    let is_sure = changed.clone().all(|own| own.pip_interaction.is_some_and(is_probable));
    let names: Vec<_> = changed.map(|metabolite| metabolite.name.as_str()).collect();
    let which = if names.is_empty() {
        "No single slope is likely to change with the exposure".to_owned()
    } else {
        format!(
            "The exposure {} the slope of {}",
            if is_sure { "probably changes" } else { "may change" },
            list(&names)
        )
    };
    Some(format!(
        "{which}. On the scale of the tables, the indirect effect is {} with the slopes at the level that is compared, and {} with those at the reference.",
        with_interval(&summary.nie.estimate),
        with_interval(&summary.effect("nie_pure")?.estimate),
    ))
}

/// How strong an unmeasured confounder of the metabolites and the outcome would have to be, in one sentence.
pub fn fragility(summary: &Summary) -> Option<String> {
    let sensitivity = summary.sensitivity.as_ref()?;
    if summary.nie.estimate.covers(0.0) {
        return Some("The indirect effect's interval reaches zero even with no unmeasured confounder of the metabolites and the outcome.".to_owned());
    }
    let (rho, needed) =
        (&sensitivity.rho_at_zero.estimate, sensitivity.rho_at_zero.estimate.mean.abs());
    // An indicator's own name may be that of a rare category.
    let strongest = sensitivity.strongest_covariate.as_ref();
    let beside = match strongest.map(|(name, own)| (column_of(name), own)) {
        Some((name, own)) if *own >= needed => format!(
            "; the measured covariate {name} would give {own:.2}, so one like it would be enough"
        ),
        Some((name, own)) => {
            format!("; the strongest measured covariate, {name}, would give {own:.2}")
        }
        None => "; there is no measured covariate to set beside it".to_owned(),
    };
    Some(format!(
        "To explain the indirect effect away, an unmeasured confounder of the metabolites and the outcome would have to \
         correlate their errors at {:.2} ({:.2} to {:.2}){beside}.",
        rho.mean, rho.lower, rho.upper
    ))
}

/// How many metabolites and pathways the model has, as "223 metabolites in 77 pathways".
pub fn panel(summary: &Summary) -> String {
    if summary.pathways.is_empty() {
        return count(summary.metabolites.len(), "metabolite");
    }
    let placed = summary.metabolites.iter().filter(|metabolite| metabolite.in_pathway).count();
    let outside = match summary.metabolites.len() - placed {
        0 => String::new(),
        outside => format!(", with {outside} more in none"),
    };
    format!(
        "{} in {}{outside}",
        count(placed, "metabolite"),
        count(summary.pathways.len(), "pathway")
    )
}
