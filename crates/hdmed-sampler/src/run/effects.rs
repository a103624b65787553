//! Drawing the exposure's effects on the metabolites, which turn slopes into mediation effects.

use hdmed_effects::{Effects, Slopes};
use hdmed_ising::ChainRng;
use rand::RngExt;
use rand_distr::StandardNormal;

use super::intermediate_error::IntermediateError;
use crate::problem::{Problem, SharedError};

pub(super) struct EffectSampler<'a> {
    problem: &'a Problem,
    error: SharedError<'a>,
    /// For each metabolite, the SD of the extra error in the exposure's effect that is due to imputed values:
    /// `se * sqrt(e / (1 + e))`, where `e` is its excess variance. It is independent between metabolites.
    of_fills: Vec<f64>,
    intermediates: Option<IntermediateError<'a>>,
}

impl<'a> EffectSampler<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let of_fills = |site| {
            let excess = problem.regressors.columns().excess_variance(site);
            if excess > 0.0 {
                problem.total_effect(site).scale * (excess / (1.0 + excess)).sqrt()
            } else {
                0.0
            }
        };
        Self {
            problem,
            intermediates: IntermediateError::new(problem),
            of_fills: problem.whole_graph.metabolites().map(of_fills).collect(),
            error: SharedError::new(problem.first_stage.errors(), problem.regressors.columns()),
        }
    }

    /// All the regressions share one draw of their error, since independent draws would be too
    /// sure of a sum over correlated mediators.
    pub(super) fn draw(
        &mut self,
        exposed: &[bool],
        (slopes, predictor): (&Slopes<'_>, &[f64]),
        effects: &mut Effects<'_>,
        rng: &mut ChainRng,
    ) {
        if slopes.iter().len() + slopes.diffuse().len() > 0 {
            self.error.redraw(rng);
        }
        let (problem, error) = (self.problem, &self.error);
        effects.compute(exposed, slopes, |site, from_parents| {
            let regression = &problem.first_stage.model.regressions[site];
            match problem.first_stage.inheritance.own_error(&problem.whole_graph, site, error) {
                Some(own) => regression.draw_given(exposed[site], own, from_parents, rng),
                None => regression.draw(exposed[site], from_parents, rng),
            }
        });
        if problem.needs.unshrunk_exposure {
            effects.replace_totals(slopes, |site| {
                let sd = self.of_fills[site];
                error.total_effect(site)
                    + if sd > 0.0 { sd * rng.sample::<f64, _>(StandardNormal) } else { 0.0 }
            });
        }
        effects.add_diffuse(slopes, |composite| error.total_effect(composite));
        if let Some(intermediates) = &mut self.intermediates {
            effects.add_to_direct(intermediates.draw(slopes, predictor, error, rng));
        }
    }
}
