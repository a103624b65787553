//! The move that changes a driver together with which of its members are exposure-associated.
//!
//! Let a metabolite affect the outcome, while its association with the exposure is in doubt. It is explained either by `p0`, or by
//! being exposure-associated in a driver. The states between those are improbable, so updates of one at a time seldom cross.

use hdmed_graph::{MetaboliteIndex, PathwayIndex};
use hdmed_ising::{ChainRng, Coin, PriorError};

use super::JointChain;
use crate::outcome::joint::DriverPrior;
use crate::outcome::joint::drivers::Drivers;
use crate::outcome::joint::rate::log_one_plus_odds;
use crate::outcome::model::ExposureSelection;
use crate::outcome::terms::Term;

impl<P: DriverPrior> JointChain<'_, P> {
    /// Lists the pairs of a pathway and such a member of it, in the order of the pathways. The list depends only on `phi`, which the move leaves as it is.
    pub(super) fn find_doubtful(&mut self) {
        self.doubtful.clear();
        for &site in self.active.members().iter().filter(|&&site| self.is_exposure_in_doubt[site]) {
            self.doubtful
                .extend(self.graph.pathways_of(site).iter().map(|&pathway| (pathway, site)));
        }
        self.doubtful.sort_unstable();
    }

    /// Proposes the move once for each pathway in that list. Its listed members are the *block*.
    pub(super) fn flip_with_exposure(
        &mut self,
        exposure: &mut dyn ExposureSelection,
        rng: &mut ChainRng,
    ) -> Result<(), PriorError> {
        let doubtful = std::mem::take(&mut self.doubtful);
        for members in doubtful.chunk_by(|a, b| a.0 == b.0) {
            self.block.clear();
            self.block.extend(members.iter().map(|member| member.1));
            self.flip_with_block(members[0].0, exposure, rng)?;
        }
        self.doubtful = doubtful;
        Ok(())
    }

    /// Flips `g_l`, and redraws `psi_k` for the block in turn, from none being exposure-associated. With `o_k` the odds of `psi_k = 1`
    /// given all else, and the reverse move replayed under the old `g_l`,
    ///
    /// ```text
    /// ratio = prior ratio of g * that of the other dependants' phi * product of (1 + o_k) (proposed) / product of (1 + o_k) (replayed)
    /// ```
    fn flip_with_block(
        &mut self,
        pathway: PathwayIndex,
        exposure: &mut dyn ExposureSelection,
        rng: &mut ChainRng,
    ) -> Result<(), PriorError> {
        let Self { drivers, block, were_exposed, affects_outcome, .. } = self;
        were_exposed.clear();
        were_exposed.extend(block.iter().map(|&site| exposure.exposed()[site]));
        block.iter().for_each(|&site| exposure.set(site, false));
        let mut log_ratio = drivers.log_flip_ratio(pathway)?
            + Term::RoleOfMembers.of(drivers.log_ratio_of_dependants(
                pathway,
                exposure.exposed(),
                affects_outcome,
            ));

        let log_odds =
            |drivers: &Drivers<'_, P>, exposure: &dyn ExposureSelection, site: MetaboliteIndex| {
                let favour = drivers.rate(site, true).log_probability(true)
                    - drivers.baseline_rate.log_probability(true);
                exposure.log_odds(site).map(|log_odds| log_odds + favour)
            };
        for (&site, &was_exposed) in block.iter().zip(&*were_exposed) {
            log_ratio -= Term::Replay.of(log_one_plus_odds(log_odds(drivers, exposure, site)?));
            exposure.set(site, was_exposed);
        }
        block.iter().for_each(|&site| exposure.set(site, false));
        drivers.flip(pathway);
        for &site in &*block {
            let log_odds = log_odds(drivers, exposure, site)?;
            log_ratio += log_one_plus_odds(log_odds);
            exposure.set(site, Coin::default().toss(log_odds, rng));
        }
        if !Coin::accept(log_ratio, rng) {
            drivers.flip(pathway);
            block
                .iter()
                .zip(&*were_exposed)
                .for_each(|(&site, &was_exposed)| exposure.set(site, was_exposed));
        }
        Ok(())
    }
}
