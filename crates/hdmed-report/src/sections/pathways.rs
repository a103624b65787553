//! A map of each pathway that is named, or that a mediator belongs to.

use maud::html;

use super::parts::{Figures, Section, folded_if};
use crate::format::{count, probability};
use crate::results::Results;
use crate::{figures, links};

pub(crate) fn pathways(results: &Results<'_>, figures: &mut Figures) -> Option<Section> {
    let mapped = Some(results.mapped()).filter(|mapped| !mapped.is_empty())?;
    let body = html! {
        p {
            "A pathway is " b { "named" } " only if two or more of its members, not proxies of each other, probably mediate. "
            "One mediator does not show which of its pathways is at work, so its map only shows where it belongs."
        }
        @for (rank, pathway) in (1..).zip(mapped) {
            @let named = results.summary.named_pathways.iter().find(|own| own.id == pathway.id);
            @let caption = format!("{}: the {} of this pathway in the model.", pathway.name, count(pathway.members.len(), "metabolite"));
            // The first map is shown in any case.
            (folded_if(named.is_none() && rank > 1, &format!("{} (not named)", pathway.name), html! {
                h3 { (links::to_pathway(&pathway.id, &pathway.name)) }
                p { @match named {
                    Some(named) => { "Named: the probability that two or more of its members mediate is " (probability(named.probability)) "." }
                    None => { b { "Not named." } " Say that a mediator belongs to it, and not that it carries the effect." }
                } }
                (figures.add(&format!("pathway-{rank}.svg"), &caption, |width| figures::map(results, pathway, width)))
            }))
        }
    };
    Section::of("pathways", "Through which pathways?", body)
}
