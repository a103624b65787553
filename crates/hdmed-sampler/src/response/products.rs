//! The outcome's likelihood, as inner products.

use std::fmt;

use hdmed_effects::Slopes;
use hdmed_graph::MetaboliteIndex;
use hdmed_ising::ChainRng;
use hdmed_likelihood::Working;
use hdmed_regression::{
    Cholesky, Noise, Predictor, Slab, SlabRegression, add_columns, add_scaled, dot, push_dots,
    weighted_dot,
};
use hdmed_study::Error;
use rand::RngExt;
use rand_distr::StandardNormal;

use super::cache::ProductCache;
use super::quadratic::Quadratic;
use super::weighted::Weighted;
use crate::problem::Problem;

/// The regression of the outcome on any metabolites, with the intercept, the covariates and the
/// exposure integrated out. Its inner products feed a [`SlabRegression`].
///
/// Every [`Likelihood`](hdmed_likelihood::Likelihood) looks the same, through weights that may change between
/// iterations. So a model that takes its products afresh in each iteration serves them all.
pub struct Response<'a> {
    problem: &'a Problem,

    /// `None` for a plain regression, whose products are fixed.
    weighted: Option<Weighted<'a>>,
    cache: ProductCache,
    coefficients: Vec<f64>,
    /// The standard normal draw behind the last direct effect.
    last_error: f64,
}

impl fmt::Debug for Response<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Response").field("weighted", &self.weighted).finish_non_exhaustive()
    }
}

/// A weighted sum of metabolites, held sample by sample. Between long sums, one product of these
/// is cheaper than one for every pair of terms.
#[derive(Clone, Debug)]
pub struct Combination {
    /// The values, then their coordinates in the columns that are integrated out, and zeros to fill a vector register.
    values: Vec<f64>,
}

impl Combination {
    /// Room for a sum of this problem's metabolites; [`Response::combine`] fills it.
    pub fn new(problem: &Problem) -> Self {
        Self { values: Vec::with_capacity(Self::length(problem)) }
    }

    fn length(problem: &Problem) -> usize {
        (problem.sample_count() + problem.regressors.adjustment.width()).next_multiple_of(4)
    }
}

impl<'a> Response<'a> {
    /// The likelihood of the problem's outcome. An exact one is approximated about its mode with no metabolites.
    pub fn new(problem: &'a Problem) -> Self {
        let mut likelihood = problem.start_likelihood();
        if !likelihood.is_exact() {
            return Self::of(problem, likelihood.working());
        }
        let predictor = Quadratic::null_predictor(problem, &mut *likelihood);
        Self::of(problem, Some(Quadratic::about(&*likelihood, &predictor).working()))
    }

    /// `None` is the plain regression of the coded outcome.
    pub(crate) fn of(problem: &'a Problem, working: Option<Working<'_>>) -> Self {
        let weighted = working.map(|working| Weighted::new(problem, working));
        let changes = weighted.as_ref().is_some_and(|weighted| weighted.changes);
        Self {
            problem,
            weighted,

            last_error: 0.0,

            cache: ProductCache::new(problem.regressors.count(), problem.sample_count(), changes),
            coefficients: vec![0.0; problem.regressors.adjustment.width()],
        }
    }

    /// Whether the products change from one iteration to the next.
    #[inline]
    pub fn is_reweighted(&self) -> bool {
        self.weighted.as_ref().is_some_and(|weighted| weighted.changes)
    }

    /// A value that is the same for as long as a chain is shown the same products.
    #[inline]
    pub fn version(&self) -> u64 {
        self.weighted.as_ref().map_or(0, |weighted| weighted.generation)
    }

    /// The residual variance before any metabolite explains some of it.
    #[inline]
    pub fn noise(&self) -> Noise {
        self.weighted.as_ref().map_or(self.problem.outcome.noise, |weighted| weighted.noise)
    }

    /// The inner product of two metabolites. It costs O(n) the first time, and O(1) after; under
    /// changing weights, the first time in each iteration.
    #[inline(always)]
    pub fn product(&mut self, a: MetaboliteIndex, b: MetaboliteIndex) -> f64 {
        // One order of the pair, so that rounding cannot depend on which order came first.
        let (regressors, low, high) = (&self.problem.regressors, a.min(b), a.max(b));
        match &mut self.weighted {
            Some(weighted) => {
                self.cache.get_or_insert(a, b, weighted.generation, || weighted.product(low, high))
            }
            None => self.cache.get_or_insert(a, b, 0, || {
                dot(regressors.values(low), regressors.values(high))
                    - dot(regressors.coordinates(low), regressors.coordinates(high))
            }),
        }
    }

    /// Prefetches what these columns' inner products will need. Among thousands of columns each read misses the
    /// processor's cache, and reads that are made together overlap. No column may be named twice.
    pub(crate) fn fetch(&mut self, sites: impl Iterator<Item = MetaboliteIndex> + Clone) {
        const PER_LINE: usize = 8;
        if let Some(weighted) = &mut self.weighted {
            weighted.fetch(sites.clone());
        }
        if self.cache.is_off() {
            let (problem, outcome) = (self.problem, &self.problem.outcome.adjusted_products);
            let firsts = sites.clone().map(|site| {
                problem.regressors.values(site)[0]
                    + problem.regressors.coordinates(site)[0]
                    + outcome[site]
            });
            let lines =
                sites.flat_map(|site| problem.regressors.values(site).iter().step_by(PER_LINE));
            std::hint::black_box(
                firsts.chain(lines.copied()).fold(0, |sum, value| sum ^ value.to_bits()),
            );
        }
    }

    /// A column's inner product with each composite, in their order.
    #[inline]
    pub(crate) fn with_composites(&mut self, site: MetaboliteIndex) -> &[f64] {
        match &mut self.weighted {
            Some(weighted) => weighted.with_composites(site),
            None => self.problem.regressors.with_composites(site),
        }
    }

    /// The inner product of a metabolite and the outcome.
    #[inline]
    pub fn with_outcome(&mut self, metabolite: MetaboliteIndex) -> f64 {
        match &mut self.weighted {
            Some(weighted) => weighted.with_outcome(metabolite),
            None => self.problem.outcome.adjusted_products[metabolite],
        }
    }

    /// Forms a weighted sum of metabolites, in O(n) a term.
    pub fn combine(
        &mut self,
        terms: impl Iterator<Item = (MetaboliteIndex, f64)>,
        sum: &mut Combination,
    ) {
        let problem = self.problem;
        sum.values.clear();
        sum.values.resize(Combination::length(problem), 0.0);
        let (values, sum_coordinates) = sum.values.split_at_mut(self.problem.sample_count());
        let columns = terms.map(|(metabolite, weight)| {
            add_scaled(
                sum_coordinates,
                weight,
                coordinates(problem, &mut self.weighted, metabolite),
            );
            (problem.regressors.values(metabolite), weight)
        });
        add_columns(values, columns);
    }

    /// The inner product of two sums that were formed in this iteration, in O(n).
    #[inline]
    pub fn combined_product(&self, a: &Combination, b: &Combination) -> f64 {
        let [a, b] = [a, b].map(|sum| sum.values.split_at(self.problem.sample_count()));
        self.weighted.as_ref().map_or_else(
            || dot(a.0, b.0),
            |weighted| weighted_dot(&weighted.sums.weights, a.0, b.0),
        ) - dot(a.1, b.1)
    }

    /// Appends those of one sum with several. `room` is working memory.
    pub(crate) fn push_combined_products<'c>(
        &self,
        (sum, others): (&Combination, impl Iterator<Item = &'c Combination>),
        room: &mut Combination,
        products: &mut Vec<f64>,
    ) {
        room.values.clone_from(&sum.values);
        let (values, coordinates) = room.values.split_at_mut(self.problem.sample_count());
        let weights = self.weighted.iter().flat_map(|weighted| &weighted.sums.weights);
        values.iter_mut().zip(weights).for_each(|(value, weight)| *value *= weight);
        coordinates.iter_mut().for_each(|coordinate| *coordinate = -*coordinate);
        push_dots(&room.values, others.map(|other| &other.values[..]), products);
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
        let problem = self.problem;
        self.coefficients.fill(0.0);
        for (metabolite, slope) in terms(problem, slopes) {
            add_scaled(
                &mut self.coefficients,
                -slope,
                coordinates(problem, &mut self.weighted, metabolite),
            );
        }
        let (outcome, factor) = flat(problem, &self.weighted);
        for (coefficient, outcome) in self.coefficients.iter_mut().zip(outcome) {
            self.last_error = rng.sample(StandardNormal);

            *coefficient += outcome + residual_sd * self.last_error;
        }
        factor.solve_upper(&mut self.coefficients);
        slopes.set_direct(self.coefficients[self.coefficients.len() - 1]);
    }

    /// The outcome's coordinates in the columns that are integrated out, and the factor of those columns' products.
    pub(crate) fn flat(&self) -> (&[f64], &Cholesky) {
        flat(self.problem, &self.weighted)
    }

    /// A column's coordinates in them.
    #[inline]
    pub(crate) fn coordinates(&mut self, column: MetaboliteIndex) -> &[f64] {
        coordinates(self.problem, &mut self.weighted, column)
    }

    /// Takes other weights, and another working response.
    pub(crate) fn adopt(&mut self, working: Working<'_>) -> Result<(), Error> {
        self.weighted.iter_mut().for_each(|weighted| weighted.adopt(working));
        self.check()
    }

    /// Each sample's linear predictor in the draw that was last completed.
    pub(crate) fn predict(&self, slopes: &Slopes<'_>, predictor: &mut Vec<f64>) {
        let (problem, regressors) = (self.problem, &self.problem.regressors);
        predictor.resize(problem.sample_count(), 0.0);
        let coefficients = || self.coefficients.iter().copied();

        let flat = regressors.adjustment.projection().columns().iter().map(Vec::as_slice);
        let terms = terms(problem, slopes).map(|(site, slope)| (regressors.values(site), slope));
        predictor.fill(0.0);
        add_columns(predictor, flat.zip(coefficients()).chain(terms));
    }

    /// Fails if the working regression is unusable.
    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.weighted.as_ref().is_none_or(|weighted| weighted.is_sound) {
            Ok(())
        } else {
            Err(Error::Failed(format!(
                "the {} likelihood must give a finite weight and working response for each of the {} samples",
                self.problem.likelihood.name(),
                self.problem.sample_count()
            )))
        }
    }

    /// The standard normal draw that is all of the last direct effect's error, given the slopes.
    pub(crate) fn direct_error(&self) -> f64 {
        self.last_error
    }

    /// The working regression's log-likelihood, if its variance is known.
    pub(crate) fn working_log_likelihood(&self, predictor: &[f64]) -> f64 {
        self.weighted.as_ref().map_or(f64::NAN, |weighted| weighted.log_likelihood(predictor))
    }
}

fn flat<'s>(problem: &'s Problem, weighted: &'s Option<Weighted<'_>>) -> (&'s [f64], &'s Cholesky) {
    match weighted {
        Some(weighted) => (&weighted.outcome_coordinates, &weighted.factor),
        None => (&problem.outcome.coordinates, problem.regressors.adjustment.projection().factor()),
    }
}

#[inline]
fn coordinates<'s>(
    problem: &'s Problem,
    weighted: &'s mut Option<Weighted<'_>>,
    metabolite: MetaboliteIndex,
) -> &'s [f64] {
    weighted.as_mut().map_or_else(
        || problem.regressors.coordinates(metabolite),
        |weighted| weighted.coordinates(metabolite),
    )
}

/// Each column that has a slope.
fn terms(problem: &Problem, slopes: &Slopes<'_>) -> impl Iterator<Item = (MetaboliteIndex, f64)> {
    let products = slopes
        .interactions()
        .map(|(site, change)| (problem.regressors.product_column(site), change));
    slopes.iter().chain(slopes.diffuse()).chain(products)
}
