//! How large the effects are.

use maud::html;

use super::parts::folded_if;
use super::parts::{Figures, table};
use crate::remarks::beyond_findings;
use crate::remarks::conditional_ratios;
use crate::results::Results;
use crate::sections::parts::Section;
use crate::{figures, findings, format};

pub(crate) fn effects(results: &Results<'_>, figures: &mut Figures) -> Option<Section> {
    let interval = format!("{} interval", results.level());
    let rows = findings::effects(results.summary).map(|effect| {
        let [point, interval] = format::effect(effect);
        vec![format::effect_name(effect), point, interval]
    });
    let (fit, summary) = (results.fit, results.summary);
    let remarks = [
        beyond_findings(fit, summary),
        findings::interaction(summary),
        findings::diffuse(fit, summary),
    ];
    let body = html! {
        p {
            "The " b { (results.run.kind_of_effects()) " indirect effect" } " is the change in the outcome if the metabolites moved as the exposure moves them, "
            "with the exposure itself held at the level that is compared. The " b { (results.run.kind_of_effects()) " direct effect" } " is that of the exposure, with the metabolites "
            "held as they would be at its reference level. Together they make the " b { "total effect" } ". "

            @if let Some(names) = results.intermediates() { "The metabolites are set to a draw from their distribution at each level, and the path through " (names) " alone counts as direct. " }
            "An interval is a credible interval: "
            "given the model, it holds the true value with that probability."
        }
        (figures.add("effects.svg", "The overall effects, and the parts through each finding and named pathway.", |width| figures::forest(results, width)))
        @for text in remarks.into_iter().flatten() { p { (text) } }
        (folded_if(true, "The effects on every scale, and the proportion mediated", html! {
            (table(&["Quantity", "Estimate", &interval], rows))
            @if let Some(text) = conditional_ratios(results.fit, results.summary) { p { (text) } }
            p.note {
                "Estimates are posterior means, or medians for ratios. A proportion falls outside 0 to 1 when the direct and "
                "indirect effects have opposite signs, and is unstable when the total effect may be zero."
            }
        }))
    };
    Section::of("effects", "How much?", body)
}
