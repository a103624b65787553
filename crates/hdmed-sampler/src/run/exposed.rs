//! Which metabolites of the whole graph the exposure moves.

use hdmed_graph::MetaboliteIndex;
use hdmed_ising::{ChainRng, Coin, Phase, PriorError};

use super::exposure_prior::{ExposureChain, ExposurePrior};
use crate::outcome::{CERTAIN, ExposureSelection, OutcomeChain};
use crate::problem::Problem;

/// The selection prior rules the metabolites in pathways. The others have no neighbours, and are
/// exposed independently.
pub(super) struct Exposed<'a> {
    /// `None` if there is no pathway.
    in_pathways: Option<Box<dyn ExposureChain + 'a>>,
    log_odds: f64,
    flags: Vec<bool>,
    /// Each metabolite's log Bayes factor for `psi_k = 1`, from its regression on the exposure. It never changes.
    evidence: Vec<f64>,
    /// The external field in which `psi` is updated: `evidence`, plus the outcome model's log-likelihood ratio.
    field: Vec<f64>,
}

impl<'a> Exposed<'a> {
    pub(super) fn new(
        prior: &dyn ExposurePrior,
        problem: &'a Problem,
        rng: &mut ChainRng,
    ) -> Result<Self, PriorError> {
        let mut evidence = problem.exposure_log_bayes_factors().to_vec();
        problem.forced().for_each(|site| evidence[site] = CERTAIN);
        Ok(Self {
            field: evidence.clone(),
            evidence,
            in_pathways: (problem.graph().metabolite_count() > 0)
                .then(|| prior.chain(problem.exposure_context(), rng))
                .transpose()?,
            log_odds: problem.exposure_log_odds(),
            flags: vec![false; problem.whole_graph().metabolite_count()],
        })
    }

    /// Updates it given the outcome model's state, and then together with that.
    pub(super) fn update(
        &mut self,
        model: &mut dyn OutcomeChain,
        phase: Phase,
        rng: &mut ChainRng,
    ) -> Result<(), PriorError> {
        let field = &mut self.field;
        field.copy_from_slice(&self.evidence);
        model.add_exposure_evidence(field);
        let (placed, coin) =
            (self.in_pathways.as_ref().map_or(0, |own| own.exposed().len()), Coin::default());
        if let Some(chain) = &mut self.in_pathways {
            chain.update(&field[..placed], phase, rng)?;
            self.flags[..placed].copy_from_slice(chain.exposed());
        }
        for (flag, evidence) in self.flags.iter_mut().zip(&*field).skip(placed) {
            *flag = coin.toss(self.log_odds + evidence, rng);
        }
        model.move_with_exposure(self, phase, rng)
    }

    pub(super) fn hyperparameters(&self, report: &mut dyn FnMut(&str, f64)) {
        self.in_pathways.iter().for_each(|chain| chain.hyperparameters(report));
    }
}

impl ExposureSelection for Exposed<'_> {
    fn exposed(&self) -> &[bool] {
        &self.flags
    }

    fn log_odds(&self, site: MetaboliteIndex) -> Result<f64, PriorError> {
        let prior =
            self.in_pathways.as_ref().map_or(Ok(self.log_odds), |chain| chain.log_odds(site))?;
        Ok(prior + self.evidence[site])
    }

    fn set(&mut self, site: MetaboliteIndex, is_exposed: bool) {
        self.flags[site] = is_exposed;
        self.in_pathways.iter_mut().for_each(|chain| chain.set(site, is_exposed));
    }
}
