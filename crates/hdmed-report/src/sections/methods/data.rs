//! The samples, the metabolites and the network, as a paper tells of them.

use hdmed_graph::CycleRemoval;
use maud::{Markup, html};

use super::references::{self, References};
use crate::exclusions::Flow;
use crate::format::count;
use crate::results::Results;

/// A step of the notes that holds one of these is bookkeeping, or is told in other words. Any other step is
/// told as it stands, so that one from another crate is never left out.
const NOT_TOLD: [&str; 14] = [
    " matched a compound in a pathway.",
    "Several metabolites match ",
    " is missing in ",
    " became indicators",
    " is 1 for ",
    " is the event",
    " is no pathway.",
    "The tables were joined by sample ID",
    "Blanks and QC samples are left out",
    "Excluded as asked",
    "were left out for having no",
    "Three-letter codes",
    "have a tentative identity",
    "Every effect was fitted as a line",
];
/// One that names a file is about reading it, unless it holds one of these.
const CHANGES_VALUES: [&str; 3] = ["were averaged", "was normalised", " by mass"];

pub(super) fn analysed(results: &Results<'_>) -> Markup {
    let (notes, design) = (results.fit.notes(), &results.fit.run().design);
    let (samples, metabolites) = (Flow::of_samples(results), Flow::of_metabolites(results));
    let is_told = |step: &&String| {
        let names_a_file = notes.sources.iter().any(|own| step.contains(&own.path));
        !design.contains(step)
            && (CHANGES_VALUES.iter().any(|words| step.contains(words))
                || !(names_a_file
                    || step.contains("network file")
                    || NOT_TOLD.iter().any(|words| step.contains(words))))
    };
    html! {
        @if samples.reasons.is_empty() && metabolites.reasons.is_empty() {
            "We analysed all " (count(samples.analysed, "sample")) " and " (count(metabolites.analysed, "metabolite")) ". "
        } @else { (flow("sample", &samples)) (flow("metabolite", &metabolites)) }
        @for step in notes.steps.iter().filter(is_told) { (results.told(step).replace(" unless named in `always`", "")) " " }
        "Metabolites were standardised for the fit. "
    }
}

fn flow(noun: &str, flow: &Flow) -> String {
    if flow.reasons.is_empty() {
        return format!("We analysed all {}. ", count(flow.analysed, noun));
    }
    let reasons = flow.reasons.iter().map(|(why, number)| format!("{why} (n = {number})"));
    format!(
        "Of {} we analysed {}, leaving a {noun} out if {}. ",
        count(flow.given(), noun),
        flow.analysed,
        Vec::from_iter(reasons).join("; or if ")
    )
}

pub(super) fn network(results: &Results<'_>, cited: &mut References) -> Markup {
    let (run, summary, settings) =
        (results.fit.run(), results.summary, &results.fit.notes().settings);
    let (network, column) = (settings.get("network"), settings.get("pathway_column"));
    let name = network.map_or(String::new(), |name| name.to_lowercase().replace(['-', '_'], ""));
    let works = [("humangem", references::HUMAN_GEM), ("kegg", references::KEGG)];
    let placed = summary.metabolites.iter().filter(|own| own.in_pathway).count();
    let outside = summary.metabolites.len() - placed;
    html! {
        "Pathways came from "
        @if let Some(network) = network {
            @for (place, part) in network.split("version not stated").enumerate() { @if place > 0 { mark { "state its version" } } (part) }
            @for (_, work) in works.iter().filter(|own| name.contains(own.0)) { " " (cited.cite(work)) }
            @if column.is_some() { " and " }
        } @else if column.is_none() { mark { "name the network and its version" } }
        @if let Some(column) = column { "the column " (column) " of the metabolites' annotations" }
        ", and " (placed) " of the metabolites were in " (count(summary.pathways.len(), "pathway"))
        @if outside > 0 { "; the other " (outside) " could mediate outside any pathway" } ". "
        @if run.edges > 0 {
            "Reactions among " @if outside > 0 { "the " (placed) } @else { "them" } " gave " (count(run.edges, "directed edge")) ", once cycles were broken by "
            @if run.settings.graph.cycle_removal == CycleRemoval::DepthFirst { "depth-first search" } @else { "a greedy feedback arc set" }
            @if let Some(cap) = run.settings.graph.max_parents { " and each metabolite kept at most " (count(cap, "precursor")) } ". "
        } @else { "No reaction linked two of them. " }
    }
}
