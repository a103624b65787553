//! The separate findings.

use maud::{Markup, html};

use super::parts::Figures;
use crate::figures;
use crate::results::Results;

const MOST_SHOWN: usize = 15;

pub(crate) fn routes(results: &Results<'_>, figures: &mut Figures) -> Markup {
    let Some(found) = &results.summary.findings else { return html! {} };
    let caption = format!(
        "Effects on {}, with {} intervals, allowing that a finding may carry nothing. Each finding's metabolites and pathways are in findings.csv.",
        results.unit(),
        results.level()
    );
    let evidence = found.iter().filter_map(|finding| results.fit.evidence(&finding.metabolites[0]));
    let mut shown: Vec<_> = evidence.collect();
    shown.sort_by_key(|evidence| evidence.rests_on.is_empty());
    shown.truncate(MOST_SHOWN);
    let points = if results.shows_samples {
        "one point a sample (a large study is thinned)"
    } else {
        "with each point the mean of five samples or more"
    };
    let of_evidence = format!(
        "The first metabolite of each finding, {points}. In its second panel, the exposure, the covariates and the other probable mediators are taken out of both."
    );
    html! {
        section #routes {
            h2 { "What carries the effect?" }
            p {
                "A " b { "finding" } " is one mediator, or a few metabolites that stand in for one another, so that the data cannot "
                "say which of them it is. Its probability is that at least one of them mediates. It counts once, however many "
                "pathways it is in, and the best of those is named."
            }
            (figures.add("findings.svg", &caption, |width| figures::flow(results, found, width)))
            @if !shown.is_empty() {
                (figures.add("evidence.svg", &of_evidence, |width| figures::evidence(results, &shown, width)))
            }
        }
    }
}
