//! What each metabolite of uncertain identity is, in a kept draw.

use hdmed_effects::Slopes;
use hdmed_graph::{MetaboliteIndex, PathwayIndex};
use hdmed_ising::ChainRng;

use crate::outcome::OutcomeChain;
use crate::problem::Problem;
use crate::weighted::pick;

pub(super) struct Identities<'a> {
    problem: &'a Problem,
    /// Each one's identity in this draw. It is drawn only where it matters, which is with a slope.
    chosen: Vec<usize>,
    weights: Vec<f64>,
}

impl<'a> Identities<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let most = problem.identities.iter().map(Vec::len).max().unwrap_or(0);
        Self {
            problem,
            chosen: vec![0; problem.identities.len()],
            weights: Vec::with_capacity(most),
        }
    }

    /// Adds each identity's conditional probability, less its prior one, to `shifts`. This Rao-Blackwellised estimate
    /// has less Monte Carlo error than a count of draws. The difference is zero unless `psi_k = 1`.
    pub(super) fn weigh(
        &mut self,
        exposed: &[bool],
        outcome: &dyn OutcomeChain,
        shifts: &mut [Vec<f64>],
    ) {
        for site in MetaboliteIndex::flagged(&exposed[..shifts.len()]) {
            self.set_weights(site, true, outcome);
            let total: f64 = self.weights.iter().sum();
            let identities = self.problem.identities(site).iter().zip(&self.weights);
            for (shift, (identity, weight)) in shifts[site].iter_mut().zip(identities) {
                *shift += weight / total - identity.probability;
            }
        }
    }

    /// Draws the identities of the metabolites that have slopes in `drawn`, and places those in `slopes`.
    pub(super) fn draw(
        &mut self,
        (exposed, outcome): (&[bool], &dyn OutcomeChain),
        drawn: &Slopes<'_>,
        slopes: &mut Slopes<'_>,
        rng: &mut ChainRng,
    ) {
        let problem = self.problem;
        for (site, _) in drawn.iter().filter(|&(site, _)| !problem.identities(site).is_empty()) {
            self.set_weights(site, exposed[site], outcome);
            self.chosen[site] = pick(&self.weights, rng);
            slopes.place(site, &self.problem.identities(site)[self.chosen[site]].pathways);
        }
    }

    fn set_weights(&mut self, site: MetaboliteIndex, exposed: bool, outcome: &dyn OutcomeChain) {
        // That a forced metabolite mediates is assumed, and so is no evidence.
        let exposed = exposed && !self.problem.study().metabolites()[site].is_forced();
        self.weights.clear();
        self.weights.extend(self.problem.identities(site).iter().enumerate().map(
            |(number, identity)| {
                identity.probability
                    * if exposed { outcome.identity_likelihood(site, number) } else { 1.0 }
            },
        ));
    }

    /// The position of a metabolite's identity in this draw, unless it is certain.
    #[inline]
    pub(super) fn of(&self, site: MetaboliteIndex) -> Option<usize> {
        (!self.problem.identities(site).is_empty()).then(|| self.chosen[site])
    }

    /// Whether a pathway that may hold a metabolite does so in this draw.
    #[inline]
    pub(super) fn is_in(&self, site: MetaboliteIndex, pathway: PathwayIndex) -> bool {
        self.of(site)
            .is_none_or(|own| self.problem.identities(site)[own].pathways.contains(&pathway))
    }
}
