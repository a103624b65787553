//! A methods section for a paper. Every sentence is made from what the fit recorded.

mod data;
mod models;
mod references;
mod sampling;

use maud::html;

use self::references::References;
use crate::results::Results;
use crate::sections::parts::Section;

pub(crate) fn methods(results: &Results<'_>) -> Option<Section> {
    let (run, mut cited) = (&results.run, References::default());
    let body = html! {
        p {
            "We estimated the " (run.kind_of_effects()) " direct and indirect effects "
            (cited.cite(if run.intermediates.is_empty() { references::NATURAL_EFFECTS } else { references::INTERVENTIONAL_EFFECTS })) " on " (run.outcome_in_words())
            " of " (run.contrast.description) ", by Bayesian pathway-guided mediation analysis " (cited.cite(references::PAPER))
            " in hdmed " (run.version) ". " (data::analysed(results)) @if results.selects() && !results.summary.pathways.is_empty() { (data::network(results, &mut cited)) }
        }
        p { (models::models(results)) (sampling::sampling(results, &mut cited)) }
        (cited.list())
    };
    Section::of("methods", "Methods", body)
}
