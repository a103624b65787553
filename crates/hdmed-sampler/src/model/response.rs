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

/// A weighted sum of metabolites, held sample by sample. Between long sums, one product of these
/// is cheaper than one for every pair of terms.
#[derive(Clone, Debug)]
pub struct Combination {
    /// The values, then their coordinates in the columns that are integrated out.
    values: Vec<f64>,
}

impl Combination {
    /// Room for a sum of this problem's metabolites; [`Response::combine`] fills it.
    pub fn new(problem: &Problem) -> Self {
        Self {
            values: Vec::with_capacity(problem.sample_count() + problem.design.adjustment.width()),
        }
    }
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

    /// Forms a weighted sum of metabolites, in O(n) a term.
    pub fn combine(
        &mut self,
        terms: impl Iterator<Item = (MetaboliteIndex, f64)>,
        sum: &mut Combination,
    ) {
        let design = &self.problem.design;
        sum.values.clear();
        sum.values.resize(self.problem.sample_count() + design.adjustment.width(), 0.0);
        let (values, coordinates) = sum.values.split_at_mut(self.problem.sample_count());
        for (metabolite, weight) in terms {
            add_scaled(values, weight, &design.metabolites[metabolite].values);
            add_scaled(coordinates, weight, design.coordinates(metabolite));
        }
    }

    /// The inner product of two sums that were formed in this iteration, in O(n).
    #[inline]
    pub fn combined_product(&self, a: &Combination, b: &Combination) -> f64 {
        let [a, b] = [a, b].map(|sum| sum.values.split_at(self.problem.sample_count()));
        dot(a.0, b.0) - dot(a.1, b.1)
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
