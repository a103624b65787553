//! The change in the indirect effect when the double-selection controls are added to a draw's regression.
//!
//! The *narrow* regression has the selected metabolites alone, and the *wide* one has the controls too. In each, the
//! indirect effect `t'b` has the posterior mean `u'z` and the variance `u'u sigma^2`, as `solved.rs` defines them.

use std::mem::take;

use hdmed_effects::Slopes;
use hdmed_graph::MetaboliteIndex;
use hdmed_regression::{add_scaled, dot};

use super::block::Block;
use super::indirect_effect::IndirectEffectPosterior;
use crate::problem::{COMPONENT, DoubleSelectionControls, Problem};
use crate::response::Response;

/// The prior precision of a selected metabolite's slope. The prior is almost flat, so adding a control that is already
/// selected changes nothing.
pub(super) const SELECTED_PRECISION: f64 = 0.01;
/// Room is set aside for this many selected metabolites.
const ROOM: usize = 1024;

pub(super) struct ControlAdjustment<'a> {
    problem: &'a Problem,
    block: Block<'a>,
    /// Whether each composite is a principal component.
    is_held: Vec<bool>,
    /// The variance of the exposure's effect on a column, over that column's sum of squares.
    error_per_square: f64,
    /// The share of the wide regression's effect that is [overfitting](super::overfitting).
    overfitted: f64,
    /// The selected metabolites, from the one that has been so for longest.
    selected: Vec<MetaboliteIndex>,
    /// Those alone, and given the block.
    narrow: IndirectEffectPosterior,
    wide: IndirectEffectPosterior,
    /// The block's `z`, for the outcome less the terms that are held.
    outcome: Vec<f64>,
    // Working memory.
    products: Vec<f64>,
    is_new: Vec<bool>,
}

impl<'a> ControlAdjustment<'a> {
    /// The response's products must never change. `precision` is that of the control variables' slopes.
    pub(super) fn new(
        problem: &'a Problem,
        (controls, precision): (&'a DoubleSelectionControls, f64),
        response: &mut Response<'_>,
    ) -> Self {
        let (mut errors, mut squares) = (0.0, f64::MIN_POSITIVE);
        for &(site, _) in controls.score.iter().chain(&controls.singles) {
            errors += problem.total_effect(site).scale.powi(2);
            squares += response.product(site, site);
        }
        let block = Block::new(problem, (controls, precision), response);
        let room = ROOM.min(problem.whole_graph.metabolite_count());
        Self {
            problem,
            is_held: problem.composites().map(|(name, _)| name == COMPONENT).collect(),
            error_per_square: errors / squares,
            overfitted: 0.0,
            selected: Vec::with_capacity(room),
            narrow: IndirectEffectPosterior::with_capacity(room),
            wide: IndirectEffectPosterior::with_capacity(room),
            outcome: block.solved.outcome.clone(),
            products: Vec::with_capacity(room),
            is_new: vec![false; problem.whole_graph.metabolite_count()],
            block,
        }
    }

    /// Allows for a wide regression whose effects are too large by this share.
    pub(super) fn deflated_by(self, inflation: f64) -> Self {
        Self { overfitted: inflation / (1.0 + inflation), ..self }
    }

    /// Factorises for this draw's metabolites. Most were in the last draw too, and keep their rows.
    fn select(&mut self, slopes: &Slopes<'_>, response: &mut Response<'_>) {
        let Self { block, selected, narrow, wide, products, is_new, .. } = self;
        let sites = || slopes.iter().map(|term| term.0);
        sites().for_each(|site| is_new[site] = true);
        let kept = selected.iter().take_while(|&&site| is_new[site]).count();
        selected.retain(|&site| take(&mut is_new[site]));
        selected.extend(sites().filter(|&site| take(&mut is_new[site])));
        narrow.truncate(kept);
        wide.truncate(kept);
        for (place, &site) in selected.iter().enumerate().skip(kept) {
            block.locate(site, response);
            let (earlier, own) = (&selected[..place], block.located(site));
            products.clear();
            products.extend(earlier.iter().map(|&other| response.product(other, site)));
            let diagonal = response.product(site, site) + SELECTED_PRECISION;
            narrow.push(products.iter().copied(), diagonal);
            let given_block = |(&other, product)| product - dot(block.located(other), own);
            wide.push(earlier.iter().zip(&*products).map(given_block), diagonal - dot(own, own));
        }
    }

    /// Returns `[mean, variance]` of the change in the indirect effect:
    ///
    /// ```text
    /// mean     = (1 - overfitted) u'z (wide) - u'z (narrow) - the drawn effect through replaced composites
    /// variance = sigma^2 max(0, u'u (wide) - u'u (narrow)) + error_per_square * max(0, rise in explained SS)
    /// ```
    ///
    /// Principal components, which may reflect a confounder, and interactions are offsets at their drawn slopes in
    /// both regressions. Any other composite, such as the signature, is an offset in the narrow one only: in the wide
    /// one the controls' score replaces it.
    pub(super) fn change(
        &mut self,
        slopes: &Slopes<'_>,
        residual_sd: f64,
        response: &mut Response<'_>,
    ) -> [f64; 2] {
        self.select(slopes, response);
        let Self { problem, block, is_held, selected, narrow, wide, outcome, .. } = self;
        let (first, is_held) = (problem.whole_graph.metabolite_count(), &*is_held);
        let effect_on = |site| problem.first_stage.errors().least_squares(site);
        let composites =
            |held| slopes.diffuse().filter(move |term| is_held[term.0.get() - first] == held);
        let product_of = |(site, change)| (problem.regressors.product_column(site), change);
        let held = || composites(true).chain(slopes.interactions().map(product_of));

        outcome.copy_from_slice(&block.solved.outcome);
        for (column, slope) in held() {
            block.locate(column, response);
            add_scaled(outcome, -slope, block.located(column));
        }
        for &site in &*selected {
            let mut with = |(column, slope)| slope * response.product(column, site);
            let [offset, replaced]: [f64; 2] =
                [held().map(&mut with).sum(), composites(false).map(with).sum()];
            let (with_outcome, effect) = (response.with_outcome(site) - offset, effect_on(site));
            let own = block.located(site);
            narrow.push_sides(with_outcome - replaced, effect);
            wide.push_sides(
                with_outcome - dot(own, outcome),
                effect - dot(own, &block.solved.effect),
            );
        }
        narrow.finish();
        wide.finish();

        // Each is in three parts: the controls, the selected metabolites given the controls, and the selected
        // metabolites alone. The first two make the wide regression, so `rise` is an inner product there less that in
        // the narrow one.
        let z = [&outcome[..], &wide.outcome, &narrow.outcome];
        let u = [&block.solved.effect[..], &wide.effect, &narrow.effect];
        let rise =
            |a: [&[f64]; 3], b: [&[f64]; 3]| dot(a[0], b[0]) + dot(a[1], b[1]) - dot(a[2], b[2]);
        let (mut mean, mut explained) = (rise(u, z), rise(z, z));
        mean -= self.overfitted * (dot(u[0], z[0]) + dot(u[1], z[1]));
        for (site, slope) in composites(false) {
            mean -= slope * effect_on(site);
            explained -= slope * slope * response.product(site, site);
        }
        // The slopes are in doubt, and so is the exposure's effect on all that they now explain.
        let of_slopes = residual_sd.powi(2) * rise(u, u).max(0.0);
        [mean, of_slopes + self.error_per_square * explained.max(0.0)]
    }
}
