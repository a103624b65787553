//! The chains, the verdict on them, and how they were summarised, as a paper tells of them.

use hdmed_study::WarningKind;
use maud::{Markup, html};

use super::references::{self, References};
use crate::format::count;
use crate::results::Results;

pub(super) fn sampling(results: &Results<'_>, cited: &mut References) -> Markup {
    let (settings, summary) = (&results.run.settings, results.summary);
    let effects = [&summary.nde, &summary.nie, &summary.te].map(|effect| effect.convergence);
    let rhat = effects.iter().filter_map(|own| own.rhat).reduce(f64::max);
    let ess = effects.iter().filter_map(|own| own.ess_bulk).reduce(f64::min);
    let refits = results.fit.permutation_maxima().len();
    html! {
        "We ran " (count(results.fit.chain_count(), "chain")) " of " (settings.warmup) " warm-up iterations and " (settings.draws)
        " draws (seed " (settings.seed) "). By rank-normalised split R-hat and effective sample size " (cited.cite(references::R_HAT))
        @if results.has_warning(WarningKind::NotConverged) { ", " mark { "they had not converged for every quantity" } } @else { ", they had converged" }
        @if let Some((rhat, ess)) = rhat.zip(ess) {
            "; for the direct, indirect and total effects the highest R-hat was " (format!("{rhat:.3}")) " and the lowest bulk effective sample size " (format!("{ess:.0}"))
        } ". "
        @if results.selects() { "Mediators that were proxies for one another were grouped into credible sets, which were reported at " (summary.options.rule()) ". " }
        @if results.selects() && !summary.pathways.is_empty() { "A pathway was reported only if two or more such sets probably mediated in it. " }
        @if summary.has_associations() { "Each metabolite was also tested alone, with the false discovery rate controlled by the Benjamini-Hochberg procedure. " }
        "Estimates are posterior means, or medians for ratios, with equal-tailed " (results.level()) " credible intervals."
        @if summary.sensitivity.is_some() {
            " Sensitivity to unmeasured mediator-outcome confounding was assessed by correlating the errors of the mediators' composite and the outcome "
            (cited.cite(references::RHO))
            @if summary.effects().any(|effect| effect.e_values.is_some()) { ", and by E-values " (cited.cite(references::E_VALUES)) } "."
        }
        @if refits > 0 { " A permutation check used " (count(refits, "refit")) "." }
    }
}
