//! Each metabolite on its own.

use maud::html;

use super::parts::{Figures, Section};
use crate::figures;
use crate::results::Results;

pub(crate) fn associations(results: &Results<'_>, figures: &mut Figures) -> Option<Section> {
    results
        .summary
        .metabolites
        .iter()
        .find(|own| own.with_exposure.and(own.with_outcome).is_some())?;
    let caption = "Each metabolite's association with the exposure, against its association with the outcome given the exposure.";
    let body = html! {
        p {
            "These are classical regressions with one metabolite at a time, and the fit's own adjustment, family and design. "
            "A metabolite can have both associations only for being correlated with a mediator. All are in " code { "associations.csv" } "."
        }
        (figures.add("associations.svg", caption, |width| figures::associations(results, width)))
    };
    Section::of("associations", "Each metabolite alone", body)
}
