//! The prior of *p1*, the chance that an exposure-associated metabolite in no pathway affects the outcome.

use hdmed_ising::{ChainRng, Coin};

use super::rate::Rate;
use crate::problem::Problem;

/// It expects about two mediators among the exposed, taken to be at least this many.
const FEWEST_EXPOSED: usize = 20;

#[derive(Clone, Copy)]
pub(super) struct OutsideRate {
    /// The second shape of a Beta prior.
    sparse: f64,
    /// The chance of a uniform prior in its place. Where the exposure moves whole pathways, an exposure-associated metabolite that
    /// is not what it seems may well be in one of those, and all their members may mediate. So this is how sure that is,
    /// times the chance that an exposure-associated metabolite in no pathway is such a one.
    uniform: f64,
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
        Self {
            sparse: exposed as f64 / 2.0,
            uniform: problem.clustering * of_none / (of_none + of_unmatched),
        }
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
        let (prior, rng) =
            (OutsideRate { sparse: 10.0, uniform: 0.3 }, &mut ChainRng::seed_from_u64(1));
        let mean = (0..40_000).map(|_| prior.draw([5, 2], rng).value).sum::<f64>() / 4e4;
        // The posterior's standard deviation is under 0.15.
        assert!((mean - exact).abs() < 5.0 * 0.15 / 200.0, "{mean} against {exact}");
    }
}
