//! The tables of a summary.

use hdmed_fit::MetaboliteSummary;
use hdmed_table::Column;
use std::collections::{HashMap, HashSet};

use hdmed_diagnostics::{Convergence, Estimate};
use hdmed_files::Rows;
use hdmed_fit::between_groups;
use hdmed_fit::{Fit, Summary};
use hdmed_study::Match;
use hdmed_table::Frame;

/// A list in one cell. A semicolon or a backslash within an item has a backslash before it.
fn listed(items: &[String]) -> String {
    Vec::from_iter(items.iter().map(|item| item.replace('\\', "\\\\").replace(';', "\\;")))
        .join(";")
}

fn ends(estimate: impl Into<Option<Estimate>>) -> Option<[f64; 3]> {
    estimate.into().map(|estimate| [estimate.mean, estimate.lower, estimate.upper])
}

/// What was forced has no probability.
fn unless(is_forced: bool, probability: f64) -> Option<f64> {
    (!is_forced).then_some(probability)
}

fn with_diagnostics<T: Copy>(rows: Rows<T>, of: impl Fn(T) -> Convergence) -> Rows<T> {
    rows.number("rhat", |item| of(item).rhat)
        .number("ess_bulk", |item| of(item).ess_bulk)
        .number("ess_tail", |item| of(item).ess_tail)
        .number("mcse", |item| of(item).mcse_mean)
}

pub(super) fn effects(summary: &Summary) -> Frame {
    let rows = Rows::of(summary.effects())
        .text("effect", |effect| &effect.name)
        .number("mean", |effect| effect.estimate.mean)
        .number("sd", |effect| effect.estimate.sd)
        .number("lower", |effect| effect.estimate.lower)
        .number("upper", |effect| effect.estimate.upper);
    with_diagnostics(rows, |effect| effect.convergence)
        .number("median", |effect| effect.estimate.median)
        .flag("unstable", |effect| effect.unstable)
        .text("scale", |effect| &effect.scale_name)
        .number("e_value", |effect| Some(effect.e_values?[0]))
        .number("e_value_interval", |effect| Some(effect.e_values?[1]))
        .finish()
}

pub(super) fn differences(fits: &[(&Fit, &Summary)]) -> Option<Frame> {
    let differences = Some(between_groups(fits)).filter(|all| !all.is_empty())?;
    let rows = Rows::of(&differences)
        .text("contrast", |own| &own.contrasts[0])
        .text("against", |own| &own.contrasts[1])
        .text("effect", |own| &own.effect[0])
        .number("mean", |own| own.estimate.mean)
        .number("sd", |own| own.estimate.sd)
        .number("lower", |own| own.estimate.lower)
        .number("upper", |own| own.estimate.upper);
    Some(rows.finish())
}

pub(super) fn drivers(summary: &Summary) -> Option<Frame> {
    let numbers =
        |places: &[usize]| Vec::from_iter(places.iter().map(|place| (place + 1).to_string()));
    let rows = Rows::of(summary.drivers.as_ref()?)
        .numbered("group")
        .number("probability", |group| group.probability)
        .text("pathways", |group| listed(&group.pathways))
        .text("findings", |group| numbers(&group.findings).join(";"))
        .interval("effect", |group| ends(group.effect));
    Some(rows.finish())
}

pub(super) fn findings(summary: &Summary) -> Option<Frame> {
    let rows = Rows::of(summary.findings.as_ref()?)
        .numbered("finding")
        .number("probability", |finding| unless(finding.forced, finding.probability))
        .text("metabolites", |finding| listed(&finding.metabolites))
        .text("pathways", |finding| listed(&finding.pathways))
        .interval("effect", |finding| ends(finding.effect))
        .interval("effect_if_selected", |finding| ends(finding.effect_if_selected))
        .text("rests_on", |finding| listed(&finding.rests_on))
        .number("filled", |finding| finding.filled)
        .text("possible_proxies", |finding| {
            listed(&Vec::from_iter(finding.possible_proxies.iter().map(|(id, _)| id.clone())))
        })
        .interval("ratio", |finding| ends(finding.ratio));
    Some(rows.finish())
}

pub(super) fn confirmation(summary: &Summary) -> Option<Frame> {
    summary.confirmation.first()?;
    let rows = Rows::of(&summary.confirmation)
        .numbered("finding")
        .text("metabolites", |own| {
            listed(&Vec::from_iter(own.earlier.metabolites.iter().map(|own| own.id.clone())))
        })
        .text("name", |own| &own.earlier.metabolites[0].name)
        .text("measured_as", |own| own.earlier.measured_as.as_deref().unwrap_or(""))
        .text("verdict", |own| own.verdict.name())
        .interval("effect", |own| ends(own.effect))
        .interval("ratio", |own| ends(own.ratio))
        .interval("earlier_effect", |own| Some(own.earlier.effect))
        .interval("earlier_ratio", |own| own.earlier.ratio);
    Some(rows.finish())
}

pub(super) fn pathways(summary: &Summary) -> Frame {
    let rows = Rows::of(&summary.pathways)
        .text("pathway", |pathway| &pathway.id)
        .text("name", |pathway| &pathway.name)
        .count("size", |pathway| pathway.members.len())
        .number("pip", |pathway| unless(pathway.forced, pathway.pip))
        .flag("selected", |pathway| pathway.selected)
        .interval("effect", |pathway| ends(pathway.effect))
        .interval("effect_if_selected", |pathway| ends(pathway.effect_if_selected))
        .interval("share", |pathway| ends(pathway.share));
    with_diagnostics(rows, |pathway| pathway.convergence)
        .number("pip_mcse", |pathway| pathway.pip_mcse)
        .number("pip_driver", |pathway| unless(pathway.forced, pathway.pip_driver?))
        .number("pip_driver_mcse", |pathway| pathway.driver_convergence.mcse_mean)
        .number("permutation_p", |pathway| unless(pathway.forced, pathway.permutation_p?))
        .interval("ratio", |pathway| ends(pathway.ratio))
        .flag("named", |pathway| summary.named_pathways.iter().any(|own| own.id == pathway.id))
        .finish()
}

pub(super) fn metabolites(summary: &Summary) -> Frame {
    Rows::of(&summary.metabolites)
        .text("metabolite", |metabolite| &metabolite.id)
        .text("name", |metabolite| &metabolite.name)
        .number("pip_exposure", |metabolite| unless(metabolite.forced, metabolite.pip_exposure))
        .number("pip_outcome", |metabolite| unless(metabolite.forced, metabolite.pip_outcome))
        .number("pip_mediator", |metabolite| unless(metabolite.forced, metabolite.pip_mediator))
        .interval("alpha_if_selected", |metabolite| ends(metabolite.alpha_if_selected))
        .interval("slope_if_selected", |metabolite| ends(metabolite.slope_if_selected))
        .flag("selected", |metabolite| metabolite.selected)
        .text("compounds", |metabolite| listed(&metabolite.compounds))
        .flag("ambiguous", |metabolite| metabolite.ambiguous)
        .interval("effect_if_selected", |metabolite| ends(metabolite.effect_if_selected))
        .flag("in_pathway", |metabolite| metabolite.in_pathway)
        .number("pip_interaction", |metabolite| metabolite.pip_interaction)
        .interval("interaction_if_selected", |metabolite| ends(metabolite.interaction_if_selected))
        .text("coeluting", |metabolite| listed(&metabolite.coeluting))
        .number("filled", |metabolite| metabolite.filled)
        .number("pip_route", |metabolite| unless(metabolite.forced, metabolite.pip_route))
        .column(
            "finding",
            Column::Integers(
                summary.metabolites.iter().map(|own| Some(own.finding? as i64 + 1)).collect(),
            ),
        )
        .finish()
}

pub(super) fn associations(summary: &Summary) -> Option<Frame> {
    let mut rows = Rows::of(&summary.metabolites)
        .text("metabolite", |own| &own.id)
        .text("name", |own| &own.name);
    for side in ["exposure", "outcome"] {
        let of = |own: &MetaboliteSummary| {
            if side == "exposure" { own.with_exposure } else { own.with_outcome }
        };
        rows = rows
            .number(&format!("{side}_estimate"), |own| Some(of(own)?.coefficient.estimate))
            .number(&format!("{side}_se"), |own| Some(of(own)?.coefficient.se))
            .number(&format!("{side}_p"), |own| Some(of(own)?.p))
            .number(&format!("{side}_fdr"), |own| Some(of(own)?.fdr));
    }
    summary.has_associations().then(|| rows.finish())
}

pub(super) fn sensitivity(summary: &Summary) -> Option<Frame> {
    let rows = Rows::of(&summary.sensitivity.as_ref()?.curve);
    Some(rows.number("rho", |point| point.0).interval("nie", |point| ends(point.1)).finish())
}

pub(super) fn members(summary: &Summary) -> Frame {
    let rows = summary.pathways.iter().flat_map(|pathway| {
        let mut members: Vec<_> = pathway.members.iter().collect();
        members.sort_by(|a, b| b.frequency.total_cmp(&a.frequency).then(a.id.cmp(&b.id)));
        members.into_iter().map(move |member| (pathway, member))
    });
    Rows::of(rows)
        .text("pathway", |(pathway, _)| &pathway.id)
        .text("metabolite", |(_, member)| &member.id)
        .number("frequency", |(_, member)| member.frequency)
        .finish()
}

pub(super) fn matches(matches: &[Match]) -> Frame {
    let mut by_metabolite = HashMap::<_, Vec<_>>::new();
    matches
        .iter()
        .filter(|found| found.prior < Some(1.0))
        .for_each(|found| by_metabolite.entry(&found.metabolite).or_default().push(found));
    let none_after = |found: &Match| {
        let own = by_metabolite.get(&found.metabolite)?;
        std::ptr::eq(*own.last()?, found).then(|| none_of(own))?
    };
    let nones = Vec::from_iter(matches.iter().map(none_after));
    Rows::of(matches.iter().zip(&nones).flat_map(|(found, none)| [found].into_iter().chain(none)))
        .text("metabolite", |found| &found.metabolite)
        .text("compound", |found| &found.compound)
        .text("name", |found| found.name.as_deref().unwrap_or(""))
        .text("by", |found| &found.by)
        .text("evidence", |found| &found.evidence)
        .text("adduct", |found| found.adduct.as_deref().unwrap_or(""))
        .number("ppm", |found| found.ppm)
        .text("rivals", |found| listed(&found.rivals))
        .number("prior", |found| found.prior)
        .number("probability", |found| found.probability)
        .finish()
}

/// The row for "none of these", if a fit has weighed one metabolite's doubtful matches.
fn none_of(matches: &[&Match]) -> Option<Match> {
    let first = matches.first()?;
    let mut seen = HashSet::new();
    let alternatives = matches.iter().copied().filter(|found| seen.insert(&found.compound));
    let alternatives =
        Vec::from_iter(alternatives.take(if first.by == "mass" { usize::MAX } else { 1 }));
    let rest = |of: fn(&Match) -> Option<f64>| {
        Some((1.0 - alternatives.iter().copied().map(of).sum::<Option<f64>>()?).max(0.0))
    };
    let mut none = Match::default();
    (none.prior, none.probability) =
        (rest(|found| found.prior), Some(rest(|found| found.probability)?));
    (none.metabolite, none.by) = (first.metabolite.clone(), "none".to_owned());
    none.name = Some("none of these".to_owned());
    Some(none)
}
