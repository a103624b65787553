//! Two findings of which one is made from the other.

use hdmed_graph::MetaboliteIndex;
use hdmed_study::{Notes, WarningKind};

use crate::problem::Problem;

/// A product that says so little of its substrate cannot make up for its errors. Above the second bound the two are one
/// finding already.
const CORRELATIONS: std::ops::Range<f64> = 0.45..0.9;

/// What a mediator's measurement misses, its product may still show, and the product then seems to mediate too.
pub(super) fn note_measurement_error(
    problem: &Problem,
    likely: &[(MetaboliteIndex, f64)],
    notes: &mut Notes,
) {
    let found = Vec::from_iter(likely.iter().filter(|own| own.1 >= 0.5).map(|own| own.0));
    let covariance = |a, b| problem.residual_covariance(a, b);
    let pairs =
        problem.graph().links().iter().filter(|(a, b)| found.contains(a) && found.contains(b));
    let alike = pairs.filter(|&&(a, b)| {
        CORRELATIONS
            .contains(&(covariance(a, b) / (covariance(a, a) * covariance(b, b)).sqrt()).abs())
    });
    let name = |site: MetaboliteIndex| problem.study().metabolites()[site].label();
    let named = Vec::from_iter(alike.take(3).map(|&(a, b)| format!("{} and {}", name(a), name(b))));
    if !named.is_empty() {
        let message = format!(
            "Some mediators are one reaction apart and correlated: {}. If one is measured with error, the other may be only a proxy for it, \
             and the indirect effect is then too low. Report them together, and look at the assay's reliability in repeated or QC samples.",
            named.join("; ")
        );
        notes.warn(WarningKind::MeasurementError, message);
    }
}
