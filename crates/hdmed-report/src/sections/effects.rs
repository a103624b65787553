//! How large the effects are.

use maud::{Markup, html};

use super::parts::{Figures, table};
use crate::remarks::conditional_ratios;
use crate::results::Results;
use crate::{figures, findings, format};

pub(crate) fn effects(results: &Results<'_>, figures: &mut Figures) -> Markup {
    let interval = format!("{} interval", results.level());
    let rows = findings::effects(results.summary).map(|effect| {
        let [point, interval] = format::effect(effect);
        vec![format::effect_name(effect), point, interval]
    });
    html! {
        section #effects {
            h2 { "How much?" }
            p {
                "The " b { "natural indirect effect" } " is the change in the outcome if the metabolites moved as the exposure moves them, "
                "with the exposure itself held at the level that is compared. The " b { "natural direct effect" } " is that of the exposure, with the metabolites "
                "held as they would be at its reference level. Together they make the " b { "total effect" } ". "
                @if !results.is_null() { "A pathway's effect counts the routes inside it. Pathways overlap, so their "
                "effects need not add up; the shares in " code { "pathways.csv" } " do, to the part in pathways. " }
                "An interval is a credible interval: "
                "given the model, it holds the true value with that probability."
            }
            (figures.add("effects.svg", "The overall effects, and those of any selected pathways.", |width| figures::forest(results, width)))
            (table(&["Quantity", "Estimate", &interval], rows))
            @if let Some(text) = conditional_ratios(results.fit, results.summary) { p { (text) } }
            p.note {
                "Estimates are posterior means, or medians for ratios. A proportion falls outside 0 to 1 when the direct and "
                "indirect effects have opposite signs, and is unstable when the total effect may be zero."
            }
        }
    }
}
