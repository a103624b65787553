//! Which pathways carry the effect, and through which metabolites.

use hdmed_fit::PathwaySummary;
use maud::{Markup, html};

use super::parts::{Figures, folded_if, table};
use crate::figures;
use crate::format::{count, number, probability, with_interval};
use crate::results::{Member, Results};

/// A metabolite is listed if it is on the route in this share of the draws that select its pathway.
const LISTED_SHARE: f64 = 0.1;
const MOST_LISTED: usize = 12;

pub(crate) fn ranking(results: &Results<'_>, figures: &mut Figures) -> Markup {
    let caption = format!(
        "The leading pathways, of {}. All are in pathways.csv.",
        results.summary.pathways.len()
    );
    html! {
        section #ranking {
            h2 { "Which pathways?" }
            p {
                "A pathway carries the effect if it holds a " b { "route" } ": the exposure changes one of its metabolites, and that "
                "metabolite, or one made from it, affects the outcome. The probability of that is its posterior inclusion probability (PIP). "
                "Pathways are selected at " (results.summary.options.rule()) "."
                @if results.has_drivers() {
                    " A metabolite in many pathways gives them all a route; a " b { "driver" } " is a pathway whose members "
                    "together explain the data."
                }
            }
            (figures.add("pathways.svg", &caption, |width| figures::ranking(results, width)))
        }
    }
}

pub(crate) fn details(results: &Results<'_>, figures: &mut Figures) -> Markup {
    let (pathways, direct) = (results.detailed(), results.summary.nde.estimate);
    html! {
        section #metabolites {
            h2 { "Through which metabolites?" }
            @if pathways.is_empty() {
                p { "No pathway was selected often enough for its metabolites to be described." }
            } @else {
                p {
                    "A metabolite " b { "enhances" } " the direct effect if its route moves the outcome the same way, and " b { "opposes" }
                    " it otherwise. The direct effect is " (with_interval(&direct))
                    @if direct.covers(0.0) { ", so its own direction is uncertain" }
                    ". Each estimate below is conditional on selection, and has a " (results.level()) " interval."
                }
            }
            @for (rank, pathway) in (1..).zip(pathways) {
                (folded_if(!pathway.selected, &format!("{} (not selected)", pathway.name), detail(results, rank, pathway, figures)))
            }
        }
    }
}

fn detail(
    results: &Results<'_>,
    rank: usize,
    pathway: &PathwaySummary,
    figures: &mut Figures,
) -> Markup {
    let mut members = results.members(pathway);
    members.sort_by(|a, b| b.share.total_cmp(&a.share));
    members.truncate(
        members.iter().filter(|member| member.share >= LISTED_SHARE).count().clamp(1, MOST_LISTED),
    );
    let header = [
        "Metabolite",
        "On the route",
        "Change with the exposure, in SD",
        "Effect of one SD on the outcome",
        "Role",
    ];
    let caption =
        format!("The {} of this pathway in the model.", count(pathway.members.len(), "metabolite"));
    html! {
        h3 { (pathway.name) }
        p {
            @if pathway.selected { "Selected" } @else { b { "Not selected" } }
            ": probability " (probability(pathway.pip))
            @if let Some(driver) = pathway.pip_driver { ", and " (probability(driver)) " as a driver" }
            @if let Some(p) = pathway.permutation_p { "; permutation p = " (number(p)) }
            "."
        }
        (figures.add(&format!("pathway-{rank}.svg"), &caption, |width| figures::graph(results, pathway, width)))
        (table(&header, members.iter().map(|member| row(results, pathway, member))))
    }
}

fn row(results: &Results<'_>, pathway: &PathwaySummary, member: &Member<'_>) -> Vec<String> {
    let metabolite = member.metabolite;
    // A member that is usually on the route without a link of its own is there for a neighbour's.
    let half_its_time = member.share * pathway.pip / 2.0;
    let alpha = if metabolite.pip_exposure >= half_its_time {
        with_interval(&metabolite.alpha_if_selected)
    } else {
        "through a precursor".to_owned()
    };
    let role = match metabolite.effect_if_selected {
        // A PLS score gives every member of the route a slope; the joint model does not.
        _ if results.has_drivers() && metabolite.pip_outcome < half_its_time => {
            "passes the effect on".to_owned()
        }
        None => "too rare to say".to_owned(),
        Some(effect) if effect.covers(0.0) => "direction unclear".to_owned(),
        Some(effect) => {
            let agrees = effect.mean * results.summary.nde.estimate.mean > 0.0;
            let direction = if effect.mean > 0.0 { "raises" } else { "lowers" };
            format!(
                "its route {direction} the outcome; {}",
                if agrees { "enhances" } else { "opposes" }
            )
        }
    };
    let slope =
        metabolite.slope_if_selected.as_ref().map_or("too rare to say".to_owned(), with_interval);
    vec![member.name(), member.percent(), alpha, slope, role]
}
