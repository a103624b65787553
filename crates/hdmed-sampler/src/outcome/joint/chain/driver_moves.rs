//! The moves that change which pathways are drivers.

use hdmed_graph::{MetaboliteIndex, PathwayIndex};
use hdmed_ising::{Coin, PriorError};

use super::JointChain;
use crate::outcome::joint::DriverPrior;
use crate::outcome::joint::active::Given;
use crate::outcome::joint::rate::{Rate, log_one_plus_odds};
use crate::outcome::model::Iteration;
use crate::outcome::terms::Term;

impl<P: DriverPrior> JointChain<'_, P> {
    pub(super) fn update_drivers(
        &mut self,
        iteration: &mut Iteration<'_, '_>,
    ) -> Result<(), PriorError> {
        self.drivers.mark_idle(iteration.exposed);
        for pathway in self.sweep(self.graph.pathway_count()).map(PathwayIndex::new) {
            if self.drivers.idle[pathway] {
                continue;
            }
            self.block.clear();
            self.block.extend(self.drivers.dependants(pathway, iteration.exposed));
            if self.block.is_empty() {
                self.drivers.redraw(pathway, iteration.rng)?;
            } else if let Some(log_hastings_ratio) = self.driver_scan.propose(
                pathway.get(),
                self.drivers.is_driver[pathway],
                iteration.rng,
            ) {
                self.flip_with_dependants(pathway, log_hastings_ratio, iteration)?;
            }
        }
        Ok(())
    }

    pub(super) fn exchange_rivals(
        &mut self,
        iteration: &mut Iteration<'_, '_>,
    ) -> Result<(), PriorError> {
        // Walking the flags keeps the order of these moves free of the regression's history.
        for site in MetaboliteIndex::flagged(&self.affects_outcome) {
            self.drivers.try_rivals(
                site,
                iteration.exposed,
                &self.affects_outcome,
                iteration.rng,
            )?;
        }
        Ok(())
    }

    /// A block Metropolis-Hastings move: flips `g_l`, and redraws `phi_k` for the pathway's dependants, the members
    /// whose prior it decides. With those held fixed the flip would seldom be accepted.
    ///
    /// The dependants are removed, and then drawn in turn. Each is included with the probability `p_k BF_k / Z_k`,
    /// where `p_k` is its prior under the new `g_l`, `BF_k` is its Bayes factor given the metabolites included so far,
    /// and `Z_k = 1 - p_k + p_k BF_k`. The reverse move *replays* the current `phi` in the same order under the old
    /// `g_l`. So
    ///
    /// ```text
    /// ratio = prior ratio of g * product of Z_k (proposed) / product of Z_k (replayed) * the scan's Hastings ratio
    /// ```
    fn flip_with_dependants(
        &mut self,
        pathway: PathwayIndex,
        log_hastings_ratio: f64,
        Iteration { response, rng, second_stage, .. }: &mut Iteration<'_, '_>,
    ) -> Result<(), PriorError> {
        let mut log_ratio = self.drivers.log_flip_ratio(pathway)?;
        response.fetch(self.block.iter().copied());
        // Usually no dependant is active, and until one joins both passes see the active set itself.
        let any_active = self.block.iter().any(|&site| self.affects_outcome[site]);
        let mut has_trial = any_active;
        if any_active {
            self.trial.copy_from(&self.active);
            self.block.iter().rev().for_each(|&site| self.trial.remove(site));
            self.replay.copy_from(&self.trial);
        }
        for position in 0..self.block.len() {
            let site = self.block[position];
            let [without, with] = self.drivers.rates_either_way(site, pathway);
            let (old, new) =
                if self.drivers.is_driver[pathway] { (with, without) } else { (without, with) };
            let known = (!any_active).then(|| self.evidence_for(site, response));
            let given = &mut Given { response, background: &mut self.background };
            let mut replay = |evidence| {
                log_ratio -= Term::Replay.of(log_normaliser(&old, evidence));
                self.affects_outcome[site]
            };
            match known {
                Some(evidence) => replay(evidence),
                None => self.replay.offer(site, given, replay),
            };
            let mut propose = |evidence| {
                log_ratio += log_normaliser(&new, evidence);
                Coin::default().toss(new.log_odds() + evidence, rng)
            };
            if has_trial {
                self.trial.offer(site, given, propose);
            } else if known.is_some_and(&mut propose) {
                self.trial.copy_from(&self.active);
                has_trial = self.trial.offer(site, given, |_| true);
            }
        }
        self.driver_scan.record(pathway.get(), self.drivers.is_driver[pathway], log_ratio);
        if Coin::accept(log_ratio + log_hastings_ratio, rng)
            && (!has_trial || self.confirms_trial(second_stage, response, rng))
        {
            self.drivers.flip(pathway);
            if has_trial {
                self.adopt_trial();
            }
        }
        Ok(())
    }
}

/// `ln(1 - p + p exp(evidence))`, without overflow.
fn log_normaliser(rate: &Rate, evidence: f64) -> f64 {
    rate.log_probability(false) + log_one_plus_odds(rate.log_odds() + evidence)
}
