//! What the exposure says of identities, before the outcome is seen.
//!
//! An exposure often moves a pathway's members together. Where it does, metabolites that it moves are likelier to
//! be in one pathway than each alone in its own. So a pathway responds or does not, and its members are exposed at
//! a high or a low rate; a metabolite follows one of its identity's pathways, or else the overall rate. How far
//! the rates differ is learnt, and where the exposure ignores the pathways nothing changes.
//!
//! **The exposure** updates the prior before the outcome is seen. A pathway responds to it or does not, and its members
//! are accordingly exposure-associated at a high or a low rate; a metabolite follows one of its identity's pathways, or
//! with none the overall rate. Half of the prior is on the two rates being equal, and half on 16 pairs. So where the
//! exposure moves whole pathways, an exposure-associated metabolite that would be alone in its pathway is more likely to
//! be misidentified.
//!
//! **A metabolite that is none of its candidates** is some other compound. If exposure-associated, it affects the outcome with
//! the probability that it would have as a candidate's lone mediator, so that to mediate alone is no evidence of identity. But
//! where the exposure moves whole pathways, it may belong to one of those, and mediate as often as their members do. And where O
//! exposure-associated metabolites are in no pathway, they show how often such a one mediates. So it has the rate `p1` instead, with
//! the probability that the two rates above differ, or `O^2 / (O^2 + 50^2)` if that is more. That probability, times the share of the
//! exposure-associated metabolites in no pathway that are misidentified ones, is also the chance that `p1` has a uniform prior.

use hdmed_graph::{MetabolicGraph, MetaboliteIndex, PathwayIndex};

use super::identities::Identity;

/// The low rate as a share of the overall one; and how much of the way from that to one the high rate is. Half
/// of the prior goes to their pairs, and half to there being no difference.
const LOW: [f64; 4] = [0.03, 0.1, 0.3, 0.6];
const HIGH: [f64; 4] = [0.1, 0.3, 0.5, 0.8];

/// Turns the identities' probabilities into those given the exposure. Takes each metabolite's log Bayes factor for
/// being exposed, and its probability of that. Returns how sure it is that the exposure follows the pathways: zero
/// if the data make that no likelier than it was, and one if they settle it.
pub(super) fn update_given_exposure(
    identities: &mut [Vec<Identity>],
    graph: &MetabolicGraph,
    log_factors: &[f64],
    exposed: &[f64],
) -> f64 {
    let overall = (exposed.iter().sum::<f64>() + 0.5) / (log_factors.len() as f64 + 1.0);
    let model = PathwayResponse { graph, identities, log_factors, overall };
    let pairs = LOW
        .iter()
        .flat_map(|low| HIGH.map(|high| [low * overall, overall + high * (1.0 - overall)]));
    let mut fits = Vec::from_iter(pairs.map(|rates| model.fit(rates)));
    let priors = identities.iter().map(|own| own.iter().map(|own| own.probability).collect());
    fits.push(((fits.len() as f64).ln(), priors.collect()));

    let top = fits.iter().map(|fit| fit.0).fold(f64::MIN, f64::max);
    let total: f64 = fits.iter().map(|fit| (fit.0 - top).exp()).sum();
    let of_no_difference = (fits[fits.len() - 1].0 - top).exp() / total;
    identities.iter_mut().flatten().for_each(|identity| identity.probability = 0.0);
    for (log_evidence, weights) in fits {
        for (identities, weights) in identities.iter_mut().zip(weights) {
            let scale = (log_evidence - top).exp() / total / weights.iter().sum::<f64>();
            identities
                .iter_mut()
                .zip(weights)
                .for_each(|(own, weight)| own.probability += scale * weight);
        }
    }
    (1.0 - 2.0 * of_no_difference).max(0.0)
}

fn logistic(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

struct PathwayResponse<'a> {
    graph: &'a MetabolicGraph,
    identities: &'a [Vec<Identity>],
    log_factors: &'a [f64],
    /// The share of all metabolites that are exposed.
    overall: f64,
}

impl PathwayResponse<'_> {
    /// The likelihood of a metabolite's values at this rate, over that at the overall one.
    fn ratio(&self, site: MetaboliteIndex, rate: f64) -> f64 {
        let evidence = logistic(self.log_factors[site]);
        let likelihood = |rate: f64| rate * evidence + (1.0 - rate) * (1.0 - evidence);
        likelihood(rate) / likelihood(self.overall)
    }

    /// The probability that a metabolite follows one of its pathways.
    fn share(&self, site: MetaboliteIndex, pathway: PathwayIndex) -> f64 {
        if self.identities[site].is_empty() {
            return 1.0 / self.graph.pathways_of(site).len() as f64;
        }
        let inside = self.identities[site].iter().filter(|own| own.pathways.contains(&pathway));
        inside.map(|own| own.probability / own.pathways.len() as f64).sum()
    }

    /// The log evidence for a low and a high rate, against no difference; and each identity's weight under them.
    /// Each pathway is taken alone, which is exact if no metabolite may be in two.
    fn fit(&self, rates: [f64; 2]) -> (f64, Vec<Vec<f64>>) {
        let chance = (self.overall - rates[0]) / (rates[1] - rates[0]);
        let term = |site, pathway| {
            rates.map(|rate| (self.share(site, pathway) * (self.ratio(site, rate) - 1.0)).ln_1p())
        };
        let joints = Vec::from_iter(self.graph.pathways().map(|pathway| {
            let terms = self.graph.members(pathway).iter().map(|&site| term(site, pathway));
            terms.fold([(1.0 - chance).ln(), chance.ln()], |sums, own| {
                [sums[0] + own[0], sums[1] + own[1]]
            })
        }));
        let weight = |site, identity: &Identity| {
            let given_the_others = |&pathway: &PathwayIndex| {
                let ([low, high], own) = (joints[pathway], term(site, pathway));
                self.ratio(
                    site,
                    rates[0] + (rates[1] - rates[0]) * logistic(high - own[1] - low + own[0]),
                )
            };
            identity.probability
                * match &identity.pathways[..] {
                    [] => 1.0,
                    pathways => {
                        pathways.iter().map(given_the_others).sum::<f64>() / pathways.len() as f64
                    }
                }
        };
        let weights = self
            .graph
            .metabolites()
            .map(|site| self.identities[site].iter().map(|own| weight(site, own)).collect());
        let log_sum = |[low, high]: &[f64; 2]| low.max(*high) + (-(low - high).abs()).exp().ln_1p();
        (joints.iter().map(log_sum).sum(), weights.collect())
    }
}
