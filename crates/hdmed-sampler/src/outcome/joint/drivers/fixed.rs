//! The parts of the prior that are fixed before sampling, from the panel and the exposure.

use hdmed_graph::MetaboliteIndex;

use crate::outcome::joint::driver_inclusion::DriverInclusionPrior;
use crate::outcome::joint::{DriverContext, SharedRate};
use crate::problem::Problem;

/// A smaller panel has the prior of one of this size, as its metabolites are no likelier for being few.
const FEWEST_METABOLITES: f64 = 200.0;
/// The least prior odds against a pathway's holding a mediator without being a driver.
const ODDS_AGAINST_STRAY: f64 = 20.0;

/// The second shape of the Beta prior of *p0*.
pub(super) fn p0_shape(problem: &Problem) -> f64 {
    let most_exposed = exposed_members(problem).fold(0.0, f64::max);
    (problem.metabolites_before_screening() as f64)
        .max(FEWEST_METABOLITES)
        .max(ODDS_AGAINST_STRAY * most_exposed)
}

/// Each pathway's expected number of exposure-associated members.
fn exposed_members(problem: &Problem) -> impl Iterator<Item = f64> {
    let (graph, exposed) = (problem.graph(), problem.exposure_probabilities());
    graph.pathways().map(move |pathway| {
        let chance_inside = |site| match problem.identities(site) {
            [] => 1.0,
            all => all
                .iter()
                .filter(|own| own.pathways.contains(&pathway))
                .map(|own| own.probability)
                .sum(),
        };
        graph.members(pathway).iter().map(|&site| exposed[site] * chance_inside(site)).sum()
    })
}

/// For each metabolite in a pathway, `P(phi_k = 1)` if it is exposure-associated and no other member shows its pathway
/// to be a driver: `p0 + E[(1 - (1 - pi)^m) q w_k]`. The mean is over `q` and the candidate identities that are in
/// `m > 0` pathways, and `p0` and `pi` are fixed estimates. A metabolite that is none of its candidates gets this
/// probability too, so that being a pathway's only mediator is no evidence of identity.
pub(super) fn lone_rates(
    problem: &Problem,
    driver_inclusion: &DriverInclusionPrior,
    p0_shape: f64,
) -> Vec<f64> {
    // A pathway with exposure-associated members and no mediator is evidence against drivers.
    let evident: f64 = exposed_members(problem).map(|members| 1.0 - 0.5_f64.powf(members)).sum();
    let pi = SharedRate::mean(evident as usize, &DriverContext::new(problem));
    let p0 = 1.0 / (p0_shape + problem.whole_graph().metabolite_count() as f64);
    let lone_rate = |site: MetaboliteIndex| {
        let inside = problem.identities(site).iter().enumerate().map(|(number, identity)| {
            let in_driver = 1.0 - (1.0 - pi).powi(identity.pathways.len() as i32);
            identity.probability * in_driver * driver_inclusion.mean_rate(site, number)
        });
        p0 + inside.sum::<f64>() / (1.0 - problem.probability_outside(site)).max(1e-9)
    };
    problem.graph().metabolites().map(lone_rate).collect()
}
