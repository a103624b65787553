//! Whether the family suits the outcome.

use hdmed_study::WarningKind;
use maud::html;

use super::parts::Figures;
use crate::figures;
use crate::results::Results;
use crate::sections::parts::Section;

pub(crate) fn goodness(results: &Results<'_>, figures: &mut Figures) -> Option<Section> {
    let is_poor = results.has_warning(WarningKind::PoorFit);
    let comparison = results.fit.comparison()?;
    let body = html! {
        p {
            @if is_poor { b { "No" } "; see the warnings. " } @else { "No clear departure was found. " }
            "Each fitted curve averages over the people in its group, and should follow their " (comparison.method) " curve."
        }
        (figures.add("goodness.svg", "The fitted outcome and the observed, by exposure.", |width| figures::comparison(comparison, &results.run.outcome, width)))
    };
    Section::of("goodness", "Does the model suit the outcome?", body)
}
