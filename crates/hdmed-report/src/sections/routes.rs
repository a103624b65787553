//! The separate findings.

use hdmed_fit::{Finding, MetaboliteSummary};
use maud::{Markup, html};

use super::parts::{Figures, table};
use crate::figures;
use crate::format::{probability, with_interval};
use crate::results::Results;

const MOST_SHOWN: usize = 15;
const MOST_OF_A_FINDING: usize = 3;

pub(crate) fn routes(results: &Results<'_>, figures: &mut Figures) -> Markup {
    let Some(found) = &results.summary.findings else { return html! {} };
    let caption = format!(
        "The parts of the total effect on {}, with {} intervals. They are model-averaged: a finding counts as zero in the draws that do not hold it.",
        results.unit(),
        results.level()
    );
    let evidence = found.iter().filter_map(|finding| results.fit.evidence(&finding.metabolites[0]));
    let mut shown: Vec<_> = evidence.collect();
    shown.sort_by_key(|evidence| evidence.rests_on.is_empty());
    shown.truncate(MOST_SHOWN);
    let points = if results.shows_samples {
        "one point a sample (a large study is thinned)"
    } else {
        "with each point the mean of five samples or more"
    };
    let of_evidence = format!(
        "The first metabolite of each finding, {points}. In its second panel, the exposure, the covariates and the other probable mediators are taken out of both."
    );
    html! {
        section #routes {
            h2 { "What carries the effect?" }
            p {
                "A " b { "finding" } " is one mediator, or a few metabolites that are proxies for one another, so that the data cannot "
                "say which of them it is. Its probability is that at least one of them mediates. It counts once, however many "
                "pathways it is in, and the best of those is named."
            }
            (figures.add("findings.svg", &caption, |width| figures::flow(results, found, width)))
            @if !found.is_empty() { (links(results, found)) }
            @if !shown.is_empty() {
                (figures.add("evidence.svg", &of_evidence, |width| figures::evidence(results, &shown, width)))
            }
        }
    }
}

/// The exposure-mediator and mediator-outcome estimates.
fn links(results: &Results<'_>, found: &[Finding]) -> Markup {
    let (run, summary) = (&results.run, results.summary);
    let row = |number: usize, own: &MetaboliteSummary| {
        // Such a metabolite is a mediator because the exposure moves one from which it is made.
        let is_inherited = own.pip_exposure < own.pip_mediator / 2.0;
        vec![
            format!("{number}. {}", own.label()),
            probability(own.pip_mediator),
            if is_inherited {
                "through a precursor".to_owned()
            } else {
                with_interval(&own.alpha_if_selected)
            },
            own.slope_if_selected.as_ref().map_or("too rare to say".to_owned(), with_interval),
        ]
    };
    let rows = (1..).zip(found.iter().take(MOST_SHOWN)).flat_map(|(number, finding)| {
        let members = finding.metabolites.iter().filter_map(|id| summary.metabolite(id));
        members.take(MOST_OF_A_FINDING).map(move |own| row(number, own))
    });
    html! {
        (table(&["Finding and metabolite", "PIP", "Exposure to mediator", "Mediator to outcome"], rows))
        p.note {
            "PIP is the posterior inclusion probability of the metabolite as a mediator. The exposure-mediator estimate is its change in "
            "standard deviations (SD) for " (run.contrast.description) ", given its precursors. The mediator-outcome estimate is the effect of one SD on "
            (results.unit()) ". Both are conditional on selection, with " (results.level()) " intervals. Every finding and metabolite is in "
            code { "findings.csv" } " and " code { "metabolites.csv" } "."
        }
    }
}
