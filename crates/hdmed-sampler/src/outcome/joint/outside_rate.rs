//! The prior of *p1*, the chance that an exposure-associated metabolite in no pathway affects the outcome.

use hdmed_ising::{ChainRng, Coin};

use super::rate::Rate;
use crate::problem::Problem;

/// It expects about two mediators among the exposed, taken to be at least this many.
const FEWEST_EXPOSED: usize = 20;
/// With so many exposure-associated metabolites in no pathway, half of the misidentified ones share their rate.
const MANY_OUTSIDE: f64 = 50.0;

#[derive(Clone, Copy)]
pub(super) struct OutsideRate {
    /// The second shape of a Beta prior.
    sparse: f64,
    /// The chance of a uniform prior in its place. It is the share of those with this rate that are misidentified, times `shared`.
    uniform: f64,
    /// The chance that a metabolite that is none of its candidates has this rate, and not that of a lone mediator.
    pub(super) shared: f64,
    /// Its mean if none of them mediates.
    at_least: f64,
}

impl OutsideRate {
    pub(super) fn new(problem: &Problem) -> Self {
        let exposed = problem.associated_with_exposure().max(FEWEST_EXPOSED);
        let (mut of_none, mut of_unmatched) = (0.0, 1e-9);
        for (site, chance) in
            problem.whole_graph().metabolites().zip(problem.exposure_probabilities())
        {
            if problem.whole_graph().pathways_of(site).is_empty() {
                of_unmatched += chance;
            }
            of_none += chance * problem.probability_outside(site);
        }
        // A misidentified metabolite may well be in a pathway that the exposure moves whole, and mediate as often as its members do.
        // And where many are in no pathway, they show for themselves how often such a one mediates.
        let outside = of_none + of_unmatched;
        let shared = problem.clustering.max(1.0 / (1.0 + (MANY_OUTSIDE / outside).powi(2)));
        Self {
            sparse: exposed as f64 / 2.0,
            uniform: shared * of_none / outside,
            shared,
            at_least: 1.0 / (exposed as f64 / 2.0 + outside),
        }
    }

    /// The inclusion probability `r` of a misidentified metabolite that does not share *p1*. It solves
    /// `shared * at_least + (1 - shared) * r = lone`, so that the mixture is not below `lone`, the inclusion
    /// probability of a pathway's only mediator. It is then capped at 0.5, but is never less than `lone`.
    pub(super) fn of_the_rest(self, lone: f64) -> f64 {
        ((lone - self.shared * self.at_least) / (1.0 - self.shared).max(1e-9)).min(0.5).max(lone)
    }

    /// A draw given the numbers of those metabolites that do not affect the outcome, and that do.
    pub(super) fn draw(self, counts: [usize; 2], rng: &mut ChainRng) -> Rate {
        let evidence = || Rate::log_evidence(1.0, counts) - Rate::log_evidence(self.sparse, counts);
        let is_uniform = self.uniform > 0.0
            && Coin::default().toss(Rate::new(self.uniform).log_odds() + evidence(), rng);
        Rate::draw(if is_uniform { 1.0 } else { self.sparse }, counts, rng)
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn draws_have_the_mean_of_the_mixtures_posterior() {
        let grid = (0..10_000).map(|step| (f64::from(step) + 0.5) / 1e4);
        let density =
            |p: f64| (0.3 + 0.7 * 10.0 * (1.0 - p).powi(9)) * p.powi(2) * (1.0 - p).powi(5);
        let exact =
            grid.clone().map(|p| p * density(p)).sum::<f64>() / grid.map(density).sum::<f64>();
        let (prior, rng) = (
            OutsideRate { sparse: 10.0, uniform: 0.3, shared: 0.0, at_least: 0.0 },
            &mut ChainRng::seed_from_u64(1),
        );
        let mean = (0..40_000).map(|_| prior.draw([5, 2], rng).value).sum::<f64>() / 4e4;
        // The posterior's standard deviation is under 0.15.
        assert!((mean - exact).abs() < 5.0 * 0.15 / 200.0, "{mean} against {exact}");
    }
}
