//! The assumptions, and a paragraph for a paper's methods.

use hdmed_fit::Run;
use hdmed_graph::CycleRemoval;
use maud::{Markup, html};

use crate::format::{count, list};
use crate::results::Results;

pub(crate) fn assumptions(results: &Results<'_>) -> Markup {
    let Run { exposure, outcome, settings, .. } = results.fit.run();
    html! {
        section #assumptions {
            h2 { "Causal assumptions" }
            p { "The data cannot confirm these. Given the covariates:" }
            ol {
                li { "Nothing unmeasured causes both " (exposure) " and " (outcome) "." }
                li { "Nothing unmeasured causes both " (exposure) " and the metabolites." }
                li { "Nothing unmeasured causes both the metabolites and " (outcome) "." }
                li { "No common cause of the metabolites and " (outcome) " is itself changed by " (exposure) "." }
            }
            p {
                "Randomising the exposure secures only the first two. The exposure must also come before the metabolites, and the "
                "metabolites before the outcome. The models are linear"
                @if !settings.interaction { ", with no interaction between exposure and metabolites" } ", and a "
                "pathway's effect trusts the directions of the network's reactions."
            }
        }
    }
}

pub(crate) fn methods(results: &Results<'_>) -> Markup {
    let (run, settings) = (results.fit.run(), &results.fit.run().settings);
    let adjusted =
        |names: &[String]| if names.is_empty() { "no covariates".to_owned() } else { list(names) };
    let model = match run.model.as_str() {
        "pls" => "the published outcome model",
        "joint" => "hdmed's joint outcome model, which departs from the published one",
        _ => "a custom outcome model",
    };
    let reach = match format!("{:?}", settings.reach).to_lowercase() {
        auto if auto == "auto" => {
            "child, or a descendant along reactions that the data bore out".to_owned()
        }
        reach => reach,
    };
    let components = run.composites.iter().filter(|name| *name == "component").count();
    let has_marginal = results.summary.effect("te_marginal_odds_ratio").is_some();
    let refits = results.fit.permutation_maxima().len();
    html! {
        section #methods {
            h2 { "Methods" }
            p {
                "We used Bayesian pathway-guided mediation analysis (Zhang, Liang, Tan, Dunlop and Chang), in hdmed " (run.version)
                ", to estimate the effect on " (run.outcome) " of " (run.contrast.description) ", in " (count(run.samples, "sample")) ". "
                "Reactions among " (count(results.summary.metabolites.len(), "standardised metabolite")) " were made acyclic by "
                @if settings.graph.cycle_removal == CycleRemoval::DepthFirst { "depth-first search" } @else { "a greedy feedback arc set" }
                @if let Some(cap) = settings.graph.max_parents { ", with at most " (count(cap, "parent")) " each" }
                ". Each metabolite was regressed on the exposure and its parents, adjusting for " (adjusted(&run.exposure_covariates))
                ", with a spike-and-slab prior (slab variance " (settings.exposure_slab_variance) ") and the selection prior "
                (run.exposure_prior) ". The outcome was fitted by "
                (run.scales.regression())
                " regression on the exposure and the metabolites, adjusting for " (adjusted(&run.outcome_covariates)) ", with " (model) " ("
                (run.model_description) "). A route could reach an exposed metabolite's " (reach) ". "
                @if results.summary.metabolites.iter().any(|metabolite| !metabolite.identities.is_empty()) {
                    "A metabolite matched by mass, or with a tentative name, was one of its candidate compounds or none of them, and all results average over that. "
                }
                @if !settings.always.is_empty() { "We kept " (list(&settings.always)) " in the model in every draw. " }
                @if settings.interaction { "Each mediator's slope could change with the exposure, under a spike-and-slab prior, and the indirect effect is that at the exposed level. " }
                @for sentence in &run.design { (sentence) " " }
                @if components > 0 { "The background had " (count(components, "principal component")) ". " }
                @if let Some(ratio) = run.scales.ratio() { "Each " @if has_marginal { "conditional " } (ratio) " came from the product method. " }
                @if let Some(ratio) = run.scales.inverse_ratio() { "Each " (ratio) " was derived from those, and is conditional on the metabolites. " }
                @if let Some(mean) = run.scales.qualified_mean() { "Differences in " (mean) @if has_marginal { ", and marginal odds ratios," } " came from g-computation. " }
                "We ran " (count(results.fit.chain_count(), "chain")) " of " (settings.warmup) " warm-up iterations and " (settings.draws)
                " draws (seed " (settings.seed) "), and assessed them by rank-normalised split R-hat and effective sample size. "
                @if results.summary.sensitivity.is_some() { "Sensitivity to unmeasured confounding was assessed by correlating the errors of the mediators' composite and the outcome (Imai, Keele and Yamamoto). " }
                @if refits > 0 { "A permutation check used " (count(refits, "refit")) ". " }
                @if results.summary.drivers.is_some() { "Driver groups, findings" } @else { "Findings" } " and pathways were selected at " (results.summary.options.rule()) ", and intervals are equal-tailed " (results.level())
                " credible intervals."
            }
        }
    }
}
