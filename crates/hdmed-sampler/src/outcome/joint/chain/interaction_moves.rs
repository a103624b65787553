//! The moves that change which slopes depend on the exposure.
//!
//! Every metabolite has a flag for that, which matters only while it affects the outcome. So the other
//! moves add a flagged metabolite together with its product, and can find one whose mean slope is zero.

use hdmed_graph::MetaboliteIndex;
use hdmed_ising::{ChainRng, Coin};
use rand::Rng;

use super::JointChain;
use crate::outcome::joint::DriverPrior;
use crate::outcome::joint::active::Given;
use crate::outcome::joint::rate::Rate;
use crate::outcome::model::Iteration;

/// The rate of the flags has a Beta(1, this) prior. It is uniform, as the flags exist only where the user or the data
/// have suggested them.
const PRIOR_FAILURES: f64 = 1.0;

impl<P: DriverPrior> JointChain<'_, P> {
    pub(super) fn set_interacts(&mut self, site: MetaboliteIndex, interacts: bool) {
        // A cached Bayes factor is that of the metabolite with its product, or without.
        if self.active.interacts[site] != interacts {
            self.evidence[site].0 = 0;
        }
        for set in [&mut self.active, &mut self.trial, &mut self.replay] {
            set.interacts[site] = interacts;
        }
    }

    /// Proposes to flip each member's flag.
    pub(super) fn update_interactions(
        &mut self,
        Iteration { response, rng, second_stage, .. }: &mut Iteration<'_, '_>,
    ) {
        let Some(rate) = self.interaction_rate else { return };
        for site in self.sweep(self.graph.metabolite_count()).map(MetaboliteIndex::new) {
            if !self.affects_outcome[site] || self.active.is_forced(site) {
                continue;
            }
            let was = self.active.interacts[site];
            self.trial.copy_from(&self.active);
            self.trial.remove(site);
            self.trial.interacts[site] = !was;
            self.trial.offer(
                site,
                &mut Given { response, background: &mut self.background },
                |_| true,
            );
            let prior = rate.log_probability(!was) - rate.log_probability(was);
            let accepted = Coin::accept(
                prior + self.trial.log_bayes_factor() - self.active.log_bayes_factor(),
                rng,
            ) && self.confirms_trial(second_stage, response, rng);
            self.set_interacts(site, was != accepted);
            if accepted {
                self.adopt_trial();
            }
        }
    }

    /// Draws the rate given the members' flags, and then all the others from it.
    pub(super) fn update_interaction_rate(&mut self, rng: &mut ChainRng) {
        if self.interaction_rate.is_none() {
            return;
        }
        let mut counts = [0; 2];
        let chosen = self.active.members().iter().filter(|&&site| !self.active.is_forced(site));
        chosen.for_each(|&site| counts[usize::from(self.active.interacts[site])] += 1);
        let rate = *self.interaction_rate.insert(Rate::draw(PRIOR_FAILURES, counts, rng));
        // Flags change too often for branch prediction, so this is `set_interacts` with no branch.
        let (threshold, mut own_rng) = ((rate.value * u64::MAX as f64) as u64, rng.clone());
        let sites =
            self.active.interacts.iter_mut().zip(&self.affects_outcome).zip(&mut self.evidence);
        for ((flag, &is_member), (version, _)) in sites {
            let changes = !is_member & (*flag != (own_rng.next_u64() < threshold));
            (*flag, *version) = (*flag ^ changes, *version * u64::from(!changes));
        }
        *rng = own_rng;
        for set in [&mut self.trial, &mut self.replay] {
            set.interacts.copy_from_slice(&self.active.interacts);
        }
    }
}
