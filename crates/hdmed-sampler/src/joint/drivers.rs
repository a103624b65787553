//! Which pathways are drivers, and the prior that they give to each metabolite.

use hdmed_graph::{MetabolicGraph, MetaboliteIndex, PathwayIndex};
use hdmed_ising::{ChainRng, Coin};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_distr::Beta;

use crate::Problem;

/// The values of *q*.
const FAVOURED_RATES: [f64; 4] = [0.3, 0.5, 0.7, 0.9];

/// A probability with its logarithms.
#[derive(Clone, Copy)]
pub(super) struct Rate {
    pub(super) value: f64,
    /// Of the complement, and of the value.
    logs: [f64; 2],
}

impl Rate {
    fn new(value: f64) -> Self {
        let value = value.clamp(f64::MIN_POSITIVE, 1.0 - f64::EPSILON);
        Self { value, logs: [(-value).ln_1p(), value.ln()] }
    }

    /// A draw given a Beta(1, `prior_failures`) prior and the counts of failures and successes.
    fn draw(prior_failures: f64, [failures, successes]: [usize; 2], rng: &mut ChainRng) -> Self {
        let beta = Beta::new(1.0 + successes as f64, prior_failures + failures as f64);
        Self::new(rng.sample(beta.expect("both shapes are positive")))
    }

    #[inline]
    pub(super) fn log_probability(&self, success: bool) -> f64 {
        self.logs[usize::from(success)]
    }

    #[inline]
    pub(super) fn log_odds(&self) -> f64 {
        self.logs[1] - self.logs[0]
    }
}

pub(super) struct Drivers<'a> {
    graph: &'a MetabolicGraph,
    /// *g*.
    pub(super) is_driver: Vec<bool>,
    /// How many drivers hold each metabolite.
    holders: Vec<u32>,
    /// *pi*, the share of pathways that are drivers.
    pub(super) driver_rate: Rate,
    /// *q*, the chance that an exposed metabolite in a driver affects the outcome.
    pub(super) favoured_rate: Rate,
    /// *p0*, the same chance for any other metabolite.
    pub(super) background_rate: Rate,
    favoured_rates: [Rate; 4],
    /// The second shapes of the Beta priors of *p0* and *pi*.
    prior_failures: (f64, f64),
}

impl<'a> Drivers<'a> {
    /// A draw from the prior.
    pub(super) fn new(problem: &'a Problem, rng: &mut ChainRng) -> Self {
        let (graph, (metabolites, pathways)) = (problem.graph(), problem.counts_before_screening());
        let prior_failures = (metabolites as f64, pathways as f64 / 2.0);
        let favoured_rates = FAVOURED_RATES.map(Rate::new);
        let mut drivers = Self {
            graph,
            is_driver: vec![false; graph.pathway_count()],
            holders: vec![0; graph.metabolite_count()],
            driver_rate: Rate::draw(prior_failures.1, [0, 0], rng),
            favoured_rate: favoured_rates[rng.random_range(0..favoured_rates.len())],
            background_rate: Rate::draw(prior_failures.0, [0, 0], rng),
            prior_failures,
            favoured_rates,
        };
        graph.pathways().for_each(|pathway| drivers.redraw(pathway, rng));
        drivers
    }

    /// The prior chance that a metabolite affects the outcome.
    #[inline]
    pub(super) fn rate(&self, site: MetaboliteIndex, exposed: bool) -> &Rate {
        if exposed && self.holders[site] > 0 { &self.favoured_rate } else { &self.background_rate }
    }

    /// How much likelier a metabolite's state is if it is favoured than if it is not.
    fn log_favour(&self, affects_outcome: bool) -> f64 {
        self.favoured_rate.log_probability(affects_outcome)
            - self.background_rate.log_probability(affects_outcome)
    }

    pub(super) fn add_exposure_evidence(&self, affects_outcome: &[bool], log_ratios: &mut [f64]) {
        let favour = [false, true].map(|value| self.log_favour(value));
        for ((log_ratio, &holders), &value) in
            log_ratios.iter_mut().zip(&self.holders).zip(affects_outcome)
        {
            if holders > 0 {
                *log_ratio += favour[usize::from(value)];
            }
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
    pub(super) fn redraw(&mut self, pathway: PathwayIndex, rng: &mut ChainRng) {
        if (rng.random::<f64>() < self.driver_rate.value) != self.is_driver[pathway] {
            self.flip(pathway);
        }
    }

    /// Makes two pathways change roles, and returns the change in the log prior. It undoes itself.
    pub(super) fn exchange(
        &mut self,
        pair: [PathwayIndex; 2],
        exposed: &[bool],
        affects_outcome: &[bool],
    ) -> f64 {
        let mut log_ratio = 0.0;
        if self.is_driver[pair[0]] != self.is_driver[pair[1]] {
            for pathway in pair {
                let favour: f64 = self
                    .dependants(pathway, exposed)
                    .map(|site| self.log_favour(affects_outcome[site]))
                    .sum();
                log_ratio += if self.is_driver[pathway] { -favour } else { favour };
                self.flip(pathway);
            }
        }
        log_ratio
    }

    /// Proposes that two pathways holding `site` change roles. Rivals for the same mediators would
    /// otherwise have to pass through a state in which both are drivers.
    pub(super) fn try_rivals(
        &mut self,
        site: MetaboliteIndex,
        exposed: &[bool],
        affects_outcome: &[bool],
        rng: &mut ChainRng,
    ) {
        if let Some(pair) = self.graph.pathways_of(site).sample_array(rng)
            && !Coin::accept(self.exchange(pair, exposed, affects_outcome), rng)
        {
            self.exchange(pair, exposed, affects_outcome);
        }
    }

    /// Draws the three rates from their conditional distributions.
    pub(super) fn update_rates(
        &mut self,
        exposed: &[bool],
        active: &[MetaboliteIndex],
        rng: &mut ChainRng,
    ) {
        let (metabolites, pathways) = (exposed.len(), self.is_driver.len());
        let drivers = self.is_driver.iter().filter(|&&is_driver| is_driver).count();
        self.driver_rate = Rate::draw(self.prior_failures.1, [pathways - drivers, drivers], rng);

        let favoured = exposed
            .iter()
            .zip(&self.holders)
            .map(|(&exposed, &holders)| u32::from(exposed & (holders > 0)))
            .sum::<u32>() as usize;
        let favoured_active =
            active.iter().filter(|&&site| exposed[site] && self.holders[site] > 0).count();
        let other_active = active.len() - favoured_active;
        self.background_rate = Rate::draw(
            self.prior_failures.0,
            [metabolites - favoured - other_active, other_active],
            rng,
        );

        let counts = [favoured - favoured_active, favoured_active].map(|count| count as f64);
        let log_weights =
            self.favoured_rates.map(|rate| counts[0] * rate.logs[0] + counts[1] * rate.logs[1]);
        let top = log_weights.into_iter().fold(f64::MIN, f64::max);
        let weights = log_weights.map(|log_weight| (log_weight - top).exp());
        let mut left = rng.random::<f64>() * weights.iter().sum::<f64>();
        let chosen = weights.iter().position(|weight| {
            left -= weight;
            left < 0.0
        });
        self.favoured_rate = self.favoured_rates[chosen.unwrap_or(weights.len() - 1)];
    }
}
