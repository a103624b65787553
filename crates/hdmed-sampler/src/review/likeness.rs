//! Which likely mediators are alike in the data, for grouping them once the data are gone.

use hdmed_graph::MetaboliteIndex;

use crate::problem::{Problem, ROUNDING};

/// Metabolites whose residuals are correlated above this are one finding, however the draws go.
const TWINS: f64 = 0.9;
/// Above this they are one while it is in doubt, if each mediates in this share of the draws.
const KIN: f64 = 0.6;
const LIKELY_KIN: f64 = 0.1;

/// `likely` has each likely mediator with its probability, highest first. The likelier of a pair is second.
pub(super) fn twins_and_kin(
    problem: &Problem,
    likely: &[(MetaboliteIndex, f64)],
) -> [Vec<[usize; 2]>; 2] {
    let covariance = |a, b| problem.residual_covariance(a, b);
    let likely =
        likely.iter().map(|&(site, probability)| (site, probability, covariance(site, site)));
    let likely: Vec<_> = likely.filter(|&(.., variance)| variance > ROUNDING).collect();
    let (mut twins, mut kin) = (Vec::new(), Vec::new());
    for (rank, &(site, probability, variance)) in likely.iter().enumerate() {
        for &(likelier, _, other) in &likely[..rank] {
            let correlation = covariance(site, likelier).abs() / (variance * other).sqrt();
            if correlation > TWINS {
                twins.push([site.get(), likelier.get()]);
            } else if correlation > KIN && probability >= LIKELY_KIN {
                kin.push([site.get(), likelier.get()]);
            }
        }
    }
    [twins, kin]
}
