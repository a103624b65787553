//! Whether the family suits the outcome.

use hdmed_study::WarningKind;
use maud::{Markup, html};

use super::parts::Figures;
use crate::figures;
use crate::results::Results;

pub(crate) fn goodness(results: &Results<'_>, figures: &mut Figures) -> Markup {
    let is_poor = results.has_warning(WarningKind::PoorFit);
    html! {
        @if let Some(comparison) = results.fit.comparison() {
            section #goodness {
                h2 { "Does the model suit the outcome?" }
                p {
                    @if is_poor { b { "No" } "; see the warnings. " } @else { "No clear departure was found. " }
                    "Each fitted curve averages over the people in its group, and should follow their " (comparison.method) " curve."
                }
                (figures.add("goodness.svg", "The fitted outcome and the observed, by exposure.", |width| figures::comparison(comparison, &results.run.outcome, width)))
            }
        }
    }
}
