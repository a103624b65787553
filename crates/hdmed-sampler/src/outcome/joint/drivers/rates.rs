//! The prior that the drivers give to each metabolite.
//!
//! An uncertain identity enters the model only through that prior. So it is summed out of every move, and drawn
//! only where it is needed.
//!
//! **Why these priors.** Beta(1, L/2) expects about two drivers, however many pathways there are; a uniform `pi` would
//! select pathways on prior weight alone. The floors under L and b keep the prior of a small panel from doing the same, and a
//! pathway of hundreds of members from being selected for its size. When the exposure moves few metabolites, most of them may mediate, and the
//! mixture allows for that. Only a driver's members get the high rate `q`, because one such rate for all pathways selects
//! false pathways once other metabolites respond to the exposure. A metabolite in no pathway has its own rate `p1`,
//! because a true mediator there would otherwise lose to a correlated proxy in a driver.
//!
//! **The weight** `w_k`, which is not the PLS weight, is fixed before sampling:
//!
//! ```text
//! w_k = 1 / sqrt(1 + r_k m_k^1.5)
//! ```
//!
//! Here `m_k` is the number of pathways that hold metabolite k. `r_k` is the sum of its squared correlations, through the
//! background's components, with the other metabolites, each weighted by its probability of being exposure-associated.
//! The weight falls with `r_k` because metabolites that move together are proxies for one another, and with `m_k` because
//! one in many pathways is more often in a driver by chance. With no components it is 1.

use hdmed_graph::{MetaboliteIndex, PathwayIndex};
use hdmed_ising::ChainRng;

use super::Drivers;
use crate::outcome::joint::rate::Rate;
use crate::outcome::terms::Term;
use crate::weighted::pick;

/// Where an exposure-associated metabolite is, which decides its chance of affecting the outcome.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    InDriver,
    InOtherPathways,
    Outside,
}

impl Place {
    #[inline]
    fn among(pathways: &[PathwayIndex], is_driver: impl Fn(PathwayIndex) -> bool) -> Self {
        match pathways {
            [] => Self::Outside,
            _ if pathways.iter().copied().any(is_driver) => Self::InDriver,
            _ => Self::InOtherPathways,
        }
    }
}

impl<P> Drivers<'_, P> {
    /// The prior chance that a metabolite affects the outcome.
    #[inline]
    pub(crate) fn rate(&self, site: MetaboliteIndex, exposed: bool) -> Rate {
        match exposed {
            false => self.baseline_rate,
            true if self.is_in_doubt(site) => {
                Rate::new(self.chance(site, |own| self.is_driver[own]))
            }
            true => self.rate_at(site, 0, self.certain_place(site)),
        }
    }

    #[inline]
    fn is_in_doubt(&self, site: MetaboliteIndex) -> bool {
        !self.problem.identities(site).is_empty()
    }

    #[inline]
    fn certain_place(&self, site: MetaboliteIndex) -> Place {
        match self.holders[site] {
            0 if site.get() >= self.placed => Place::Outside,
            0 => Place::InOtherPathways,
            _ => Place::InDriver,
        }
    }

    fn place(&self, site: MetaboliteIndex, identity: usize) -> Place {
        Place::among(&self.problem.identities(site)[identity].pathways, |own| self.is_driver[own])
    }

    #[inline]
    fn rate_at(&self, site: MetaboliteIndex, identity: usize, place: Place) -> Rate {
        match place {
            Place::InDriver => self.driver_inclusion.rate(site, identity),
            Place::InOtherPathways => self.baseline_rate,
            Place::Outside if self.is_in_doubt(site) => {
                Rate::new(self.chance_if_misidentified(site))
            }
            Place::Outside => self.outside_rate,
        }
    }

    /// A misidentified metabolite may share *p1* with those in no pathway.
    #[inline]
    fn chance_if_misidentified(&self, site: MetaboliteIndex) -> f64 {
        let shared = self.outside_prior.shared;
        shared * self.outside_rate.value + (1.0 - shared) * self.lone_rates[site]
    }

    /// The rate of an exposure-associated metabolite of uncertain identity, if these are the drivers.
    fn chance(&self, site: MetaboliteIndex, is_driver: impl Fn(PathwayIndex) -> bool) -> f64 {
        let each = self.problem.identities(site).iter().enumerate().map(|(number, identity)| {
            let place = Place::among(&identity.pathways, &is_driver);
            identity.probability
                * match place {
                    Place::Outside => Term::NoneOfThese.of(self.chance_if_misidentified(site)),
                    _ => self.rate_at(site, number, place).value,
                }
        });
        each.sum()
    }

    /// The rates of one of a pathway's dependants if it is not a driver, and if it is.
    #[inline]
    pub(crate) fn rates_either_way(
        &self,
        site: MetaboliteIndex,
        pathway: PathwayIndex,
    ) -> [Rate; 2] {
        if !self.is_in_doubt(site) {
            return [self.baseline_rate, self.driver_inclusion.rate(site, 0)];
        }
        [false, true].map(|role| {
            Rate::new(
                self.chance(site, |own| if own == pathway { role } else { self.is_driver[own] }),
            )
        })
    }

    /// The probability of an exposure-associated metabolite's state, given one of its identities.
    pub(crate) fn identity_likelihood(
        &self,
        site: MetaboliteIndex,
        identity: usize,
        affects_outcome: bool,
    ) -> f64 {
        self.rate_at(site, identity, self.place(site, identity)).probability(affects_outcome)
    }

    /// Adds `ln P(phi_k | psi_k = 1, g) - ln P(phi_k | psi_k = 0)` to each metabolite's log ratio. This is the only
    /// way in which the outcome informs `psi`.
    pub(crate) fn add_exposure_evidence(&self, affects_outcome: &[bool], log_ratios: &mut [f64]) {
        let background = &self.baseline_rate;
        let is_favoured = |site: MetaboliteIndex| self.holders[site] > 0 && !self.is_in_doubt(site);
        // First treat every member of a driver as inactive and of certain identity; the next two loops correct the
        // others. Membership changes too often for branch prediction, so `min` is used in place of a comparison.
        let of_the_rest = background.log_probability(false);
        let if_inactive =
            |holders: u32, own: f64| f64::from(holders).min(1.0) * (own - of_the_rest);
        let terms =
            log_ratios.iter_mut().zip(&self.holders).zip(self.driver_inclusion.log_failures());
        terms.for_each(|((log_ratio, &holders), &own)| *log_ratio += if_inactive(holders, own));
        for site in MetaboliteIndex::flagged(&affects_outcome[..self.placed])
            .filter(|&site| is_favoured(site))
        {
            let log_favour = |value| {
                self.driver_inclusion.rate(site, 0).log_probability(value)
                    - background.log_probability(value)
            };
            log_ratios[site] += log_favour(true) - log_favour(false);
        }
        for &(site, outside) in &self.in_doubt {
            let chance = match self.holders[site] {
                0 => {
                    background.value
                        + outside * (self.chance_if_misidentified(site) - background.value)
                }
                _ => self.chance(site, |own| self.is_driver[own]),
            };
            let value = affects_outcome[site];
            log_ratios[site] += (if value { chance } else { 1.0 - chance }).ln()
                - background.log_probability(value)
                - if_inactive(self.holders[site], self.driver_inclusion.log_failures()[site]);
        }
        let outside = &self.outside_rate;
        for (log_ratio, &value) in log_ratios.iter_mut().zip(affects_outcome).skip(self.placed) {
            *log_ratio += outside.log_probability(value) - background.log_probability(value);
        }
    }

    /// Draws *q*, *p0* and *p1* from their conditional distributions, given a draw of each uncertain identity.
    pub(crate) fn update_rates(
        &mut self,
        exposed: &[bool],
        affects_outcome: &[bool],
        rng: &mut ChainRng,
    ) {
        self.favoured.clear();
        let (mut outside, mut lone, mut favoured_active) = ([0; 2], [0; 2], 0);
        for site in MetaboliteIndex::flagged(exposed) {
            let value = affects_outcome[site];
            let (identity, place) = if self.is_in_doubt(site) {
                let identity = self.draw_identity(site, value, rng);
                (identity, self.place(site, identity))
            } else {
                (0, self.certain_place(site))
            };
            match place {
                Place::InDriver => {
                    self.favoured.push((site, identity, value));
                    favoured_active += usize::from(value);
                }
                Place::InOtherPathways => {}
                Place::Outside
                    if self.is_in_doubt(site) && !self.draw_shares_p1(site, value, rng) =>
                {
                    lone[usize::from(value)] += 1
                }
                Place::Outside => outside[usize::from(value)] += 1,
            }
        }
        self.driver_inclusion.update(self.favoured.iter().copied(), rng);

        let other =
            exposed.len() - self.favoured.len() - outside[0] - outside[1] - lone[0] - lone[1];
        let other_active = MetaboliteIndex::flagged(affects_outcome).count()
            - favoured_active
            - outside[1]
            - lone[1];
        self.baseline_rate =
            Rate::draw(self.prior_failures, [other - other_active, other_active], rng);
        if self.has_outsiders() {
            self.outside_rate = self.outside_prior.draw(outside, rng);
        }
    }

    fn draw_shares_p1(
        &self,
        site: MetaboliteIndex,
        affects_outcome: bool,
        rng: &mut ChainRng,
    ) -> bool {
        let (shared, lone) = (self.outside_prior.shared, self.lone_rates[site]);
        let lone = if affects_outcome { lone } else { 1.0 - lone };
        pick(&[(1.0 - shared) * lone, shared * self.outside_rate.probability(affects_outcome)], rng)
            == 1
    }

    fn draw_identity(
        &mut self,
        site: MetaboliteIndex,
        affects_outcome: bool,
        rng: &mut ChainRng,
    ) -> usize {
        self.weights.clear();
        for (number, identity) in self.problem.identities(site).iter().enumerate() {
            self.weights.push(
                identity.probability * self.identity_likelihood(site, number, affects_outcome),
            );
        }
        pick(&self.weights, rng)
    }

    /// Whether any metabolite is in no pathway, or may be.
    pub(crate) fn has_outsiders(&self) -> bool {
        self.placed < self.holders.len() || !self.in_doubt.is_empty()
    }
}
