//! How fragile the indirect effect is.

use maud::html;

use super::parts::{Figures, folded_if, table};
use crate::format::{effect_name, number};
use crate::results::Results;
use crate::sections::parts::Section;
use crate::{figures, findings};

pub(crate) fn sensitivity(results: &Results<'_>, figures: &mut Figures) -> Option<Section> {
    let (sensitivity, verdict) =
        results.summary.sensitivity.as_ref().zip(findings::fragility(results.summary))?;
    let headline = &results.summary.headline;
    let rows =
        [&headline.total, &headline.direct, &headline.indirect].into_iter().filter_map(|effect| {
            let [point, interval] = effect.e_values?.map(number);
            Some(vec![effect_name(effect), point, interval])
        });
    let rows: Vec<_> = rows.collect();
    let body = html! {
        p { (verdict) }
        (folded_if(results.summary.nie.estimate.covers(0.0), "The sensitivity analysis", html! {
        p {
            "The mediators, weighted by their slopes, make one composite. An unmeasured confounder of it and the outcome would correlate "
            "their errors. That correlation, " b { "rho" } ", cannot be estimated, and all else in this report takes it to be zero. "
            "A confounder that acts on one mediator alone can undo that mediator's part with less."
        }
        (figures.add("sensitivity.svg", "The indirect effect, if the errors were correlated.", |width| figures::sensitivity(results, sensitivity, width)))
        @if !rows.is_empty() {
            p {
                "An " b { "E-value" } " is the risk ratio by which an unmeasured confounder would have to be associated with both ends of a link to "
                "explain the estimate away, or to bring its interval to one. An E-value of 1 needs no such confounder."
            }
            (table(&["Ratio", "E-value", "Of its interval"], rows))
        }
        }))
    };
    Section::of("sensitivity", "How fragile is it?", body)
}
