//! Whether the exposure moves a metabolite, or chance has made it differ. The sensitivity analysis counts only the first.

use hdmed_graph::MetaboliteIndex;
use hdmed_study::Metabolite;

use super::prepared::Problem;
use super::residuals::Direction;

const PRIOR_ODDS_AGAINST: f64 = 100.0;

pub(crate) struct Credences<'a> {
    problem: &'a Problem,
    /// That of each metabolite and composite. It is one if the user assumes so.
    pub(crate) of_each: Vec<f64>,
    sum: Direction,
}

impl<'a> Credences<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        let metabolites = problem.study().metabolites();
        let of = |site: usize| {
            let effect = problem.total_effect(MetaboliteIndex::new(site));
            if metabolites.len() == 1 || metabolites.get(site).is_some_and(Metabolite::is_forced) {
                1.0
            } else {
                credence(effect.location / effect.scale)
            }
        };
        Self {
            problem,
            of_each: (0..metabolites.len() + problem.composites().count()).map(of).collect(),
            sum: problem.first_stage.errors().origin(),
        }
    }

    /// Shifts that are too small to see alone may be evident together. This is the effect through what the columns' own
    /// credences leave of these slopes, and the credence of that sum.
    pub(crate) fn of_the_rest<I: Iterator<Item = (MetaboliteIndex, f64)>>(
        &mut self,
        terms: impl Fn() -> I,
    ) -> [f64; 2] {
        let (errors, columns) =
            (self.problem.first_stage.errors(), self.problem.regressors.columns());
        let doubted = |(site, slope)| (site, slope * (1.0 - self.of_each[site]));
        let rest = || terms().map(doubted).filter(|term: &(MetaboliteIndex, f64)| term.1 != 0.0);
        let effect: f64 = rest().map(|(site, slope)| slope * errors.least_squares(site)).sum();
        [effect, credence(effect / errors.error_of(columns, rest(), &mut self.sum))]
    }
}

/// An approximate posterior probability that an effect with this z-score is not zero: `1 / (1 + 100 exp(-z^2 / 2))`,
/// from prior odds of 1 to 100 and the maximised likelihood ratio. It is zero for `|z| < 2`, and one for `|z| >= 5`.
fn credence(z: f64) -> f64 {
    match z.abs() {
        5.0.. => 1.0,
        2.0.. => 1.0 / (1.0 + PRIOR_ODDS_AGAINST * (-z * z / 2.0).exp()),
        _ => 0.0,
    }
}
