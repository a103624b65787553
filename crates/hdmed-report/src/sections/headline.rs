//! The answer, and the warnings.

use maud::{Markup, html};

use super::parts::{Section, folded_if, table};
use crate::answer::Answer;
use crate::remarks::differences;
use crate::results::Results;

pub(crate) fn answer(all: &[Results<'_>]) -> Markup {
    let differences = differences(&Vec::from_iter(all.iter().map(|own| (own.fit, own.summary))));
    html! {
        @if let Some(answer) = Answer::new(all) {
            section #finding .finding {
                h2 { "The answer" }
                p { (answer.opening) }
                @for part in &answer.parts {
                    p { b { (part.question) } " " (part.verdict) }
                    ul { @for item in part.items() { li { (item) } } }
                }
            }
        }
        @if all.len() > 1 {
            p.note { "A finding in one fit and not in another does not show that they differ. Levels that share a reference are not independent." }
        }
        @if !differences.is_empty() {
            (folded_if(true, "Differences between the groups", table(&["Groups", "Effect", "Estimate"], differences)))
        }
    }
}

pub(crate) fn warnings(results: &Results<'_>) -> Option<Section> {
    results.warnings.first()?;
    let body = html! { ul { @for warning in &results.warnings {
        li { b { @if warning.kind.is_note() { "Note: " } @else { "Warning: " } } (warning) }
    } } };
    Section::of("warnings", "Warnings and notes", body)
}
