//! The finding in plain words, and the warnings.

use hdmed_fit::{EffectSummary, PathwaySummary};
use hdmed_likelihood::EffectScale;
use maud::{Markup, html};

use crate::drivers::{accounts, legend};
use crate::findings;
use crate::format::{self, Spread, count, is_probable, list, number, probability, some_of};
use crate::remarks::{beyond_findings, filled};
use crate::results::Results;

const MOST_NAMED: usize = 8;

pub(crate) fn headline(results: &Results<'_>) -> Markup {
    let accounts = accounts(results.summary);
    html! {
        section #finding .finding {
            h2 { "Finding" }
            @if !accounts.is_empty() {
                p.lead { (groups(results)) }
                ul { @for account in &accounts { li { b { (account.claim) } @for detail in &account.details { br; (detail) } } } }
                @if let Some(text) = legend(results.fit, results.summary) { p.note { (text) } }
            } @else {
                @if let Some(text) = mediators(results) { p.lead { (text) } p { (pathways(results)) } } @else { p.lead { (pathways(results)) } }
                @if let Some(text) = overlap(results) { p { (text) } }
            }
            @if let Some(text) = assumed(results) { p { (text) } }
            @if let Some(text) = chance(results) { p { (text) } }
            p { (effects(results)) @if let Some(text) = marginal(results) { " " (text) } }
            p {
                @if let Some(names) = results.adjusted_for() { "The effects are adjusted for " (names) } @else { "The effects are adjusted for no covariate" }
                ", and are causal only under the " a href="#assumptions" { "assumptions below" } "."
                @if results.run.model == "pls" { " They come from the published partial least squares (PLS) model; the default, joint model is advised for real data." }
            }
            @if let Some(text) = filled(results.summary) { p { (text) } }
            @if let Some(text) = beyond_findings(results.fit, results.summary) { p { (text) } }
            @if let Some(text) = findings::interaction(results.summary) { p { (text) } }
            @if let Some(text) = findings::diffuse(results.fit, results.summary) { p { (text) } }
        }
    }
}

pub(crate) fn warnings(results: &Results<'_>) -> Markup {
    let (notes, warnings): (Vec<_>, Vec<_>) =
        results.warnings.iter().partition(|warning| warning.kind.is_note());
    html! {
        @if !warnings.is_empty() {
            section #warnings .warnings { h2 { "Warnings" } ul { @for warning in warnings { li { (warning) } } } }
        }
        @if !notes.is_empty() {
            section #notes .warnings.notes { h2 { "Notes" } ul { @for note in notes { li { (note) } } } }
        }
    }
}

fn names<'a>(pathways: impl Iterator<Item = &'a PathwaySummary>) -> String {
    some_of(pathways.map(|pathway| pathway.name.clone()).collect(), MOST_NAMED)
}

fn groups(results: &Results<'_>) -> String {
    let (run, summary) = (&results.run, results.summary);
    let probabilities = summary.drivers().iter().map(|group| group.probability);
    let best = probabilities
        .chain(summary.findings().iter().map(|own| own.probability))
        .fold(0.0, f64::max);
    let doubt = if is_probable(best) {
        String::new()
    } else {
        format!(", but the highest probability is only {}", probability(best))
    };
    let groups = match summary.drivers().len() {
        0 => "no driver group".to_owned(),
        number => count(number, "driver group"),
    };
    format!(
        "Part of the effect of {} on {} {} through metabolites{doubt}. The data give {groups} of pathways, and {}.",
        run.exposure,
        run.outcome,
        if is_probable(best) { "probably passes" } else { "may pass" },
        count(summary.findings().len(), "separate finding"),
    )
}

/// `None` if there is no finding.
fn mediators(results: &Results<'_>) -> Option<String> {
    let (run, summary) = (&results.run, results.summary);
    let found = summary.findings.as_ref()?;
    let claim = if is_probable(found.last()?.probability) { "probably passes" } else { "may pass" };
    let names = found.iter().map(|finding| {
        let outside = if finding.pathways.is_empty() { "; in no pathway" } else { "" };
        format!(
            "{} (probability {}{outside})",
            findings::as_item(summary, finding),
            probability(finding.probability)
        )
    });
    let number = match found.len() {
        1 => "There is one finding".to_owned(),
        number => format!("There are {number} separate findings"),
    };
    Some(format!(
        "{number}. Part of the effect of {} on {} {claim} through {}.",
        run.exposure,
        run.outcome,
        some_of(names.collect(), MOST_NAMED)
    ))
}

fn pathways(results: &Results<'_>) -> String {
    let (run, summary) = (&results.run, results.summary);
    let (effect, total) =
        (format!("the effect of {} on {}", run.exposure, run.outcome), summary.pathways.len());
    let Some(weakest) = summary.selected().last() else {
        let best = summary.pathways.first().filter(|best| best.pip >= 0.001);
        let best = best.map_or("None has a probability of even 0.001.".to_owned(), |best| {
            format!(
                "The most probable, {}, has a probability of {}.",
                best.name,
                probability(best.pip)
            )
        });
        return format!(
            "No pathway was found to carry {effect}. {best} That does not show that none does: {} can reveal only effects that are large enough.",
            count(run.samples, "sample")
        );
    };
    let selected = summary.selected().count();
    let claim = match (is_probable(weakest.pip), selected) {
        (true, 1) => "probably carries",
        (true, _) => "probably carry",
        (false, _) => "may carry",
    };
    let sureness = match (weakest.pip > 0.999, selected) {
        (true, 1) => "Its probability is above 0.999".to_owned(),
        (true, _) => "Each has a probability above 0.999".to_owned(),
        (false, 1) => format!("Its probability is {}", probability(weakest.pip)),
        (false, _) => {
            format!("The least certain has a probability of {}", probability(weakest.pip))
        }
    };
    format!(
        "{selected} of the {} {claim} part of {effect}: {}. {sureness}.",
        count(total, "pathway"),
        names(summary.selected())
    )
}

fn assumed(results: &Results<'_>) -> Option<String> {
    let names = &results.run.settings.always;
    (!names.is_empty()).then(|| {
        format!("That the effect passes through {} was assumed, not found: only the size of that part comes from the data.", list(names))
    })
}

fn overlap(results: &Results<'_>) -> Option<String> {
    let selected = || results.summary.selected();
    let is_driver = |pathway: &&PathwaySummary| pathway.pip_driver >= Some(0.5);
    let mut mediators: Vec<_> = selected()
        .flat_map(|pathway| results.members(pathway))
        .filter(|member| member.share >= 0.5)
        .map(|member| &member.metabolite.id)
        .collect();
    mediators.sort();
    if !mediators.windows(2).any(|pair| pair[0] == pair[1]) {
        return None;
    }
    let verdict = match selected().filter(is_driver).count() {
        _ if !results.has_drivers() => {
            "The joint model can say which of them best explains the data.".to_owned()
        }
        0 => "The data do not single out any one of them as the driver.".to_owned(),
        _ => format!(
            "The data point to {} as driving the effect.",
            names(selected().filter(is_driver))
        ),
    };
    Some(format!(
        "These pathways are not separate findings: some are selected through the same metabolites. {verdict}"
    ))
}

fn chance(results: &Results<'_>) -> Option<String> {
    let (best, maxima) = (results.summary.pathways.first()?, results.fit.permutation_maxima());
    Some(format!(
        "With outcomes that owe nothing to the metabolites, chance alone gave a pathway as probable as the best in {} of {} (p = {}).",
        maxima.iter().filter(|&&highest| highest >= best.pip).count(),
        count(maxima.len(), "refit"),
        number(best.permutation_p?)
    ))
}

fn marginal(results: &Results<'_>) -> Option<String> {
    let say = |name| {
        let effect = results.summary.effect(&format!("{name}_marginal_odds_ratio"))?;
        let [point, interval] = format::effect(effect);
        Some(format!("{point} ({interval})"))
    };
    Some(format!(
        "As marginal odds ratios, the total effect is {}, the natural indirect {} and the natural direct {}.",
        say("te")?,
        say("nie")?,
        say("nde")?
    ))
}

fn effects(results: &Results<'_>) -> String {
    let (run, summary) = (&results.run, results.summary);
    let differences = run.scales.difference_name().and_then(|scale| {
        let effect = |name| summary.effect(&format!("{name}_{scale}"));
        Some([effect("nde")?, effect("nie")?, effect("te")?])
    });
    let [direct, indirect, total] =
        differences.unwrap_or([&summary.nde, &summary.nie, &summary.te]);
    let subject = run
        .scales
        .qualified_mean()
        .as_deref()
        .or(run.scales.predictor())
        .map_or(run.outcome_in_words(), |scale| {
            format!("the {scale} of {}", run.outcome_in_words())
        });
    let (factor, unit) = if total.scale == EffectScale::RiskDifference {
        (100.0, " percentage points")
    } else {
        (1.0, "")
    };
    let say = |effect: &EffectSummary| {
        let mut own = effect.estimate;
        [own.mean, own.lower, own.upper] =
            [own.mean, own.lower, own.upper].map(|value| factor * value);
        let [mean, lower, upper] = [own.mean, own.lower, own.upper].map(number);
        match Spread::of(&own) {
            Spread::AroundMean => {
                format!("{mean}{unit} ({} interval {lower} to {upper})", results.level())
            }
            Spread::BesideMean => {
                format!("{mean}{unit} on average (but mostly {lower} to {upper})")
            }
            Spread::None => format!("{mean}{unit} on average (almost always {lower})"),
        }
    };
    format!(
        "For {}, the total effect on {subject} is {}. The natural indirect effect, which the metabolites mediate, is {}, \
         and the natural direct effect is {}.",
        run.contrast.description,
        say(total),
        say(indirect),
        say(direct)
    )
}
