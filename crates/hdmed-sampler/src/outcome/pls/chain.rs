//! Sampling which metabolites affect the outcome under the PLS likelihood.

use std::ops::Range;

use hdmed_graph::{MetaboliteIndex, PathwayIndex};
use hdmed_ising::{ChainRng, Coin, Phase, SelectionChain, SelectionPrior};
use hdmed_regression::Slab;
use hdmed_study::Error;
use rand::RngExt;

use super::PlsModel;
use super::acceptance::AcceptanceRule;
use super::likelihood::ScoreLikelihood;
use crate::outcome::adaptive_scan::AdaptiveScan;
use crate::outcome::model::{Iteration, OutcomeChain};
use crate::outcome::slope_prior::SlopePrior;
use crate::outcome::substitutes::Substitutes;
use crate::outcome::sweep;
use crate::outcome::terms::Term;
use crate::problem::Problem;
use crate::tuning::TUNING;

pub(super) struct PlsChain<'a, P> {
    selection: SelectionChain<'a, P>,
    likelihood: ScoreLikelihood<'a>,
    sweeps: usize,
    /// The sites that can be in a member set. The others have no likelihood term.
    reached: Vec<bool>,
    in_reach: Vec<MetaboliteIndex>,
    /// An external field that is infinite at those sites, so that a Gibbs sweep of the prior changes only the others.
    pins: Vec<f64>,
    substitutes: Substitutes,
    scan: AdaptiveScan,
    /// The number of sites between updates of the prior's hyperparameters within a sweep, set in warm-up. In a large
    /// network their conditional posterior given `phi` is narrow, so they mix slowly unless they are updated often.
    stretch: usize,
    /// Whether the clusters are due, as they are every other iteration.
    clusters_are_due: bool,
    /// The selection before a proposal.
    before: Vec<bool>,
    /// The member sets of the draw that stands, and whether the exposure-associated metabolites have changed them.
    drawn: Vec<(PathwayIndex, MetaboliteIndex)>,
    is_outdated: bool,
}

impl<'a, P: SelectionPrior> PlsChain<'a, P> {
    pub(super) fn new(
        model: &PlsModel<P>,
        problem: &'a Problem,
        rng: &mut ChainRng,
    ) -> Result<Self, Error> {
        let mut selection =
            SelectionChain::new(model.prior.clone(), problem.outcome_context(), rng)?;
        problem.forced().for_each(|site| selection.selected_mut()[site] = true);
        let (graph, count) = (problem.graph(), problem.graph().metabolite_count());
        let memberships = graph.pathways().map(|pathway| graph.members(pathway).len());
        Ok(Self {
            selection,
            likelihood: ScoreLikelihood::new(problem, Slab::new(model.slab_variance)),
            sweeps: model.sweeps,
            substitutes: Substitutes::new(count),
            reached: vec![false; count],
            in_reach: Vec::with_capacity(count),
            pins: vec![0.0; count],
            scan: AdaptiveScan::new(graph.metabolites().map(|_| 0)),
            clusters_are_due: false,
            stretch: usize::MAX,
            before: vec![false; count],
            drawn: Vec::with_capacity(memberships.sum()),
            is_outdated: false,
        })
    }

    /// Whether the prior chooses which flips the likelihood is to see.
    fn is_screened(&self) -> bool {
        self.stretch < self.in_reach.len()
    }

    /// A cluster with a reached site stays as it is, unless `has_likelihood`.
    fn update_clusters(
        &mut self,
        has_likelihood: bool,
        Iteration { exposed, response, rng, .. }: &mut Iteration<'_, '_>,
    ) {
        self.clusters_are_due ^= true;
        if !self.clusters_are_due {
            return;
        }
        let (coin, is_screened) = (Coin::default(), self.is_screened());
        self.selection.update_clusters(rng, |sites, log_odds, selected, rng| {
            if !sites.iter().any(|&site| self.reached[site]) {
                let value = coin.toss(log_odds, rng);
                sites.iter().for_each(|&site| selected[site] = value);
            } else if has_likelihood {
                let prior = if selected[sites[0]] { -log_odds } else { log_odds };
                let Some(trial) = AcceptanceRule::draw(prior, is_screened, rng) else { return };
                self.likelihood.flip(sites, exposed, selected, response, |gain| {
                    trial.decide(prior + gain, rng)
                });
            }
        });
    }

    fn exchange_substitutes(
        &mut self,
        backwards: bool,
        iteration: &mut Iteration<'_, '_>,
    ) -> Result<(), Error> {
        for pair in sweep(self.substitutes.pairs().len(), backwards) {
            let [a, b] = self.substitutes.pairs()[pair];
            let (on, off) = match (self.selection.selected()[a], self.selection.selected()[b]) {
                (true, false) => (a, b),
                (false, true) => (b, a),
                _ => continue,
            };
            // The prior ratio of the two states, by way of the one with neither.
            self.selection.selected_mut()[on] = false;
            let log_ratio =
                Term::Substitute.of(self.selection.log_odds(off)? - self.selection.log_odds(on)?);
            let selected = self.selection.selected_mut();
            selected[on] = true;
            self.likelihood.try_flip(&[a, b], selected, iteration, |gain, rng| {
                Coin::default().toss(log_ratio + gain, rng)
            });
        }
        Ok(())
    }

    /// These of the sites in the likelihood.
    fn update_sites(
        &mut self,
        positions: Range<usize>,
        backwards: bool,
        iteration: &mut Iteration<'_, '_>,
    ) -> Result<(), Error> {
        for position in sweep(positions.len(), backwards) {
            let (site, rng) = (self.in_reach[positions.start + position], &mut *iteration.rng);
            // A flip costs as much again for each pathway that it changes.
            let pathways = self.likelihood.graph.pathways_of(site).len();
            if self.is_screened() && pathways > 1 && rng.random_range(0..pathways) > 0 {
                continue;
            }
            let is_on = self.selection.selected()[site];
            let Some(log_hastings_ratio) = self.scan.propose(site.get(), is_on, rng) else {
                continue;
            };
            let prior = if is_on { -1.0 } else { 1.0 } * self.selection.log_odds(site)?;
            let Some(trial) = AcceptanceRule::draw(prior, self.is_screened(), rng) else {
                continue;
            };
            self.likelihood.try_flip(
                &[site],
                self.selection.selected_mut(),
                iteration,
                |gain, rng| {
                    self.scan.record(site.get(), is_on, prior + gain);
                    trial.decide(prior + gain + log_hastings_ratio, rng)
                },
            );
        }
        Ok(())
    }

    /// Every site in the likelihood, with a round of the prior after each stretch of them.
    fn update_in_stretches(&mut self, iteration: &mut Iteration<'_, '_>) -> Result<(), Error> {
        let count = self.in_reach.len();
        for start in (0..count).step_by(self.stretch) {
            if start > 0 {
                self.selection.update_hyperparameters(iteration.phase, iteration.rng);
                self.update_unreached(iteration.rng)?;
            }
            self.update_sites(start..start + self.stretch.min(count - start), false, iteration)?;
        }
        Ok(())
    }

    /// Takes this iteration's exposure-associated metabolites and products.
    fn begin(&mut self, Iteration { exposed, response, .. }: &mut Iteration<'_, '_>) {
        self.likelihood.scores.member_sets().mark_reached(exposed, &mut self.reached);
        self.in_reach.clear();
        self.in_reach.extend(MetaboliteIndex::flagged(&self.reached));
        if self.is_screened() {
            // A score that has just changed is the last in the factor, where it is cheapest to change again.
            let graph = self.likelihood.graph;
            self.in_reach.sort_unstable_by_key(|&site| (graph.pathways_of(site), site));
        }
        self.likelihood.rebuild(exposed, self.selection.selected(), response);
    }

    /// The sites that have no likelihood term.
    fn update_unreached(&mut self, rng: &mut ChainRng) -> Result<(), Error> {
        self.pins.fill(0.0);
        for &site in &self.in_reach {
            self.pins[site] =
                if self.selection.selected()[site] { f64::INFINITY } else { f64::NEG_INFINITY };
        }
        Ok(self.selection.update_sites(&self.pins, rng)?)
    }

    fn let_draw_stand(&mut self) {
        self.drawn.clear();
        self.drawn.extend(self.likelihood.members());
    }

    fn finish(&mut self, Iteration { response, phase, rng, .. }: &mut Iteration<'_, '_>) {
        let selected =
            self.in_reach.iter().copied().filter(|&site| self.selection.selected()[site]);
        self.substitutes.observe(*phase, selected, response);
        self.scan.learn(*phase);
        if let Phase::Warmup { .. } = phase {
            let scores = self.likelihood.scores.len().max(1);
            self.stretch =
                (TUNING.pls.flips_per_round * self.reached.len() / (scores * scores)).max(1);
        }
        self.selection.update_hyperparameters(*phase, rng);
    }
}

impl<P: SelectionPrior> OutcomeChain for PlsChain<'_, P> {
    fn update(&mut self, iteration: &mut Iteration<'_, '_>) -> Result<f64, Error> {
        self.begin(iteration);
        self.update_clusters(true, iteration);
        for sweep in 0..self.sweeps {
            // The reached sites do most of the mixing, so the rest are drawn every other sweep.
            if sweep % 2 == 0 {
                self.update_unreached(iteration.rng)?;
            }
            self.update_in_stretches(iteration)?;
            // Among so many scores, single flips make most exchanges.
            if !self.is_screened() || (sweep == 0 && !self.clusters_are_due) {
                self.exchange_substitutes(false, iteration)?;
            }
        }
        self.finish(iteration);

        Ok(self.likelihood.draw(iteration.slopes, iteration.rng))
    }

    fn slope_prior(&self, prior: &mut SlopePrior) -> bool {
        self.likelihood.slope_prior(prior);
        true
    }

    /// Each move is reversible, and so is a toss between making them all forwards and backwards.
    fn propose(&mut self, iteration: &mut Iteration<'_, '_>) -> Option<Result<f64, Error>> {
        self.before.copy_from_slice(self.selection.selected());
        self.begin(iteration);
        self.is_outdated = self.likelihood.members().ne(self.drawn.iter().copied());
        if self.is_outdated {
            iteration.second_stage.impose(
                &|prior| self.likelihood.slope_prior(prior),
                iteration.response,
                iteration.rng,
            );
        }
        let backwards = iteration.rng.random();
        let moved = sweep(2 * self.sweeps, backwards).try_for_each(|stage| match stage % 2 {
            0 => self.update_sites(0..self.in_reach.len(), backwards, iteration),
            _ => self.exchange_substitutes(backwards, iteration),
        });
        Some(moved.map(|()| 1.0))
    }

    fn settle(&mut self, accepted: bool, iteration: &mut Iteration<'_, '_>) -> Result<(), Error> {
        if !accepted {
            self.selection.selected_mut().copy_from_slice(&self.before);
        }
        if !accepted && self.is_outdated {
            self.begin(iteration);
        }
        if accepted || self.is_outdated {
            self.let_draw_stand();
        }
        self.update_clusters(false, iteration);
        (0..self.sweeps).step_by(2).try_for_each(|_| self.update_unreached(iteration.rng))?;
        self.finish(iteration);
        Ok(())
    }

    fn is_outdated(&self) -> bool {
        self.is_outdated
    }

    fn affects_outcome(&self) -> &[bool] {
        self.selection.selected()
    }

    fn hyperparameters(&self, report: &mut dyn FnMut(&str, f64)) {
        self.selection.prior().hyperparameters(report);
    }
}

#[cfg(test)]
#[path = "move_tests.rs"]
mod tests;
