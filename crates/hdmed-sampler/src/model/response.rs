//! The outcome's likelihood, as inner products.

use hdmed_effects::Slopes;
use hdmed_graph::MetaboliteIndex;
use hdmed_ising::ChainRng;
use hdmed_regression::{Noise, Predictor, Slab, SlabRegression, add_scaled, dot};
use rand::RngExt;
use rand_distr::StandardNormal;

use super::cache::ProductCache;
use crate::Problem;

/// The regression of the outcome on any metabolites, with the intercept, the covariates and the
/// exposure integrated out. Its inner products feed a [`SlabRegression`].
///
/// The products hold for one iteration only.
#[derive(Debug)]
pub struct Response<'a> {
    problem: &'a Problem,
    cache: ProductCache,
    coefficients: Vec<f64>,
}

impl<'a> Response<'a> {
    /// The likelihood of the problem's outcome.
    pub fn new(problem: &'a Problem) -> Self {
        let coefficients = vec![0.0; problem.design.adjustment.width()];
        Self { problem, cache: ProductCache::new(problem.graph().metabolite_count()), coefficients }
    }

    /// The residual variance before any metabolite explains some of it.
    #[inline]
    pub fn noise(&self) -> Noise {
        self.problem.outcome.noise
    }

    /// The inner product of two metabolites. It costs O(n) the first time, and O(1) after.
    #[inline]
    pub fn product(&mut self, a: MetaboliteIndex, b: MetaboliteIndex) -> f64 {
        let design = &self.problem.design;
        self.cache.get_or_insert(a, b, || {
            dot(&design.metabolites[a].values, &design.metabolites[b].values)
                - dot(design.coordinates(a), design.coordinates(b))
        })
    }

    /// The inner product of a metabolite and the outcome.
    #[inline]
    pub fn with_outcome(&mut self, metabolite: MetaboliteIndex) -> f64 {
        self.problem.outcome.adjusted_products[metabolite]
    }

    /// The regression of the outcome on these metabolites, newly allocated.
    pub fn regression(&mut self, metabolites: &[MetaboliteIndex], slab: Slab) -> SlabRegression {
        let mut regression = SlabRegression::with_capacity(slab, self.noise(), metabolites.len());
        for (position, &site) in metabolites.iter().enumerate() {
            let products: Vec<_> =
                metabolites[..position].iter().map(|&other| self.product(other, site)).collect();
            regression.push(Predictor::new(
                &products,
                self.product(site, site),
                self.with_outcome(site),
            ));
        }
        regression
    }

    /// Draws the coefficients that were integrated out, and gives `slopes` the exposure's.
    pub(crate) fn complete(
        &mut self,
        slopes: &mut Slopes<'_>,
        residual_sd: f64,
        rng: &mut ChainRng,
    ) {
        let design = &self.problem.design;
        for (coefficient, outcome) in
            self.coefficients.iter_mut().zip(&self.problem.outcome.coordinates)
        {
            *coefficient = outcome + residual_sd * rng.sample::<f64, _>(StandardNormal);
        }
        for (metabolite, slope) in slopes.iter() {
            add_scaled(&mut self.coefficients, -slope, design.coordinates(metabolite));
        }
        design.adjustment.projection.factor().solve_upper(&mut self.coefficients);
        slopes.set_direct(self.coefficients[self.coefficients.len() - 1]);
    }
}
