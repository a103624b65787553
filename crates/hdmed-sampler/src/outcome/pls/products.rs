//! Inner products of pathway scores, by whichever way is cheaper.

use hdmed_pls::{Score, Scores};

use crate::problem::Problem;
use crate::response::{Combination, Response};

/// One cached product costs about as much as this many terms of a dense loop.
const LOOKUP_COST: usize = 12;
/// About so many iterations decide the way.
const MEMORY: usize = 32;
/// The most samples of scores for which room is set aside at the start.
const RESERVED: usize = 1 << 21;

/// Short scores are multiplied pair by pair from cached products, at a cost that is free of n.
/// Long ones are formed sample by sample, which is done only where it costs less.
pub(super) struct ScoreProducts<'a> {
    problem: &'a Problem,
    dense: bool,
    /// What the recent products would have cost, sample by sample and pair by pair.
    dense_cost: usize,
    paired_cost: usize,
    /// When dense, one for each score, in order; then spare ones.
    formed: Vec<Combination>,
    room: Combination,
}

impl<'a> ScoreProducts<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let room = (2 * problem.graph().pathway_count()).min(RESERVED / problem.sample_count());
        Self {
            problem,
            dense: false,
            dense_cost: 0,
            paired_cost: 0,
            formed: (0..room).map(|_| Combination::new(problem)).collect(),
            room: Combination::new(problem),
        }
    }

    /// Chooses the way that would have been cheaper of late. A cluster's flip proposes scores far longer than those that stand.
    pub(super) fn choose(&mut self, response: &Response<'_>) {
        // Reweighted products are never cached for long enough to be cheap.
        self.dense = response.is_reweighted() || self.dense_cost < self.paired_cost;
        self.dense_cost -= self.dense_cost / MEMORY;
        self.paired_cost -= self.paired_cost / MEMORY;
    }

    /// Replaces `products` with those of a new score and each live score up to and with itself.
    pub(super) fn of_new(
        &mut self,
        scores: &Scores<'_>,
        position: usize,
        response: &mut Response<'_>,
        products: &mut Vec<f64>,
    ) {
        let (score, live) =
            (scores.get(position), scores.live().take_while(|&other| other <= position));
        let terms: usize = (0..=position).map(|other| scores.get(other).members().len()).sum();
        self.dense_cost += self.problem.sample_count() * (position + score.members().len());
        self.paired_cost += LOOKUP_COST * score.members().len() * terms;
        products.clear();
        if self.dense {
            if self.formed.len() == position {
                self.formed.push(Combination::new(self.problem));
            }
            response.combine(score.terms(), &mut self.formed[position]);
            let sums = (&self.formed[position], live.map(|other| &self.formed[other]));
            response.push_combined_products(sums, &mut self.room, products);
        } else {
            products.extend(live.map(|other| pair_by_pair(score, scores.get(other), response)));
        }
    }

    /// Follows the scores as an accepted proposal removes those that went.
    pub(super) fn accept(&mut self, scores: &Scores<'_>) {
        if self.dense {
            let moved = scores.live().enumerate().filter(|(to, from)| to != from);
            moved.for_each(|(to, from)| self.formed.swap(to, from));
        }
    }
}

fn pair_by_pair(a: Score<'_>, b: Score<'_>, response: &mut Response<'_>) -> f64 {
    let mut with_a = |member| {
        a.terms().map(|(other, weight)| weight * response.product(member, other)).sum::<f64>()
    };
    b.terms().map(|(member, weight)| weight * with_a(member)).sum()
}
