//! Which pathways are drivers, and the prior that they give to each metabolite.

use hdmed_graph::{MetabolicGraph, MetaboliteIndex, PathwayIndex};
use hdmed_ising::{ChainRng, Coin, Phase, PriorError};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::favour::Favour;
use super::rate::Rate;
use super::{DriverContext, DriverPrior};
use crate::outcome::terms::Term;
use crate::problem::Problem;

/// The prior of *p1* expects about two mediators among the exposed, taken to be at least this many.
const FEWEST_EXPOSED: usize = 20;

/// The number of values of [`Drivers::standing`].
pub(super) const STANDINGS: usize = 3;

pub(super) struct Drivers<'a, P> {
    graph: &'a MetabolicGraph,
    pub(super) prior: P,
    context: DriverContext<'a>,
    /// The last log-odds that the prior gave, and their probability.
    last_chance: (f64, f64),
    /// *g*.
    pub(super) is_driver: Vec<bool>,
    /// The pathways with no exposed member, which only the prior moves.
    pub(super) idle: Vec<bool>,
    /// How many drivers hold each metabolite.
    holders: Vec<u32>,
    /// The chance that an exposed metabolite in a driver affects the outcome.
    pub(super) favour: Favour,
    /// *p0*, the same chance for any other metabolite.
    pub(super) background_rate: Rate,
    /// *p1*, the same for an exposed metabolite in no pathway.
    pub(super) outside_rate: Rate,
    /// The first metabolite in no pathway.
    placed: usize,
    /// The second shapes of the Beta priors of *p0* and *p1*.
    prior_failures: [f64; 2],
}

impl<'a, P: DriverPrior> Drivers<'a, P> {
    /// A draw from the prior.
    pub(super) fn new(
        problem: &'a Problem,
        mut prior: P,
        rng: &mut ChainRng,
    ) -> Result<Self, PriorError> {
        let (graph, placed) = (problem.whole_graph(), problem.graph().metabolite_count());
        let context = DriverContext::new(problem);
        let exposed = problem.associated_with_exposure().max(FEWEST_EXPOSED);
        let prior_failures = [problem.metabolites_before_screening() as f64, exposed as f64 / 2.0];
        prior.start(&context, rng)?;
        let mut drivers = Self {
            graph,
            is_driver: vec![false; graph.pathway_count()],
            idle: vec![false; graph.pathway_count()],
            holders: vec![0; graph.metabolite_count()],
            prior,
            context,
            last_chance: (0.0, 0.5),
            favour: Favour::new(problem, rng),
            background_rate: Rate::draw(prior_failures[0], [0, 0], rng),
            outside_rate: Rate::draw(prior_failures[1], [0, 0], rng),
            placed,
            prior_failures,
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

    /// The prior chance that a metabolite affects the outcome.
    #[inline]
    pub(super) fn rate(&self, site: MetaboliteIndex, exposed: bool) -> &Rate {
        match exposed {
            true if self.holders[site] > 0 => self.favour.rate(site),
            true if site.get() >= self.placed => &self.outside_rate,
            _ => &self.background_rate,
        }
    }

    /// Zero if a metabolite is not exposed, two if a driver holds it too, and otherwise one.
    #[inline]
    pub(super) fn standing(&self, site: MetaboliteIndex, exposed: bool) -> usize {
        usize::from(exposed) + usize::from(exposed & (self.holders[site] > 0))
    }

    /// How much likelier a metabolite's state is if it is favoured than if it is not.
    fn log_favour(&self, site: MetaboliteIndex, affects_outcome: bool) -> f64 {
        self.favour.rate(site).log_probability(affects_outcome)
            - self.background_rate.log_probability(affects_outcome)
    }

    pub(super) fn add_exposure_evidence(&self, affects_outcome: &[bool], log_ratios: &mut [f64]) {
        let of_the_rest = self.background_rate.log_probability(false);
        let terms = log_ratios.iter_mut().zip(&self.holders).zip(self.favour.log_failures());
        terms.for_each(|((log_ratio, &holders), own)| {
            *log_ratio += if holders > 0 { own - of_the_rest } else { 0.0 }
        });
        for site in MetaboliteIndex::flagged(&affects_outcome[..self.placed])
            .filter(|&site| self.holders[site] > 0)
        {
            log_ratios[site] += self.log_favour(site, true) - self.log_favour(site, false);
        }
        let (outside, background) = (&self.outside_rate, &self.background_rate);
        for (log_ratio, &value) in log_ratios.iter_mut().zip(affects_outcome).skip(self.placed) {
            *log_ratio += outside.log_probability(value) - background.log_probability(value);
        }
    }

    /// The exposed members that no other driver holds: those whose prior this pathway decides.
    pub(super) fn dependants(
        &self,
        pathway: PathwayIndex,
        exposed: &[bool],
    ) -> impl Iterator<Item = MetaboliteIndex> {
        let own = u32::from(self.is_driver[pathway]);
        self.graph
            .members(pathway)
            .iter()
            .copied()
            .filter(move |&site| exposed[site] && self.holders[site] == own)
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
                let favour: f64 = self
                    .dependants(pathway, exposed)
                    .map(|site| self.log_favour(site, affects_outcome[site]))
                    .sum();
                of_members += if self.is_driver[pathway] { -favour } else { favour };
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

    /// Lets the prior update its hyperparameters, and redraws the pathways with no exposed member.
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

    /// Draws *q*, *p0* and *p1* from their conditional distributions.
    pub(super) fn update_rates(
        &mut self,
        exposed: &[bool],
        affects_outcome: &[bool],
        rng: &mut ChainRng,
    ) {
        let is_favoured = |&site: &MetaboliteIndex| exposed[site] && self.holders[site] > 0;
        let favoured = || MetaboliteIndex::flagged(&exposed[..self.placed]).filter(is_favoured);
        self.favour.update(favoured().map(|site| (site, affects_outcome[site])), rng);

        let outside = exposed[self.placed..].iter().filter(|&&exposed| exposed).count();
        let (mut outside_active, mut other_active) = (0, 0);
        for site in MetaboliteIndex::flagged(affects_outcome).filter(|site| !is_favoured(site)) {
            *if exposed[site] && site.get() >= self.placed {
                &mut outside_active
            } else {
                &mut other_active
            } += 1;
        }
        let other = exposed.len() - favoured().count() - outside;
        self.background_rate =
            Rate::draw(self.prior_failures[0], [other - other_active, other_active], rng);
        if self.placed < exposed.len() {
            self.outside_rate =
                Rate::draw(self.prior_failures[1], [outside - outside_active, outside_active], rng);
        }
    }
}
