//! One chain of the joint model. Slopes and the residual variance are integrated out of its moves.

mod driver_moves;
mod exposure_moves;
mod interaction_moves;
mod prior_moves;
mod site_moves;
#[cfg(test)]
mod tests;
mod undo;

use hdmed_graph::{MetabolicGraph, MetaboliteIndex, PathwayIndex};
use hdmed_ising::{ChainRng, Phase, PriorError};
use hdmed_regression::Slab;
use hdmed_study::Error;
use rand::RngExt;
use rand::seq::index;

use self::undo::Snapshot;
use super::DriverPrior;
use super::active::{ActiveSet, Given};
use super::background::Background;
use super::drivers::{Drivers, PRIOR_CLASSES};
use super::rate::Rate;
use super::shrinkage::ShrinkagePrior;
use crate::outcome::adaptive_scan::AdaptiveScan;
use crate::outcome::model::{ExposureSelection, Iteration, OutcomeChain};
use crate::outcome::second_stage::SecondStage;
use crate::outcome::slope_prior::SlopePrior;
use crate::outcome::substitutes::Substitutes;
use crate::problem::Problem;
use crate::response::Response;
use crate::tuning::TUNING;

/// Where an iteration costs O(n), it is worth this many moves of the slab, and of the shrinkage.
const PRIOR_MOVES: usize = 4;

pub(super) struct JointChain<'a, P> {
    graph: &'a MetabolicGraph,
    slabs: Vec<Slab>,
    shrinkage_prior: ShrinkagePrior,
    affects_outcome: Vec<bool>,
    drivers: Drivers<'a, P>,
    active: ActiveSet<'a>,
    background: Background,
    /// Each site's log Bayes factor for joining, and the version of the active set that it is for.
    evidence: Vec<(u64, f64)>,
    version: u64,
    /// Whether its own regression leaves each metabolite's association with the exposure in doubt.
    is_exposure_in_doubt: Vec<bool>,
    // Working memory for proposals.
    trial: ActiveSet<'a>,
    replay: ActiveSet<'a>,
    trial_background: Background,
    block: Vec<MetaboliteIndex>,
    due: Vec<MetaboliteIndex>,
    doubtful: Vec<(PathwayIndex, MetaboliteIndex)>,
    were_exposed: Vec<bool>,
    substitutes: Substitutes,
    /// The proposal probabilities of the flips of `phi`. A metabolite has one pair for each *standing*: not
    /// exposure-associated; exposure-associated; and also in a driver.
    site_scan: AdaptiveScan,
    driver_scan: AdaptiveScan,
    /// The version of the active set when it was last factorised afresh.
    fresh_at: u64,
    /// The version of the response that the background was factorised for.
    factorised_for: Option<u64>,
    /// The chance that a metabolite's slope changes with the exposure, if any may.
    interaction_rate: Option<Rate>,
    before: Snapshot,
    /// Whether the sweeps run from the last to the first.
    backwards: bool,
}

impl<'a, P: DriverPrior> JointChain<'a, P> {
    pub(super) fn new(
        problem: &'a Problem,
        slabs: Vec<Slab>,
        (prior, p0_shape): (P, Option<f64>),
        rng: &mut ChainRng,
    ) -> Result<Self, PriorError> {
        let (graph, slab) = (problem.whole_graph(), slabs[rng.random_range(0..slabs.len())]);
        let count = graph.metabolite_count();
        let size = rng.random_range(0..=count.min(problem.sample_count() / 4).min(30));
        let mut members: Vec<_> =
            index::sample(rng, count, size).into_iter().map(MetaboliteIndex::new).collect();
        members.retain(|&site| !problem.study().metabolites()[site].is_forced());
        members.extend(problem.forced());
        let mut affects_outcome = vec![false; count];
        members.iter().for_each(|&site| affects_outcome[site] = true);
        let [active, trial, replay] = [(); 3].map(|()| ActiveSet::new(problem, slab, &members));
        let shrinkage_prior = ShrinkagePrior::new(problem);
        let evidence = problem.exposure_log_bayes_factors().iter();
        let mut is_exposure_in_doubt =
            Vec::from_iter(evidence.map(|&own| own < TUNING.exposure.evident));
        problem.forced().for_each(|site| is_exposure_in_doubt[site] = false);
        let [background, trial_background] =
            [(); 2].map(|()| Background::new(problem, shrinkage_prior.clone()));
        Ok(Self {
            graph,
            slabs,
            shrinkage_prior,
            affects_outcome,
            drivers: Drivers::new(problem, prior, p0_shape, rng)?,
            active,
            background,
            evidence: vec![(0, 0.0); count],
            version: 1,
            is_exposure_in_doubt,
            trial,
            replay,
            trial_background,
            block: Vec::with_capacity(count),
            due: graph.metabolites().collect(),
            doubtful: Vec::with_capacity(
                graph.pathways().map(|own| graph.members(own).len()).sum(),
            ),
            were_exposed: Vec::with_capacity(count),
            substitutes: Substitutes::new(count),
            site_scan: AdaptiveScan::new(
                (0..count)
                    .flat_map(|_| -> [_; PRIOR_CLASSES] { [TUNING.scan.unlikely_exponent, 0, 0] }),
            ),
            driver_scan: AdaptiveScan::new(graph.pathways().map(|_| 0)),
            fresh_at: 0,
            factorised_for: None,
            interaction_rate: problem.settings().interaction.then(|| Rate::new(0.5)),
            before: Snapshot::new(problem, slab),
            backwards: false,
        })
    }

    /// The log Bayes factor of a site that is not active, given those that are. Most proposals are
    /// refused, so it is often asked for again before it changes.
    #[inline]
    fn evidence_for(&mut self, site: MetaboliteIndex, response: &mut Response<'_>) -> f64 {
        if self.evidence[site].0 != self.version {
            let given = &mut Given { response, background: &mut self.background };
            self.evidence[site] = (self.version, self.active.evidence_for(site, given));
        }
        self.evidence[site].1
    }

    /// The positions of a sweep, in this step's order.
    fn sweep(&self, length: usize) -> impl Iterator<Item = usize> + use<P> {
        crate::outcome::sweep(length, self.backwards)
    }

    /// The Metropolis-Hastings moves that involve the outcome's marginal likelihood, in this order or its reverse: the
    /// slab's `(h, tau)`; the background's variances; single flips of `phi`; swaps of correlated metabolites; the
    /// drivers `g`; and the interaction indicators. The first two are each made `prior_moves` times.
    fn move_in_likelihood(
        &mut self,
        prior_moves: usize,
        iteration: &mut Iteration<'_, '_>,
    ) -> Result<(), PriorError> {
        self.refactorise(iteration.response);
        for stage in self.sweep(6) {
            match stage {
                0 => (0..prior_moves).for_each(|_| self.update_slab(iteration)),
                1 => (0..prior_moves).for_each(|_| self.update_shrinkage(iteration)),
                2 => self.update_sites(iteration),
                3 => self.exchange_substitutes(iteration)?,
                4 => self.update_drivers(iteration)?,
                _ => self.update_interactions(iteration),
            }
        }
        Ok(())
    }

    /// The updates that leave the likelihood unchanged: swaps of drivers that share an active metabolite, the drivers'
    /// prior, and the rates `q`, `p0`, `p1` and that of interactions. In warm-up it also adapts the proposals.
    fn move_in_prior(&mut self, iteration: &mut Iteration<'_, '_>) -> Result<(), PriorError> {
        self.exchange_rivals(iteration)?;
        let Iteration { exposed, response, phase, rng, .. } = iteration;
        self.substitutes.observe(*phase, self.active.members().iter().copied(), response);
        [&mut self.site_scan, &mut self.driver_scan]
            .into_iter()
            .for_each(|scan| scan.learn(*phase));
        self.drivers.update_prior(exposed, *phase, rng)?;
        self.drivers.update_rates(exposed, &self.affects_outcome, rng);
        self.update_interaction_rate(rng);
        Ok(())
    }

    /// Whether a move to the trial set passes the second stage.
    #[inline]
    fn confirms_trial(
        &self,
        stage: &mut SecondStage<'_>,
        response: &mut Response<'_>,
        rng: &mut ChainRng,
    ) -> bool {
        stage.confirms(&|prior| describe(&self.trial, &self.background, prior), response, rng)
    }

    fn adopt_trial(&mut self) {
        self.active.members().iter().for_each(|&site| self.affects_outcome[site] = false);
        std::mem::swap(&mut self.active, &mut self.trial);
        self.active.members().iter().for_each(|&site| self.affects_outcome[site] = true);
        self.version += 1;
    }
}

fn describe(set: &ActiveSet<'_>, background: &Background, prior: &mut SlopePrior) {
    set.slope_prior(prior);
    background.slope_prior(prior);
}

impl<P: DriverPrior> OutcomeChain for JointChain<'_, P> {
    fn update(&mut self, iteration: &mut Iteration<'_, '_>) -> Result<f64, Error> {
        self.backwards = false;
        self.move_in_likelihood(
            if iteration.response.is_reweighted() { PRIOR_MOVES } else { 1 },
            iteration,
        )?;
        self.move_in_prior(iteration)?;
        Ok(self.active.draw(&mut self.background, iteration.slopes, iteration.rng))
    }

    fn slope_prior(&self, prior: &mut SlopePrior) -> bool {
        describe(&self.active, &self.background, prior);
        true
    }

    /// Each move satisfies detailed balance, but a fixed sequence of them does not. Running the sequence forwards or
    /// backwards with equal probability restores it, as delayed acceptance requires.
    fn propose(&mut self, iteration: &mut Iteration<'_, '_>) -> Option<Result<f64, Error>> {
        self.remember();
        self.backwards = iteration.rng.random();
        Some(self.move_in_likelihood(1, iteration).map(|()| 1.0).map_err(Error::from))
    }

    fn settle(&mut self, accepted: bool, iteration: &mut Iteration<'_, '_>) -> Result<(), Error> {
        if !accepted {
            self.undo(iteration.response);
        }
        Ok(self.move_in_prior(iteration)?)
    }

    fn affects_outcome(&self) -> &[bool] {
        &self.affects_outcome
    }

    fn add_exposure_evidence(&self, log_ratios: &mut [f64]) {
        self.drivers.add_exposure_evidence(&self.affects_outcome, log_ratios);
    }

    fn move_with_exposure(
        &mut self,
        exposure: &mut dyn ExposureSelection,
        phase: Phase,
        rng: &mut ChainRng,
    ) -> Result<(), PriorError> {
        self.find_doubtful();
        if self.doubtful.is_empty() {
            return Ok(());
        }
        for round in 0..TUNING.exposure.rounds {
            if round > 0 {
                self.drivers.update_prior(exposure.exposed(), phase, rng)?;
                self.drivers.update_rates(exposure.exposed(), &self.affects_outcome, rng);
            }
            self.flip_with_exposure(exposure, rng)?;
        }
        Ok(())
    }

    fn identity_likelihood(&self, site: MetaboliteIndex, identity: usize) -> f64 {
        self.drivers.identity_likelihood(site, identity, self.affects_outcome[site])
    }

    fn drivers(&self) -> Option<&[bool]> {
        Some(&self.drivers.is_driver)
    }

    fn hyperparameters(&self, report: &mut dyn FnMut(&str, f64)) {
        if self.graph.pathway_count() > 0 {
            self.drivers.prior.hyperparameters(report);
            report("q", self.drivers.driver_inclusion.value());
        }
        report("p0", self.drivers.baseline_rate.value);
        report("h", self.active.slab().variance());
        report("tau", self.active.slab().common_variance());
        if let Some(rate) = self.interaction_rate {
            report("interaction_rate", rate.value);
        }
        if self.drivers.has_outsiders() {
            report("p1", self.drivers.outside_rate.value);
        }
        if self.shrinkage_prior.has_components() {
            report("lambda", self.background.shrinkage.share);
        }
        if self.shrinkage_prior.has_signature() {
            report("signature", f64::from(self.background.shrinkage.signature > 0.0));
        }
    }
}
