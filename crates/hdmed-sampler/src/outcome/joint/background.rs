//! The part of the outcome that many metabolites explain together, each by a little.
//!
//! The composites' coefficients are integrated out. With `LL' = F'F + I` for the composites `F`,
//! each scaled by its prior standard deviation, a metabolite `a` has the coordinates `L^-1 F'a`,
//! and its products are the response's less those of the coordinates.

use hdmed_effects::Slopes;
use hdmed_graph::MetaboliteIndex;
use hdmed_ising::ChainRng;
use hdmed_regression::{Cholesky, Noise, add_scaled, dot, push_dots};
use rand::RngExt;
use rand_distr::StandardNormal;

use super::shrinkage::{Shrinkage, ShrinkagePrior};
use crate::outcome::slope_prior::SlopePrior;
use crate::problem::Problem;
use crate::response::Response;

pub(super) struct Background {
    prior: ShrinkagePrior,
    pub(super) shrinkage: Shrinkage,
    /// The composites whose prior standard deviation is not zero, with it.
    columns: Vec<(MetaboliteIndex, f64)>,
    /// The place of the first composite among the columns.
    first: usize,
    factor: Cholesky,
    outcome: Vec<f64>,
    /// Each metabolite's coordinates, and the generation in which they were computed.
    coordinates: Vec<f64>,
    computed_in: Vec<u64>,
    generation: u64,
    scratch: Vec<f64>,
}

impl Background {
    /// Switched off, until it is [`set`](Self::set).
    pub(super) fn new(problem: &Problem, prior: ShrinkagePrior) -> Self {
        let (width, count) = (problem.composites().count(), problem.regressors.count());
        Self {
            prior,
            shrinkage: Shrinkage::default(),
            columns: Vec::with_capacity(width),
            first: problem.whole_graph().metabolite_count(),
            factor: Cholesky::with_capacity(width),
            outcome: Vec::with_capacity(width),
            coordinates: vec![0.0; width * count],
            computed_in: vec![0; count],
            generation: 0,
            scratch: Vec::with_capacity(width),
        }
    }

    /// Factorises for this shrinkage and the response's present products.
    pub(super) fn set(&mut self, shrinkage: Shrinkage, response: &mut Response<'_>) {
        (self.shrinkage, self.generation) = (shrinkage, self.generation + 1);
        self.columns.clear();
        self.factor.clear();
        self.outcome.clear();
        for (site, sd) in self.prior.standard_deviations(shrinkage) {
            self.scratch.clear();
            let products = response.with_composites(site);
            let with = |other: MetaboliteIndex, scale: f64| {
                sd * scale * products[other.get() - self.first]
            };
            self.scratch.extend(self.columns.iter().map(|&(other, scale)| with(other, scale)));
            // The prior adds one to each pivot, so none is lost short of some 1e9 samples.
            if self.factor.push(&mut self.scratch, 1.0 + with(site, sd)).is_ok() {
                self.columns.push((site, sd));
                self.outcome.push(sd * response.with_outcome(site));
            }
        }
        self.factor.solve_lower(&mut self.outcome);
    }

    /// The log marginal likelihood with the background alone, less that without it.
    pub(super) fn log_bayes_factor(&self, response: &Response<'_>) -> f64 {
        response.noise().log_gain(0.0, dot(&self.outcome, &self.outcome))
            - self.factor.log_determinant(1.0) / 2.0
    }

    pub(super) fn noise(&self, response: &Response<'_>) -> Noise {
        response.noise().given(dot(&self.outcome, &self.outcome))
    }

    /// Brings a metabolite's coordinates up to date.
    #[inline]
    pub(super) fn locate(&mut self, site: MetaboliteIndex, response: &mut Response<'_>) {
        if std::mem::replace(&mut self.computed_in[site], self.generation) != self.generation {
            let width = self.columns.len();
            let coordinates = &mut self.coordinates[site.get() * width..][..width];
            if width > 0 {
                let products = response.with_composites(site);
                for (coordinate, &(composite, sd)) in coordinates.iter_mut().zip(&self.columns) {
                    *coordinate = sd * products[composite.get() - self.first];
                }
                self.factor.solve_lower(coordinates);
            }
        }
    }

    #[inline]
    fn located(&self, site: MetaboliteIndex) -> &[f64] {
        &self.coordinates[site.get() * self.columns.len()..][..self.columns.len()]
    }

    /// Overwrites `products` with those of several metabolites with one. All have been located.
    #[inline(always)]
    pub(super) fn products(
        &self,
        others: impl Iterator<Item = MetaboliteIndex> + Clone,
        site: MetaboliteIndex,
        response: &mut Response<'_>,
        products: &mut Vec<f64>,
    ) {
        products.clear();
        if self.columns.is_empty() {
            return products.extend(others.map(|other| response.product(other, site)));
        }
        push_dots(self.located(site), others.clone().map(|other| self.located(other)), products);
        products
            .iter_mut()
            .zip(others)
            .for_each(|(own, other)| *own = response.product(other, site) - *own);
    }

    /// The product with the outcome of a metabolite that has been located.
    #[inline]
    pub(super) fn with_outcome(&self, site: MetaboliteIndex, response: &mut Response<'_>) -> f64 {
        response.with_outcome(site) - dot(self.located(site), &self.outcome)
    }

    pub(super) fn slope_prior(&self, prior: &mut SlopePrior) {
        self.columns
            .iter()
            .for_each(|&(composite, sd)| prior.add(composite.get(), [(composite, sd)]));
    }

    /// Draws the composites' slopes, given those of the metabolites, which have been located.
    pub(super) fn draw(
        &mut self,
        given: impl Iterator<Item = (MetaboliteIndex, f64)>,
        slopes: &mut Slopes<'_>,
        residual_sd: f64,
        rng: &mut ChainRng,
    ) {
        let mut drawn = std::mem::take(&mut self.scratch);
        drawn.clear();
        drawn.extend(
            self.outcome
                .iter()
                .map(|mean| mean + residual_sd * rng.sample::<f64, _>(StandardNormal)),
        );
        given.for_each(|(site, slope)| add_scaled(&mut drawn, -slope, self.located(site)));
        self.factor.solve_upper(&mut drawn);
        self.columns
            .iter()
            .zip(&drawn)
            .for_each(|(&(composite, sd), slope)| slopes.add_diffuse(composite, sd * slope));
        self.scratch = drawn;
    }
}
