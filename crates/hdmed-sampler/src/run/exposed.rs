//! Which metabolites of the whole graph the exposure moves.

use hdmed_ising::{ChainRng, Coin, Phase, PriorError};

use super::exposure_prior::{ExposureChain, ExposurePrior};
use crate::problem::Problem;

/// The selection prior rules the metabolites in pathways. The others have no neighbours, and are
/// exposed independently.
pub(super) struct Exposed<'a> {
    /// `None` if there is no pathway.
    in_pathways: Option<Box<dyn ExposureChain + 'a>>,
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
            in_pathways: (problem.graph().metabolite_count() > 0)
                .then(|| prior.chain(problem.exposure_context(), rng))
                .transpose()?,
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
        let (placed, coin) =
            (self.in_pathways.as_ref().map_or(0, |own| own.exposed().len()), Coin::default());
        if let Some(chain) = &mut self.in_pathways {
            chain.update(&field[..placed], phase, rng)?;
            self.flags[..placed].copy_from_slice(chain.exposed());
        }
        for (flag, evidence) in self.flags.iter_mut().zip(field).skip(placed) {
            *flag = coin.toss(self.log_odds + evidence, rng);
        }
        Ok(())
    }

    pub(super) fn exposed(&self) -> &[bool] {
        &self.flags
    }

    pub(super) fn hyperparameters(&self, report: &mut dyn FnMut(&str, f64)) {
        self.in_pathways.iter().for_each(|chain| chain.hyperparameters(report));
    }
}
