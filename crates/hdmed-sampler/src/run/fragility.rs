//! How much of the metabolites' variance an unmeasured confounder would have to work through, in one draw.

use hdmed_graph::MetaboliteIndex;

use crate::problem::{Direction, Problem};

pub(super) struct Fragility<'a> {
    problem: &'a Problem,
    /// Each column's weight in the sum that the exposure moves most; zero unless it is evidently moved.
    weights: Vec<f64>,
    /// Roughly, the probability that the exposure moves each column; zero for the same ones.
    credences: Vec<f64>,
    sums: [Direction; 2],
}

impl<'a> Fragility<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let credences = problem.credences_of_moving();
        let weight = |(site, &credence): (usize, &f64)| {
            let site = MetaboliteIndex::new(site);
            let variance = problem.residual_covariance(site, site);
            if credence > 0.0 && variance > 0.0 {
                problem.first_stage.errors().least_squares(site) / variance
            } else {
                0.0
            }
        };
        let weights = credences.iter().enumerate().map(weight).collect();
        Self {
            problem,
            weights,
            credences,
            sums: [(); 2].map(|()| problem.first_stage.residuals.origin()),
        }
    }

    /// The indirect effect through these slopes, over the exposure's effect in residual standard deviations on the
    /// composite that it moves most. For one mediator that is its slope times its residual standard deviation.
    ///
    /// The composite is the best mix of two sums: by the slopes, and by the exposure's effects. The first alone would
    /// let a metabolite that only affects the outcome add its variance, and make the result look robust.
    pub(super) fn spread<I: Iterator<Item = (MetaboliteIndex, f64)>>(
        &mut self,
        terms: impl Fn() -> I,
    ) -> f64 {
        let (problem, [first, second]) = (self.problem, &mut self.sums);
        let (residuals, columns) = (&problem.first_stage.residuals, problem.regressors.columns());
        let moved =
            || terms().map(|(site, _)| (site, self.weights[site])).filter(|term| term.1 != 0.0);
        let effect = |(site, weight)| weight * problem.first_stage.errors().least_squares(site);
        let (by_slopes, by_effects): (f64, f64) =
            (terms().map(effect).sum(), moved().map(effect).sum());
        // Nor may a chance difference in such a metabolite count as part of the effect.
        let surest = terms().map(|(site, _)| self.credences[site]).fold(0.0, f64::max);
        let through: f64 = terms().map(|term| self.credences[term.0] * effect(term)).sum();
        let (of_slopes, of_effects) = (
            residuals.variance(columns, terms(), first),
            residuals.variance(columns, moved(), second),
        );
        if of_slopes == 0.0 || of_effects == 0.0 {
            return 0.0;
        }
        let slope = residuals.covariance(first, second) / of_slopes;
        let left = of_effects - slope * slope * of_slopes;
        let beyond = if left > 1e-9 * of_effects {
            (by_effects - slope * by_slopes).powi(2) / left
        } else {
            0.0
        };
        through / surest / (by_slopes * by_slopes / of_slopes + beyond).sqrt()
    }
}
