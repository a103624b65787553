//! Which metabolites of the whole graph the exposure moves.

use hdmed_ising::{ChainRng, Coin, Phase, PriorError};

use super::exposure_prior::{ExposureChain, ExposurePrior};
use crate::problem::Problem;

/// The selection prior rules the metabolites in pathways. The others have no neighbours, and are
/// exposed independently.
pub(super) struct Exposed<'a> {
    in_pathways: Box<dyn ExposureChain + 'a>,
    log_odds: f64,
    flags: Vec<bool>,
}

impl<'a> Exposed<'a> {
    pub(super) fn new(
        prior: &dyn ExposurePrior,
        problem: &'a Problem,
        rng: &mut ChainRng,
    ) -> Result<Self, PriorError> {
        Ok(Self {
            in_pathways: prior.chain(problem.exposure_context(), rng)?,
            log_odds: problem.exposure_log_odds(),
            flags: vec![false; problem.whole_graph().metabolite_count()],
        })
    }

    /// `field` holds each metabolite's log Bayes factor.
    pub(super) fn update(
        &mut self,
        field: &[f64],
        phase: Phase,
        rng: &mut ChainRng,
    ) -> Result<(), PriorError> {
        let (placed, coin) = (self.in_pathways.exposed().len(), Coin::default());
        self.in_pathways.update(&field[..placed], phase, rng)?;
        self.flags[..placed].copy_from_slice(self.in_pathways.exposed());
        for (flag, evidence) in self.flags.iter_mut().zip(field).skip(placed) {
            *flag = coin.toss(self.log_odds + evidence, rng);
        }
        Ok(())
    }

    pub(super) fn exposed(&self) -> &[bool] {
        &self.flags
    }

    pub(super) fn hyperparameters(&self, report: &mut dyn FnMut(&str, f64)) {
        self.in_pathways.hyperparameters(report);
    }
}
