//! Every metabolite and every pathway, to sort and search.

use std::collections::HashMap;

use hdmed_fit::{AssociationSummary, MetaboliteSummary, PathwaySummary};
use maud::{Markup, html};

use super::parts::Section;
use crate::format::{number, probability};
use crate::links;
use crate::results::Results;

/// A browser lays out only so many rows. The rest wait in a template, for the script.
const MOST_SHOWN: usize = 1000;

pub(crate) fn tables(results: &Results<'_>) -> Option<Section> {
    let summary = results.summary;
    let effect = summary.headline.ratio.as_deref().unwrap_or("effect");
    let mut matched = HashMap::<_, Vec<_>>::new();
    for found in
        results.notes.matches.iter().filter(|own| ["kegg", "hmdb", "chebi"].contains(&&*own.by))
    {
        matched.entry(&found.metabolite).or_default().push(&*found.evidence);
    }
    let metabolites = summary
        .metabolites
        .iter()
        .map(|own| metabolite(results, own, matched.get(&own.id).map_or(&[], Vec::as_slice)));
    let of_metabolites = [
        "Metabolite",
        "Probability of mediating",
        "Change in SD",
        "FDR",
        &format!("Outcome: {effect} of an SD"),
        "FDR",
    ];
    let of_pathways =
        ["Pathway", "Members", "Findings", "Probability of a route", &format!("Indirect {effect}")];
    let body = html! {
        (explorer(&of_metabolites, metabolites.collect(), "metabolites.csv"))
        p.note { "The associations are of each metabolite alone, and FDR is the false discovery rate of Benjamini and Hochberg." }
        @if !summary.pathways.is_empty() {
            (explorer(&of_pathways, summary.pathways.iter().map(|own| pathway(results, own)).collect(), "pathways.csv"))
            p.note { "One mediator gives a route to every pathway that it is in, so these rows are not separate results." }
        }
    };
    Section::of("tables", "All metabolites and pathways", body)
}

fn explorer(header: &[&str], rows: Vec<Markup>, file: &str) -> Markup {
    let (shown, rest) = rows.split_at(rows.len().min(MOST_SHOWN));
    html! { div.explore {
        div.rows { table {
            thead { tr { @for name in header { th scope="col" { (name) } } } }
            tbody { @for row in shown { (row) } }
        } }
        template { @for row in rest { (row) } }
        p.note role="status" { (shown.len()) " of " (rows.len()) " rows are shown." }
        p.note.on-paper { "The first rows of " (rows.len()) ". All are in " code { (file) } "." }
    } }
}

fn sureness(value: f64, is_forced: bool) -> String {
    if is_forced { "assumed".to_owned() } else { probability(value) }
}

/// `matched` are the IDs by which it was matched. One that may be several compounds links to none.
fn metabolite(results: &Results<'_>, own: &MetaboliteSummary, matched: &[&str]) -> Markup {
    let ids = own
        .compounds
        .iter()
        .chain(&own.other_ids)
        .map(String::as_str)
        .chain(matched.iter().copied());
    let ids = ids.filter(|_| own.compounds.len() == 1);
    let headline = &results.summary.headline;
    let per_sd = |slope: f64| {
        if headline.ratio.is_some() { (headline.log_ratio_per_slope * slope).exp() } else { slope }
    };
    let cells = |association: Option<AssociationSummary>, scale: &dyn Fn(f64) -> f64| {
        association
            .map(|own| [scale(own.coefficient.estimate), own.fdr].map(number))
            .unwrap_or_default()
    };
    let label = own.label();
    html! { tr {
        td { (label) @if !label.contains(&own.id) && !own.id.contains(&own.name) { " (" (own.id) ")" } " " (links::to_compound(ids)) }
        td { (sureness(own.pip_mediator, own.forced)) }
        @for cell in [cells(own.with_exposure, &|change| change), cells(own.with_outcome, &per_sd)].as_flattened() { td { (cell) } }
    } }
}

fn pathway(results: &Results<'_>, own: &PathwaySummary) -> Markup {
    let summary = results.summary;
    let is_named = summary.named_pathways.iter().any(|named| named.id == own.id);
    html! { tr {
        td { (links::to_pathway(&own.id, &own.name)) @if own.name != own.id { " (" (own.id) ")" } @if is_named { ", " b { "named" } } }
        td { (own.members.len()) }
        td { (summary.findings().iter().filter(|finding| finding.pathways.contains(&own.id)).count()) }
        td { (sureness(own.pip, own.forced)) }
        td { (results.with_interval(&own.ratio.unwrap_or(own.effect))) }
    } }
}
