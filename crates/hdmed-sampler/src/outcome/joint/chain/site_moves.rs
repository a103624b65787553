//! The moves that change which metabolites affect the outcome, one or two at a time.

use hdmed_graph::MetaboliteIndex;
use hdmed_ising::{ChainRng, Coin, PriorError};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::JointChain;
use crate::outcome::joint::DriverPrior;
use crate::outcome::joint::active::Given;
use crate::outcome::joint::drivers::PRIOR_CLASSES;
use crate::outcome::model::Iteration;
use crate::outcome::terms::Term;

/// So many metabolites' values fit in the processor's nearest cache.
const TURNS_AT_A_TIME: usize = 24;

impl<P: DriverPrior> JointChain<'_, P> {
    /// A metabolite's flip in its present standing.
    #[inline]
    fn flip_of(&self, site: MetaboliteIndex, exposed: &[bool]) -> usize {
        PRIOR_CLASSES * site.get() + self.drivers.prior_class(site, exposed[site])
    }

    /// Puts the metabolites whose flips are due first in `due`, and returns how many they are.
    fn draw_turns(
        &self,
        exposed: &[bool],
        due: &mut [MetaboliteIndex],
        rng: &mut ChainRng,
    ) -> usize {
        // The generator then stays in registers, and no branch has to guess a toss.
        let (mut own_rng, mut count) = (rng.clone(), 0);
        for site in self.sweep(due.len()).map(MetaboliteIndex::new) {
            due[count] = site;
            let (flip, is_on) = (self.flip_of(site, exposed), self.affects_outcome[site]);
            count += usize::from(self.site_scan.is_due(flip, is_on, &mut own_rng));
        }
        *rng = own_rng;
        count
    }

    /// Proposes to add or to drop each metabolite, with a probability that depends on its standing.
    pub(super) fn update_sites(
        &mut self,
        Iteration { exposed, response, rng, second_stage, .. }: &mut Iteration<'_, '_>,
    ) {
        // No flip changes another site's state or prior_class, so the turns can all be drawn first.
        let mut due = std::mem::take(&mut self.due);
        let count = self.draw_turns(exposed, &mut due, rng);
        for turns in due[..count].chunks(TURNS_AT_A_TIME) {
            response.fetch(turns.iter().copied());
            for &site in turns {
                let (selected, prior) =
                    (self.affects_outcome[site], self.drivers.rate(site, exposed[site]).log_odds());
                let log_ratio = if selected {
                    -(prior + self.active.log_bayes_factor_of(site))
                } else {
                    prior + self.evidence_for(site, response)
                };
                let flip = self.flip_of(site, exposed);
                self.site_scan.record(flip, selected, log_ratio);
                if !Coin::accept(log_ratio + self.site_scan.log_hastings_ratio(flip, selected), rng)
                {
                    continue;
                }
                let given = &mut Given { response, background: &mut self.background };
                if second_stage.is_for_each_move() {
                    self.trial.copy_from(&self.active);
                    self.trial.flip(site, selected, given);
                    if self.confirms_trial(second_stage, response, rng) {
                        self.adopt_trial();
                    }
                } else {
                    self.active.flip(site, selected, given);
                    (self.affects_outcome[site], self.version) = (!selected, self.version + 1);
                }
            }
        }
        self.due = due;
    }

    /// Proposes that a metabolite take the place of its substitute, and half the time that a
    /// pathway of each change roles with them.
    pub(super) fn exchange_substitutes(
        &mut self,
        Iteration { exposed, response, rng, second_stage, .. }: &mut Iteration<'_, '_>,
    ) -> Result<(), PriorError> {
        for pair in self.sweep(self.substitutes.pairs().len()) {
            let [a, b] = self.substitutes.pairs()[pair];
            let (on, off) = match (self.affects_outcome[a], self.affects_outcome[b]) {
                (true, false) => (a, b),
                (false, true) => (b, a),
                _ => continue,
            };
            self.trial.copy_from(&self.active);
            self.trial.remove(on);
            self.trial.offer(
                off,
                &mut Given { response, background: &mut self.background },
                |_| true,
            );
            let [leaving, arriving] =
                [on, off].map(|site| self.drivers.rate(site, exposed[site]).log_odds());
            let mut log_ratio = Term::Substitute.of(arriving - leaving)
                + self.trial.log_bayes_factor()
                - self.active.log_bayes_factor();
            self.affects_outcome.swap(a.get(), b.get());

            let [first, second] =
                [a, b].map(|site| self.graph.pathways_of(site).choose(rng).copied());
            let pathways = first.zip(second).map(<[_; 2]>::from).filter(|_| rng.random());
            if let Some(pathways) = pathways {
                log_ratio += self.drivers.exchange(pathways, exposed, &self.affects_outcome)?;
            }
            if Coin::accept(log_ratio, rng) && self.confirms_trial(second_stage, response, rng) {
                self.adopt_trial();
                continue;
            }
            self.affects_outcome.swap(a.get(), b.get());
            if let Some(pathways) = pathways {
                self.drivers.exchange(pathways, exposed, &self.affects_outcome)?;
            }
        }
        Ok(())
    }
}
