//! The samples, the metabolites and the network, as a paper tells of them.

use hdmed_graph::CycleRemoval;
use hdmed_study::Note;
use hdmed_study::{Audience, DataSettings, Imputation, NoteKind};
use maud::{Markup, html};

use super::references::{self, References};
use crate::exclusions::Flow;
use crate::format::{count, list};
use crate::labels;
use crate::results::Results;

pub(super) fn analysed(results: &Results<'_>) -> Markup {
    let notes = &results.notes;
    let (samples, metabolites) = (Flow::of_samples(results), Flow::of_metabolites(results));

    html! {
        @if samples.reasons.is_empty() && metabolites.reasons.is_empty() {
            "We analysed all " (count(samples.analysed, "sample")) " and " (count(metabolites.analysed, "metabolite")) ". "
        } @else { (flow("sample", &samples)) (flow("metabolite", &metabolites)) }
        @for step in notes.steps.iter().filter(|step| is_told(step)) { (labels::in_sentence(&results.run, step.text.to(Audience::Anyone))) " " }
        @if notes.steps.iter().any(|step| step.kind == NoteKind::Unsorted) {
            (prepared(&notes.settings)) mark { "Add any other step that run.json lists." } " "
        }
        "Metabolites were standardised for the fit. "
    }
}

/// The family and the splines are told anyway, as what was done.
fn is_told(step: &Note) -> bool {
    step.kind == NoteKind::Method
        || (step.kind == NoteKind::Decision
            && !matches!(step.key.as_deref(), Some("family" | "curved")))
}

/// For a fit whose steps are not sorted, what its settings tell of them.
fn prepared(settings: &DataSettings) -> String {
    let if_on = |flag: Option<bool>, words: &str| (flag == Some(true)).then(|| words.to_owned());
    let sentences = [
        settings.normalise.as_ref().map(|by| format!("Each sample was normalised by {by}. ")),
        if_on(settings.zeros_as_missing, "Zeros were taken as missing. "),
        settings
            .impute
            .and_then(Imputation::in_words)
            .map(|fill| format!("Any missing value was replaced by the metabolite's {fill}. ")),
        if_on(settings.log2, "Metabolite values were transformed to log2. "),
        if_on(
            settings.rank_normal,
            "Metabolite values were replaced by the normal scores of their ranks. ",
        ),
        (!settings.curved.is_empty())
            .then(|| format!("Natural cubic splines were used for {}. ", list(&settings.curved))),
        settings
            .screen_fdr
            .map(|rate| format!("Metabolites were screened at a false discovery rate of {rate}. ")),
    ];
    sentences.into_iter().flatten().collect()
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
    let (run, summary, settings) = (&results.run, results.summary, &results.notes.settings);
    let (networks, column) = (&settings.network, settings.pathway_column.as_ref());
    let name = String::from_iter(
        networks.iter().map(|network| network.name.to_lowercase().replace(['-', '_'], "")),
    );
    let works = [("humangem", references::HUMAN_GEM), ("kegg", references::KEGG)];
    let placed = summary.metabolites.iter().filter(|own| own.in_pathway).count();
    let outside = summary.metabolites.len() - placed;
    html! {
        "Pathways came from "
        @if !networks.is_empty() {
            @for (place, network) in networks.iter().enumerate() {
                @if place > 0 { " and " } (network.name) " ("
                @if let Some(version) = &network.version { (version) } @else { mark { "state its version" } } ")"
            }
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
