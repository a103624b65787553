//! Metropolis-Hastings moves for the slopes' hyperparameters: the slab's `(h, tau)` and the background's variances.
//!
//! Each proposal is reversible with respect to the hyperprior, so the acceptance ratio is that of the marginal
//! likelihoods.

use std::mem::swap;

use hdmed_ising::Coin;
use rand::RngExt;

use super::{JointChain, describe};
use crate::outcome::joint::DriverPrior;
use crate::outcome::joint::active::Given;
use crate::outcome::model::Iteration;
use crate::outcome::terms::Term;
use crate::response::Response;

const MOST_UPDATES: u64 = 64;

impl<P: DriverPrior> JointChain<'_, P> {
    /// Takes the products afresh if they have changed, or if updates may have gathered rounding error.
    pub(super) fn refactorise(&mut self, response: &mut Response<'_>) {
        if self.factorised_for.replace(response.version()) != Some(response.version()) {
            self.background.set(self.background.shrinkage, response);
            response.fetch(self.active.members().iter().copied());
        } else if self.version < self.fresh_at + MOST_UPDATES {
            return;
        }
        let given = &mut Given { response, background: &mut self.background };
        self.trial.rebuild(self.active.members(), self.active.slab(), given);
        self.adopt_trial();
        self.fresh_at = self.version;
    }

    pub(super) fn update_slab(
        &mut self,
        Iteration { response, rng, second_stage, .. }: &mut Iteration<'_, '_>,
    ) {
        let slab = self.slabs[rng.random_range(0..self.slabs.len())];
        if slab == self.active.slab() {
            return;
        }
        let given = &mut Given { response, background: &mut self.background };
        self.trial.rebuild(self.active.members(), slab, given);
        let gain = self.trial.log_bayes_factor() - self.active.log_bayes_factor();
        if Coin::accept(Term::Slab.of(gain), rng)
            && self.confirms_trial(second_stage, response, rng)
        {
            self.adopt_trial();
        }
    }

    pub(super) fn update_shrinkage(
        &mut self,
        Iteration { response, rng, second_stage, .. }: &mut Iteration<'_, '_>,
    ) {
        let shrinkage = self.shrinkage_prior.propose(self.background.shrinkage, rng);
        if shrinkage == self.background.shrinkage {
            return;
        }
        self.trial_background.set(shrinkage, response);
        let alone = self.trial_background.log_bayes_factor(response)
            - self.background.log_bayes_factor(response);
        let given = &mut Given { response, background: &mut self.trial_background };
        self.trial.rebuild(self.active.members(), self.active.slab(), given);
        let of_members = self.trial.log_bayes_factor() - self.active.log_bayes_factor();
        if Coin::accept(Term::Background.of(alone) + Term::GivenBackground.of(of_members), rng)
            && second_stage.confirms(
                &|prior| describe(&self.trial, &self.trial_background, prior),
                response,
                rng,
            )
        {
            swap(&mut self.background, &mut self.trial_background);
            self.adopt_trial();
        }
    }
}
