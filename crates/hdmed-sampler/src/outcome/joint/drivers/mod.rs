//! Which pathways are drivers.

mod fixed;
mod rates;

use hdmed_graph::{MetabolicGraph, MetaboliteIndex, PathwayIndex};
use hdmed_ising::{ChainRng, Coin, Phase, PriorError};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::driver_inclusion::DriverInclusionPrior;
use super::outside_rate::OutsideRate;
use super::rate::Rate;
use super::{DriverContext, DriverPrior};
use crate::outcome::terms::Term;
use crate::problem::{Identity, Problem};

/// The number of values of [`Drivers::standing`].
pub(super) const PRIOR_CLASSES: usize = 3;

pub(super) struct Drivers<'a, P> {
    problem: &'a Problem,
    graph: &'a MetabolicGraph,
    pub(super) prior: P,
    context: DriverContext<'a>,
    /// The last log-odds that the prior gave, and their probability.
    last_chance: (f64, f64),
    /// *g*.
    pub(super) is_driver: Vec<bool>,
    /// The pathways with no exposure-associated member, which only the prior moves.
    pub(super) idle: Vec<bool>,
    /// How many drivers hold each metabolite, or may.
    holders: Vec<u32>,
    /// The chance that an exposure-associated metabolite in a driver affects the outcome.
    pub(super) driver_inclusion: DriverInclusionPrior,
    /// *p0*, the same chance for any other metabolite.
    pub(super) baseline_rate: Rate,
    /// *p1*, the same for an exposure-associated metabolite in no pathway.
    pub(super) outside_rate: Rate,
    outside_prior: OutsideRate,
    /// The same for one that is none of its candidates, unless it shares *p1*.
    pub(super) lone_rates: Vec<f64>,
    /// The first metabolite in no pathway.
    placed: usize,
    /// The second shape of the Beta prior of *p0*.
    prior_failures: f64,
    /// Each metabolite of uncertain identity, with its probability of being in no pathway.
    in_doubt: Vec<(MetaboliteIndex, f64)>,
    // Working memory: the exposure-associated metabolites that drivers hold, and the weights of one's identities.
    favoured: Vec<(MetaboliteIndex, usize, bool)>,
    weights: Vec<f64>,
}

impl<'a, P: DriverPrior> Drivers<'a, P> {
    /// A draw from the prior.
    pub(super) fn new(
        problem: &'a Problem,
        mut prior: P,
        p0_shape: Option<f64>,
        rng: &mut ChainRng,
    ) -> Result<Self, PriorError> {
        let (graph, placed) = (problem.whole_graph(), problem.graph().metabolite_count());
        let context = DriverContext::new(problem);
        let (prior_failures, outside_prior) =
            (p0_shape.unwrap_or_else(|| fixed::p0_shape(problem)), OutsideRate::new(problem));
        prior.start(&context, rng)?;
        let driver_inclusion = DriverInclusionPrior::new(problem, rng);
        let mut drivers = Self {
            problem,
            graph,
            is_driver: vec![false; graph.pathway_count()],
            idle: vec![false; graph.pathway_count()],
            holders: vec![0; graph.metabolite_count()],
            prior,
            context,
            last_chance: (0.0, 0.5),
            lone_rates: fixed::lone_rates(problem, &driver_inclusion, prior_failures)
                .into_iter()
                .map(|lone| outside_prior.of_the_rest(lone))
                .collect(),
            driver_inclusion,
            baseline_rate: Rate::draw(prior_failures, [0, 0], rng),
            outside_rate: outside_prior.draw([0, 0], rng),
            outside_prior,
            placed,
            prior_failures,
            in_doubt: problem
                .in_doubt()
                .map(|site| (site, problem.probability_outside(site)))
                .collect(),
            weights: Vec::with_capacity(problem.identities.iter().map(Vec::len).max().unwrap_or(0)),
            favoured: Vec::with_capacity(placed),
        };
        graph.pathways().try_for_each(|pathway| drivers.redraw(pathway, rng))?;
        Ok(drivers)
    }

    /// The prior log-odds that a pathway is a driver.
    #[inline]
    fn log_odds(&self, pathway: PathwayIndex) -> Result<f64, PriorError> {
        let log_odds = self.prior.log_odds(pathway, &self.is_driver, &self.context);
        if log_odds.is_nan() { Err(self.not_a_number(pathway)) } else { Ok(log_odds) }
    }

    #[cold]
    fn not_a_number(&self, pathway: PathwayIndex) -> PriorError {
        let (prior, id) = (self.prior.describe(), self.graph.pathway_id(pathway));
        PriorError::new(format!("the prior {prior} gave NaN as the log-odds of pathway '{id}'"))
    }

    /// The change in the log prior of the drivers if this one were flipped.
    #[inline]
    pub(super) fn log_flip_ratio(&self, pathway: PathwayIndex) -> Result<f64, PriorError> {
        let log_odds = self.log_odds(pathway)?;
        Ok(if self.is_driver[pathway] { -log_odds } else { log_odds })
    }

    /// Zero if a metabolite is not exposed, two if a driver holds it too, and otherwise one.
    #[inline]
    pub(super) fn prior_class(&self, site: MetaboliteIndex, exposed: bool) -> usize {
        usize::from(exposed) + usize::from(exposed & (self.holders[site] > 0))
    }

    /// The exposure-associated members whose prior this pathway decides: no other driver holds them, or not as every
    /// compound that this one does.
    pub(super) fn dependants(
        &self,
        pathway: PathwayIndex,
        exposed: &[bool],
    ) -> impl Iterator<Item = MetaboliteIndex> {
        let own = u32::from(self.is_driver[pathway]);
        let is_alone = move |identity: &Identity| {
            identity.pathways.contains(&pathway)
                && identity.pathways.iter().all(|&other| other == pathway || !self.is_driver[other])
        };
        let as_some_compound = move |site| {
            Term::SharedCandidates.of(self.problem.identities(site).iter().any(is_alone).into())
                > 0.0
        };
        self.graph.members(pathway).iter().copied().filter(move |&site| {
            exposed[site] && (self.holders[site] == own || as_some_compound(site))
        })
    }

    pub(super) fn flip(&mut self, pathway: PathwayIndex) {
        self.is_driver[pathway] ^= true;
        let change = if self.is_driver[pathway] { 1 } else { -1 };
        for &site in self.graph.members(pathway) {
            self.holders[site] = self.holders[site].wrapping_add_signed(change);
        }
    }

    /// The Gibbs update of a pathway with no dependants.
    #[inline]
    pub(super) fn redraw(
        &mut self,
        pathway: PathwayIndex,
        rng: &mut ChainRng,
    ) -> Result<(), PriorError> {
        let log_odds = self.log_odds(pathway)?;
        if log_odds != self.last_chance.0 {
            self.last_chance = (log_odds, 1.0 / (1.0 + (-log_odds).exp()));
        }
        if (rng.random::<f64>() < self.last_chance.1) != self.is_driver[pathway] {
            self.flip(pathway);
        }
        Ok(())
    }

    /// The change in the log prior of its dependants' `phi` if a pathway were flipped.
    pub(super) fn log_ratio_of_dependants(
        &self,
        pathway: PathwayIndex,
        exposed: &[bool],
        affects_outcome: &[bool],
    ) -> f64 {
        let gain = |site| {
            let [without, with] = self
                .rates_either_way(site, pathway)
                .map(|rate| rate.log_probability(affects_outcome[site]));
            with - without
        };
        let log_ratio: f64 = self.dependants(pathway, exposed).map(gain).sum();
        if self.is_driver[pathway] { -log_ratio } else { log_ratio }
    }

    /// Makes two pathways change roles, and returns the change in the log prior. It undoes itself.
    pub(super) fn exchange(
        &mut self,
        pair: [PathwayIndex; 2],
        exposed: &[bool],
        affects_outcome: &[bool],
    ) -> Result<f64, PriorError> {
        let (mut of_members, mut of_drivers) = (0.0, 0.0);
        if self.is_driver[pair[0]] != self.is_driver[pair[1]] {
            for pathway in pair {
                of_members += self.log_ratio_of_dependants(pathway, exposed, affects_outcome);
                of_drivers += self.log_flip_ratio(pathway)?;
                self.flip(pathway);
            }
        }
        Ok(Term::RoleOfMembers.of(of_members) + Term::RoleOfDrivers.of(of_drivers))
    }

    /// Proposes that two pathways holding `site` change roles. Rivals for the same mediators would
    /// otherwise have to pass through a state in which both are drivers.
    pub(super) fn try_rivals(
        &mut self,
        site: MetaboliteIndex,
        exposed: &[bool],
        affects_outcome: &[bool],
        rng: &mut ChainRng,
    ) -> Result<(), PriorError> {
        if let Some(pair) = self.graph.pathways_of(site).sample_array(rng)
            && !Coin::accept(self.exchange(pair, exposed, affects_outcome)?, rng)
        {
            self.exchange(pair, exposed, affects_outcome)?;
        }
        Ok(())
    }

    pub(super) fn mark_idle(&mut self, exposed: &[bool]) {
        self.idle.fill(true);
        for site in MetaboliteIndex::flagged(&exposed[..self.placed]) {
            self.graph.pathways_of(site).iter().for_each(|&pathway| self.idle[pathway] = false);
        }
    }

    /// Lets the prior update its hyperparameters, and redraws the pathways with no exposure-associated member.
    pub(super) fn update_prior(
        &mut self,
        exposed: &[bool],
        phase: Phase,
        rng: &mut ChainRng,
    ) -> Result<(), PriorError> {
        self.mark_idle(exposed);
        self.prior.update_hyperparameters(&self.is_driver, &self.idle, &self.context, phase, rng);
        for pathway in self.graph.pathways() {
            if self.idle[pathway] {
                self.redraw(pathway, rng)?;
            }
        }
        Ok(())
    }
}
