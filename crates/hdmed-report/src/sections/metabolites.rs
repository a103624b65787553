//! The separate findings.

use hdmed_fit::{Finding, MetaboliteSummary};
use maud::{Markup, html};

use super::parts::{Figures, table};
use super::parts::{Section, folded_if};
use crate::figures;
use crate::format::{probability, with_interval};
use crate::remarks::filled;
use crate::results::Results;

const MOST_SHOWN: usize = 15;
const MOST_PLOTTED: usize = 5;
const MOST_OF_A_FINDING: usize = 3;

pub(crate) fn metabolites(results: &Results<'_>, figures: &mut Figures) -> Option<Section> {
    let found = Some(results.summary.findings()).filter(|found| !found.is_empty())?;
    let caption = format!(
        "The parts of the total {}, with {} intervals. Into each finding goes the change in its first metabolite, in standard deviations (SD), and out of it the effect of one SD, conditional on the other mediators. A finding counts as no effect in the draws that do not hold it.",
        results.scale(),
        results.level()
    );
    let evidence = found.iter().filter_map(|finding| results.fit.evidence(&finding.metabolites[0]));
    let mut shown: Vec<_> = evidence.collect();
    shown.sort_by_key(|evidence| evidence.rests_on.is_empty());
    shown.truncate(MOST_PLOTTED);
    let points = if results.shows_samples {
        "one point a sample (a large study is thinned)"
    } else {
        "with each point the mean of five samples or more"
    };
    let of_evidence = format!(
        "The first metabolite of each leading finding, {points}, with a least-squares line and its confidence band. In its second panel, the exposure, the covariates and the other metabolites that probably affect the outcome are taken out of both."
    );
    let body = html! {
        p {
            "A " b { "finding" } " is one mediator, or a few metabolites that are proxies for one another, so that the data cannot "
            "say which of them it is. Its probability is that at least one of them mediates. It counts once, however many "
            "pathways it is in."
        }
        (figures.add("findings.svg", &caption, |width| figures::flow(results, found, width)))
        @if let Some(text) = filled(results.summary) { p { (text) } }
        (folded_if(true, "Each metabolite of each finding", links(results, found)))
        @if !shown.is_empty() { (figures.add("evidence.svg", &of_evidence, |width| figures::evidence(results, &shown, width))) }
    };
    Section::of("metabolites", "Through which metabolites?", body)
}

/// The exposure-mediator and mediator-outcome estimates.
fn links(results: &Results<'_>, found: &[Finding]) -> Markup {
    let (run, summary) = (&results.run, results.summary);
    let row = |number: usize, own: &MetaboliteSummary| {
        vec![
            format!("{number}. {}", own.label()),
            if own.forced { "assumed".to_owned() } else { probability(own.pip_mediator) },
            results
                .first_step(own)
                .as_ref()
                .map_or("through a precursor".to_owned(), with_interval),
            own.slope_if_selected.map_or("too rare to say".to_owned(), |slope| {
                results.with_interval(&results.slope(slope))
            }),
        ]
    };
    let rows = (1..).zip(found.iter().take(MOST_SHOWN)).flat_map(|(number, finding)| {
        let members = finding.metabolites.iter().filter_map(|id| summary.metabolite(id));
        members.take(MOST_OF_A_FINDING).map(move |own| row(number, own))
    });
    html! {
        (table(&["Finding and metabolite", "Probability",  "Exposure to mediator", "Mediator to outcome"], rows))
        p.note {
            "The exposure-mediator estimate is the metabolite's change in SD for " (run.contrast.description) ". "
            "The mediator-outcome estimate is the " (results.scale()) " of one SD, in the draws that give it one. "
            "Every finding and metabolite is in "
            code { "findings.csv" } " and " code { "metabolites.csv" } "."
        }
    }
}
