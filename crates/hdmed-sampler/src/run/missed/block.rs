//! The control variables' block of the wide regression. It does not depend on the selection, so many draws share it.
//!
//! Its columns `C` are the composite score and then the single metabolites, each scaled by the prior SD of its slope,
//! and `LL' = C'C + precision * I`.

use hdmed_graph::MetaboliteIndex;

use super::indirect_effect::IndirectEffectPosterior;
use crate::problem::{DoubleSelectionControls, Problem};
use crate::response::{Combination, Response};

pub(super) struct Block<'a> {
    controls: &'a DoubleSelectionControls,
    pub(super) solved: IndirectEffectPosterior,
    score: Combination,
    scratch: Combination,
    coordinates: Vec<f64>,
    is_located: Vec<bool>,
}

impl<'a> Block<'a> {
    pub(super) fn new(
        problem: &Problem,
        (controls, precision): (&'a DoubleSelectionControls, f64),
        response: &mut Response<'_>,
    ) -> Self {
        let (width, count) = (controls.singles.len() + 1, problem.regressors.count());
        let [mut score, mut scratch] = [(); 2].map(|()| Combination::new(problem));
        response.combine(controls.score.iter().copied(), &mut score);
        let mut solved = IndirectEffectPosterior::with_capacity(width);
        let columns = [&controls.score[..]].into_iter().chain(controls.singles.chunks(1));
        for (place, terms) in columns.enumerate() {
            response.combine(terms.iter().copied(), &mut scratch);
            let mut above = vec![response.combined_product(&score, &scratch)];
            for &(other, scale) in &controls.singles[..place] {
                above.push(scale * terms[0].1 * response.product(other, terms[0].0));
            }
            let (mut outcome, mut effect) = (0.0, 0.0);
            for &(site, weight) in terms {
                outcome += weight * response.with_outcome(site);
                effect += weight * problem.first_stage.errors().least_squares(site);
            }
            solved.push(above[..place].iter().copied(), precision + above[place]);
            solved.push_sides(outcome, effect);
        }
        solved.finish();
        let (coordinates, is_located) = (vec![0.0; width * count], vec![false; count]);
        Self { controls, solved, score, scratch, coordinates, is_located }
    }

    /// Computes and caches `L^-1 C'x` for a column `x`. That is the start of its row in the Cholesky factor of any
    /// regression in which it follows the controls.
    pub(super) fn locate(&mut self, site: MetaboliteIndex, response: &mut Response<'_>) {
        if !std::mem::replace(&mut self.is_located[site], true) {
            let width = self.solved.effect.len();
            let coordinates = &mut self.coordinates[site.get() * width..][..width];
            response.combine([(site, 1.0)].into_iter(), &mut self.scratch);
            coordinates[0] = response.combined_product(&self.score, &self.scratch);
            for (coordinate, &(other, scale)) in
                coordinates[1..].iter_mut().zip(&self.controls.singles)
            {
                *coordinate = scale * response.product(other, site);
            }
            self.solved.factor.solve_lower(coordinates);
        }
    }

    pub(super) fn located(&self, site: MetaboliteIndex) -> &[f64] {
        let width = self.solved.effect.len();
        &self.coordinates[site.get() * width..][..width]
    }
}
