//! The outcome's likelihood, as inner products.

use hdmed_effects::Slopes;
use hdmed_graph::MetaboliteIndex;
use hdmed_ising::ChainRng;
use hdmed_regression::{Noise, Predictor, Slab, SlabRegression, add_scaled, dot, weighted_dot};
use rand::RngExt;
use rand_distr::StandardNormal;

use super::cache::ProductCache;
use super::logistic::Logistic;
use crate::{Error, Problem};

/// The regression of the outcome on any metabolites, with the intercept, the covariates and the
/// exposure integrated out. Its inner products feed a [`SlabRegression`].
///
/// A binary outcome looks the same, through weights that change between iterations. So a model
/// that takes its products afresh in each iteration serves both families.
#[derive(Debug)]
pub struct Response<'a> {
    problem: &'a Problem,
    logistic: Option<Logistic<'a>>,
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
        Self {
            problem,
            logistic: problem.outcome.events.as_ref().map(|events| Logistic::new(problem, events)),
            cache: ProductCache::new(problem.graph().metabolite_count()),
            coefficients: vec![0.0; problem.design.adjustment.width()],
        }
    }

    /// The residual variance before any metabolite explains some of it.
    #[inline]
    pub fn noise(&self) -> Noise {
        if self.logistic.is_some() { Noise::UNIT } else { self.problem.outcome.noise }
    }

    /// The inner product of two metabolites. It costs O(n) the first time, and O(1) after; with a
    /// binary outcome, the first time in each iteration.
    #[inline]
    pub fn product(&mut self, a: MetaboliteIndex, b: MetaboliteIndex) -> f64 {
        let (design, generation) = (
            &self.problem.design,
            self.logistic.as_ref().map_or(0, |logistic| logistic.generation),
        );
        // One order of the pair, so that rounding cannot depend on which order came first.
        let (a, b) = (a.min(b), a.max(b));
        self.cache.get_or_insert(a, b, generation, || match &mut self.logistic {
            Some(logistic) => logistic.product(a, b),
            None => {
                dot(design.values(a), design.values(b))
                    - dot(design.coordinates(a), design.coordinates(b))
            }
        })
    }

    /// The inner product of a metabolite and the outcome.
    #[inline]
    pub fn with_outcome(&mut self, metabolite: MetaboliteIndex) -> f64 {
        match &mut self.logistic {
            Some(logistic) => logistic.with_outcome(metabolite),
            None => self.problem.outcome.adjusted_products[metabolite],
        }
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
        let (values, sum_coordinates) = sum.values.split_at_mut(self.problem.sample_count());
        for (metabolite, weight) in terms {
            add_scaled(values, weight, design.values(metabolite));
            add_scaled(
                sum_coordinates,
                weight,
                coordinates(self.problem, &mut self.logistic, metabolite),
            );
        }
    }

    /// The inner product of two sums that were formed in this iteration, in O(n).
    #[inline]
    pub fn combined_product(&self, a: &Combination, b: &Combination) -> f64 {
        let [a, b] = [a, b].map(|sum| sum.values.split_at(self.problem.sample_count()));
        self.logistic
            .as_ref()
            .map_or_else(|| dot(a.0, b.0), |logistic| weighted_dot(&logistic.weights, a.0, b.0))
            - dot(a.1, b.1)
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

    /// Draws the coefficients that were integrated out, gives `slopes` the exposure's, and moves
    /// a binary outcome on to its next weights.
    pub(crate) fn complete(
        &mut self,
        slopes: &mut Slopes<'_>,
        residual_sd: f64,
        rng: &mut ChainRng,
    ) -> Result<(), Error> {
        let problem = self.problem;
        self.coefficients.fill(0.0);
        for (metabolite, slope) in slopes.iter() {
            add_scaled(
                &mut self.coefficients,
                -slope,
                coordinates(problem, &mut self.logistic, metabolite),
            );
        }
        let (outcome, factor) = match &self.logistic {
            Some(logistic) => (&logistic.outcome_coordinates, &logistic.factor),
            None => (&problem.outcome.coordinates, problem.design.adjustment.projection.factor()),
        };
        for (coefficient, outcome) in self.coefficients.iter_mut().zip(outcome) {
            *coefficient += outcome + residual_sd * rng.sample::<f64, _>(StandardNormal);
        }
        factor.solve_upper(&mut self.coefficients);
        slopes.set_direct(self.coefficients[self.coefficients.len() - 1]);
        let sound = self
            .logistic
            .as_mut()
            .is_none_or(|logistic| logistic.redraw(&self.coefficients, slopes, rng));
        if sound {
            Ok(())
        } else {
            Err(Error::Failed("the outcome model gave a slope that is not finite".to_owned()))
        }
    }

    /// Each sample's log-odds in the last draw, if the outcome is binary.
    pub(crate) fn log_odds(&self) -> Option<&[f64]> {
        self.logistic.as_ref().map(|logistic| &logistic.log_odds[..])
    }
}

#[inline]
fn coordinates<'s>(
    problem: &'s Problem,
    logistic: &'s mut Option<Logistic<'_>>,
    metabolite: MetaboliteIndex,
) -> &'s [f64] {
    logistic.as_mut().map_or_else(
        || problem.design.coordinates(metabolite),
        |logistic| logistic.coordinates(metabolite),
    )
}
