//! What must hold for the effects to be causal.

use hdmed_fit::Run;
use maud::html;

use super::parts::Figures;
use crate::figures;
use crate::results::Results;
use crate::sections::parts::Section;

pub(crate) fn assumptions(results: &Results<'_>, figures: &mut Figures) -> Option<Section> {
    let Run { exposure, outcome, settings, .. } = &results.run;
    let body = html! {
        (figures.add("diagram.svg", "The assumed causal diagram. The indirect effect is the path through the metabolites.", |width| figures::diagram(results, width)))
        p { "The data cannot confirm these. Randomising the exposure secures only the first." }
        ol {
            li { "Given the covariates, there is no unmeasured confounder of " (exposure) " and " (outcome) ", nor of " (exposure) " and the metabolites." }
            li { "Given those and " (exposure) ", there is no unmeasured confounder of the metabolites and " (outcome) "." }
            li { "No confounder of the metabolites and " (outcome) " is itself changed by " (exposure) @if let Some(names) = results.intermediates() { ", other than " (names) ", which the metabolites do not affect" } "." }
            li { b { "Consistency:" } " a level of the exposure or of a metabolite has one effect however it came about, and only on that person." }
            li { b { "Positivity:" } " at any values of the covariates, both exposure levels can occur, with overlapping levels of the metabolites." }
            li { "The exposure comes before the metabolites, and they before the outcome. A pathway's effect also trusts the directions of its reactions." }
            li {
                "The models are right: linear in the metabolites, which are measured without error"
                @if !settings.interaction { ", and with no exposure-mediator interaction" } "."
            }
        }
    };
    Section::of("assumptions", "Causal assumptions", body)
}
