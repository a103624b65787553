//! Who and what was analysed, and what was matched, changed and left out.

use std::collections::BTreeMap;

use hdmed_fit::{Descriptives, Statistic};
use hdmed_study::DroppedKind;
use maud::{Markup, html};

use super::parts::{folded_if, table};
use crate::exclusions::Flow;
use crate::findings;
use crate::format::{count, number};
use crate::results::Results;
use crate::sections::parts::Section;

const MOST_ROWS: usize = 500;

pub(crate) fn data(results: &Results<'_>) -> Option<Section> {
    let (run, notes, summary) = (&results.run, &results.notes, results.summary);
    let mut dropped = BTreeMap::<_, Vec<_>>::new();
    notes
        .dropped
        .iter()
        .filter(|item| results.shows_samples || item.kind != DroppedKind::Sample)
        .for_each(|item| {
            dropped
                .entry(item.kind)
                .or_default()
                .push(vec![item.id.clone(), item.reason.to_string()])
        });
    let matches = notes.matches.iter().map(|found| {
        let compound = found
            .name
            .as_ref()
            .map_or(found.compound.clone(), |name| format!("{name} ({})", found.compound));
        vec![
            found.metabolite.clone(),
            compound,
            found.adduct.as_ref().map_or(found.by.clone(), |adduct| format!("mass, as {adduct}")),
        ]
    });
    let ambiguous = summary.metabolites.iter().filter(|metabolite| metabolite.ambiguous).count();
    let body = html! {
        div.flows { (flow("Samples", &Flow::of_samples(results))) (flow("Metabolites", &Flow::of_metabolites(results))) }
        p {
            "The model has " (count(run.samples, "sample")) " and " (findings::panel(summary)) ". Its graph has "
            (count(run.edges, "directed edge")) "."
            @if ambiguous > 0 { " Of the metabolites, " (ambiguous) " could be any of several compounds; each counts once." }
        }
        @if let Some(own) = run.descriptives.as_ref().filter(|own| !own.variables.is_empty()) { (descriptives(own, run.imputations.is_some())) }
        (folded_if(true, "What was done to the data", html! { ul { @for step in notes.steps.iter().filter(|step| !step.text.is_empty()) { li { (step) } } @if notes.steps.iter().any(|step| step.text.is_empty()) { li { "An earlier release made this fit, and its steps may quote a person. They are in run.json." } } } }))
        (listing("Matches to compounds", &["Metabolite", "Compound", "Matched by"], matches.collect(), "matches.csv"))
        @for (kind, rows) in dropped { (listing(&format!("Left out: {kind}s"), &["ID", "Reason"], rows, "run.json")) }
        (listing("Files read", &["File", "SHA-256"], notes.sources.iter().map(|source| vec![source.path.clone(), source.sha256.clone()]).collect(), "run.json"))
    };
    Section::of("data", "Who and what was analysed?", body)
}

fn flow(title: &str, flow: &Flow) -> Markup {
    html! {
        ol.flow {
            li { (title) " in the tables: " b { (flow.given()) } }
            @for (reason, number) in &flow.reasons { li.out { (number) " left out: " (reason) } }
            li { "Analysed: " b { (flow.analysed) } }
        }
    }
}

fn descriptives(own: &Descriptives, is_imputed: bool) -> Markup {
    let header = [0, 1].map(|group| format!("{} (n = {})", own.groups[group], own.samples[group]));
    let rows = own.variables.iter().map(|variable| {
        let cell = |group: usize| match variable.groups[group] {
            Some(Statistic::Count(count)) => {
                format!("{count} ({:.0}%)", 100.0 * count as f64 / own.samples[group] as f64)
            }
            Some(Statistic::MeanAndSd([mean, sd])) => format!("{} ({})", number(mean), number(sd)),
            None => "too few to show".to_owned(),
        };
        vec![variable.name.clone(), cell(0), cell(1)]
    });
    html! {
        (table(&["Variable", &header[0], &header[1]], rows))
        p.note {
            "Mean (SD) or number (%) of the samples analysed, with no weights" @if is_imputed { ", in the first completed data set" }
            ". An exposure with more than two values is split at its median. A category of fewer than five people has no row."
        }
    }
}

fn listing(title: &str, header: &[&str], rows: Vec<Vec<String>>, file: &str) -> Markup {
    let total = rows.len();
    html! {
        @if total > 0 {
            details {
                summary { (title) " (" (total) ")" }
                @if total > MOST_ROWS { p.note { "The first " (MOST_ROWS) " are here, and all are in " code { (file) } "." } }
                (table(header, rows.into_iter().take(MOST_ROWS)))
            }
        }
    }
}
