//! The scale `s` of the sensitivity analysis for unmeasured mediator-outcome confounding, in one draw.
//!
//! If the outcome's error has the SD `e`, the indirect effect is zero when the errors of the mediators and the outcome
//! correlate at `rho = s / sqrt(s^2 + e^2)`. For one mediator this is the result of Imai, Keele and Yamamoto (2010).
//!
//! In each draw the selected metabolites make one composite C: the mix that the exposure moves most, in residual standard
//! deviations, of their sum by slopes and their sum by the exposure's effects. Let `s` be the indirect effect through them,
//! over that movement; for one mediator it is the slope times the residual SD. A metabolite counts in that effect by the
//! evidence that the exposure moves it, so one that only affects the outcome does not make a result look robust. Shifts
//! that are too small to see alone count by the evidence for their sum. If the
//! outcome's error has the SD `e`, and correlates at `rho` with that of C, the indirect effect is
//!
//! ```text
//! nie x (1 -+ (e / s) rho / sqrt(1 - rho^2)),  which is zero at  rho = +- s / sqrt(s^2 + e^2)
//! ```
//!
//! with the sign of the indirect effect, or of a lone metabolite's slope. The allowance for missed mediators is part of
//! `nie` here, but adds nothing to `s`.

use hdmed_graph::MetaboliteIndex;

use crate::problem::{Credences, Direction, Problem};

pub(super) struct Fragility<'a> {
    problem: &'a Problem,
    /// Each column's weight in the sum that the exposure moves most; zero unless it is evidently moved.
    weights: Vec<f64>,
    credences: Credences<'a>,
    sums: [Direction; 2],
}

impl<'a> Fragility<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let credences = Credences::new(problem);
        let weight = |(site, &credence): (usize, &f64)| {
            let site = MetaboliteIndex::new(site);
            let variance = problem.residual_covariance(site, site);
            if credence > 0.0 && variance > 0.0 {
                problem.first_stage.errors().least_squares(site) / variance
            } else {
                0.0
            }
        };
        let weights = credences.of_each.iter().enumerate().map(weight).collect();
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
        let through = self.evident_effect(&terms);
        if through == 0.0 {
            return 0.0;
        }
        let (problem, [first, second]) = (self.problem, &mut self.sums);
        let (residuals, columns) = (&problem.first_stage.residuals, problem.regressors.columns());
        let moved =
            || terms().map(|(site, _)| (site, self.weights[site])).filter(|term| term.1 != 0.0);
        let effect = |(site, weight)| weight * problem.first_stage.errors().least_squares(site);
        let (by_slopes, by_effects): (f64, f64) =
            (terms().map(effect).sum(), moved().map(effect).sum());
        let (of_slopes, of_effects) = (
            residuals.variance(columns, terms(), first),
            residuals.variance(columns, moved(), second),
        );
        if of_slopes == 0.0 {
            return 0.0;
        }
        let slope = residuals.covariance(first, second) / of_slopes;
        let left = of_effects - slope * slope * of_slopes;
        let beyond = if left > 1e-9 * of_effects {
            (by_effects - slope * by_slopes).powi(2) / left
        } else {
            0.0
        };
        through / (by_slopes * by_slopes / of_slopes + beyond).sqrt()
    }

    /// The indirect effect, with each term weighted by the credence `c_k` that the exposure affects that metabolite:
    /// `(sum of c_k b_k t_k + c_0 * sum of (1 - c_k) b_k t_k) / max(c)`. Here `b_k` is the slope, `t_k` the exposure's
    /// least-squares effect, and `c_0` the credence of the second sum as a whole.
    fn evident_effect<I: Iterator<Item = (MetaboliteIndex, f64)>>(
        &mut self,
        terms: impl Fn() -> I,
    ) -> f64 {
        let [rest, together] = self.credences.of_the_rest(&terms);
        let (mut effect, mut surest) = (together * rest, together.max(f64::MIN_POSITIVE));
        for (site, slope) in terms() {
            let own = self.credences.of_each[site];
            effect += own * slope * self.problem.first_stage.errors().least_squares(site);
            surest = surest.max(own);
        }
        effect / surest
    }
}
