//! Several contrasts, side by side.

use maud::{Markup, html};

use super::parts::table;
use crate::findings;
use crate::format::{list, with_interval};
use crate::remarks::differences;
use crate::results::Results;

pub(crate) fn overview(all: &[Results<'_>]) -> Markup {
    let row = |results: &Results<'_>| {
        let summary = results.summary;
        let found: Vec<_> = summary
            .findings
            .iter()
            .flatten()
            .map(|finding| findings::metabolites(summary, finding))
            .collect();
        vec![
            results.run.contrast.name(),
            results.run.samples.to_string(),
            with_interval(&summary.te.estimate),
            with_interval(&summary.nie.estimate),
            if found.is_empty() { "none".to_owned() } else { list(&found) },
            summary.warnings.iter().filter(|warning| !warning.kind.is_note()).count().to_string(),
        ]
    };
    let differences = differences(&Vec::from_iter(all.iter().map(|own| (own.fit, own.summary))));
    html! {
        @if let Some(first) = all.first() {
            @let (title, column, how) = words(all, first);
            section #overview .finding {
                h2 { (title) }
                p {
                    "Effects are on " (first.unit()) ", with " (first.level()) " intervals. " (how)
                    " A finding in one row and not in another does not show that they differ."
                }
                (table(&[column, "Samples", "Total", "Indirect", "Findings", "Warnings"], all.iter().map(row)))
                @if !differences.is_empty() { (table(&["Difference between groups", "Effect", "Estimate"], differences)) }
                ul { @for (number, results) in (1..).zip(all) { li { a href={ "#contrast-" (number) } { (results.run.contrast.description) } } } }
            }
        }
    }
}

/// The heading, the name of the first column, and how the rows were fitted.
fn words(all: &[Results<'_>], first: &Results<'_>) -> (String, &'static str, &'static str) {
    let contrast = &first.run.contrast;
    if contrast.group.is_some() {
        return (
            "Each group".to_owned(),
            "Group",
            "Each row is fitted to its own group's samples.",
        );
    } else if contrast.term.is_some() {
        let how = "The mixture's is that of raising all the exposures by their interquartile ranges. Each exposure's is given the others.";
        return ("The mixture, and each exposure".to_owned(), "Exposure", how);
    }
    let shared = reference(first)
        .filter(|shared| all.iter().all(|other| reference(other).as_ref() == Some(shared)));
    let title = shared.map_or("Each comparison".to_owned(), |shared| {
        format!("Each level against the reference, {shared}")
    });
    (
        title,
        "Level",
        "Each row is fitted to its own level's samples and the reference's, so the rows are not independent.",
    )
}

fn reference<'a>(results: &'a Results<'_>) -> Option<&'a str> {
    results.run.contrast.labels.as_ref().map(|[reference, _]| reference.as_str())
}
