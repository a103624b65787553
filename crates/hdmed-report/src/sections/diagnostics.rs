//! Whether the sampler can be trusted.

use hdmed_diagnostics::Convergence;
use hdmed_study::WarningKind;
use maud::html;

use super::parts::{Figures, folded_if, table};
use crate::format::{diagnostic, effect_name, number};
use crate::results::Results;
use crate::sections::parts::Section;
use crate::{figures, findings};

pub(crate) fn diagnostics(results: &Results<'_>, figures: &mut Figures) -> Option<Section> {
    let summary = results.summary;
    let row = |name: String, convergence: Convergence| {
        let error = convergence.mcse_mean.map_or("undefined".to_owned(), number);
        vec![
            name,
            diagnostic(convergence.rhat, 3),
            diagnostic(convergence.ess_bulk, 0),
            diagnostic(convergence.ess_tail, 0),
            error,
        ]
    };
    let effects =
        findings::effects(summary).map(|effect| row(effect_name(effect), effect.convergence));
    let pathways = results
        .mapped()
        .into_iter()
        .map(|pathway| row(format!("effect through {}", pathway.name), pathway.convergence));
    let hyperparameters = summary
        .hyperparameters
        .iter()
        .map(|parameter| row(parameter.name.clone(), parameter.convergence));
    let failed = results.has_warning(WarningKind::NotConverged);
    let body = html! {
        p {
            @if failed { b { "No" } "; see the warnings. " } @else { "It passed its checks. " }
            "R-hat compares the chains, and should be at most 1.01. The effective sample size (ESS) is the number of independent "
            "draws that they are worth, and should be at least 100 a chain. Neither is defined for a constant."
        }
        (folded_if(true, "Trace plots", figures.add("traces.svg", "The chains should overlap, with no drift.", |width| figures::traces(results, width))))
        details {
            summary { "Diagnostics of each quantity" }
            (table(&["Quantity", "R-hat", "Bulk ESS", "Tail ESS", "Monte Carlo error"], effects.chain(pathways).chain(hyperparameters)))
        }
    };
    Section::of("diagnostics", "Did the sampler converge?", body)
}
