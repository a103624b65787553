//! Several contrasts, side by side.

use maud::{Markup, html};

use super::parts::table;
use crate::findings;
use crate::format::{list, with_interval};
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
            results.fit.run().contrast.name(),
            results.fit.run().samples.to_string(),
            with_interval(&summary.te.estimate),
            with_interval(&summary.nie.estimate),
            if found.is_empty() { "none".to_owned() } else { list(&found) },
            summary.warnings.iter().filter(|warning| !warning.kind.is_note()).count().to_string(),
        ]
    };
    html! {
        @if let Some(first) = all.first() {
            section #overview .finding {
                h2 {
                    @match reference(first).filter(|shared| all.iter().all(|other| reference(other).as_ref() == Some(shared))) {
                        Some(shared) => { "Each level against the reference, " (shared) }
                        None => { "Each comparison" }
                    }
                }
                p {
                    "Effects are on " (first.unit()) ", with " (first.level()) " intervals. Each row is fitted to its own level's samples and "
                    "the reference's, so the rows are not independent. A finding in one row and not in another does not show that they differ."
                }
                (table(&["Level", "Samples", "Total", "Indirect", "Findings", "Warnings"], all.iter().map(row)))
                ul { @for (number, results) in (1..).zip(all) { li { a href={ "#contrast-" (number) } { (results.fit.run().contrast.description) } } } }
            }
        }
    }
}

fn reference<'a>(results: &Results<'a>) -> Option<&'a str> {
    results.fit.run().contrast.labels.as_ref().map(|[reference, _]| reference.as_str())
}
