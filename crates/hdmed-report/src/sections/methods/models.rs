//! The models and the scales of their effects, as a paper tells of them.

use maud::{Markup, html};

use crate::format::{count, list};
use crate::labels;
use crate::results::Results;

pub(super) fn models(results: &Results<'_>) -> Markup {
    let (run, settings, summary) = (&results.run, &results.run.settings, results.summary);

    let selects = results.selects();
    let has_marginal = summary.effect("te_marginal_odds_ratio").is_some();
    html! {
        "Each metabolite was regressed on the exposure" @if run.edges > 0 { " and its precursors" } @if selects {
            ", with a spike-and-slab prior (slab variance " (settings.exposure_slab_variance) ")"
            @if !summary.pathways.is_empty() { " and " (run.exposure_prior_in_words) } " for selection"
        }
        ". The outcome was fitted by " (run.scales.regression()) " regression on the exposure and the metabolites, "
        @if selects { (outcome_model(results)) } @else { "with no selection." } " We adjusted for "
        (results.adjusted_for().unwrap_or("no covariate".to_owned())) ". "
        @if let Some(names) = results.intermediates() { "The outcome alone was also adjusted for " (names) ", and the exposure's effect through that counted as direct. " }
        @if summary.metabolites.iter().any(|metabolite| !metabolite.identities.is_empty()) {
            "A metabolite matched by mass, or with a tentative name, was one of its candidate compounds or none of them, and all results average over that. "
        }
        @if selects && !settings.always.is_empty() { "We kept " (list(&settings.always)) " in the model in every draw. " }
        @if settings.interaction { "Each mediator's slope could change with the exposure, under a spike-and-slab prior, and the indirect effect is that at the level compared with the reference. " }
        @for sentence in &run.design { (labels::in_sentence(run, sentence)) " " }
        @if let Some(ratio) = run.scales.ratio().filter(|_| !has_marginal && run.scales.inverse_ratio().is_none()) { "Each " (ratio) " came from the product method. " }
        @if let Some(ratio) = run.scales.inverse_ratio() { "Each " (ratio) " was derived from the effect on log time and the Weibull shape, and is conditional on the metabolites. " }
        @if let Some(mean) = run.scales.qualified_mean() { "Differences in " (mean) @if let Some(second) = run.scales.second_mean() { " and in " (second) } @if has_marginal { ", and marginal odds ratios," } " came from g-computation. " }
        @if has_marginal && !summary.findings().is_empty() { "The indirect log odds ratio was divided among the mediators in proportion to their products of coefficients. " }
    }
}

/// Only the parts that this fit had are named.
fn outcome_model(results: &Results<'_>) -> String {
    let run = &results.run;
    let reach = match (format!("{:?}", run.settings.reach).as_str(), run.model.as_str()) {
        _ if run.edges == 0 => "",
        ("Child", _) | ("Auto", "pls") => " or its immediate precursor",
        ("Auto", _) => " or a precursor with which it was associated",
        _ => " or any precursor",
    };
    let mediator = format!(
        "A metabolite was a mediator if it affected the outcome, and the exposure affected it{reach}."
    );
    let composites = |name| run.composites.iter().filter(|own| *own == name).count();
    let parts = [
        (
            composites("component") > 0,
            format!(
                "{} of the metabolites as a shrunk background",
                count(composites("component"), "principal component")
            ),
        ),
        (
            composites("signature") > 0,
            "a composite of the exposure-associated metabolites".to_owned(),
        ),
        (
            run.allows_for_missed,
            "an allowance in the indirect effect for mediators too weak to select".to_owned(),
        ),
    ];
    let parts = Vec::from_iter(parts.into_iter().filter(|own| own.0).map(|own| own.1));
    let model = match run.model.as_str() {
        "pls" => {
            "with one partial least squares (PLS) score for each selected pathway, as published"
                .to_owned()
        }
        "joint" => format!(
            "with hdmed's joint model, which departs from the published one in giving each metabolite its own spike-and-slab slope{}",
            if parts.is_empty() {
                String::new()
            } else {
                format!("; it included {}", list(&parts))
            }
        ),
        _ => format!("with the model {} ({})", run.model, run.model_description),
    };
    format!("{model}. {mediator}")
}
