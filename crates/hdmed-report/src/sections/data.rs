//! What was matched, changed and left out.

use std::collections::BTreeMap;

use hdmed_study::DroppedKind;
use maud::{Markup, html};

use super::parts::table;
use crate::findings;
use crate::format::count;
use crate::results::Results;

const MOST_ROWS: usize = 500;

pub(crate) fn data(results: &Results<'_>) -> Markup {
    let (run, notes, summary) = (results.fit.run(), results.fit.notes(), results.summary);
    let mut dropped = BTreeMap::<_, Vec<_>>::new();
    notes
        .dropped
        .iter()
        .filter(|item| results.shows_samples || item.kind != DroppedKind::Sample)
        .for_each(|item| {
            dropped
                .entry(item.kind)
                .or_default()
                .push(vec![results.told(&item.id), results.told(&item.reason)])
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
    html! {
        section #data {
            h2 { "What was used?" }
            p {
                "The model has " (count(run.samples, "sample")) " and " (findings::panel(summary)) ". Its graph has "
                (count(run.edges, "directed edge")) "."
                @if ambiguous > 0 { " Of the metabolites, " (ambiguous) " could be any of several compounds; each counts once." }
                @if notes.dropped.is_empty() { " Nothing was left out." }
            }
            ul { @for step in &notes.steps { li { (results.told(step)) } } }
            (listing("Matches to compounds", &["Metabolite", "Compound", "Matched by"], matches.collect(), "matches.csv"))
            @for (kind, rows) in dropped { (listing(&format!("Left out: {kind}s"), &["ID", "Reason"], rows, "run.json")) }
            (listing("Files read", &["File", "SHA-256"], notes.sources.iter().map(|source| vec![results.told(&source.path), source.sha256.clone()]).collect(), "run.json"))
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
