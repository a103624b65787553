//! The outcome's likelihood, as inner products.

use std::fmt;
use std::panic::AssertUnwindSafe;

use hdmed_effects::Slopes;
use hdmed_graph::MetaboliteIndex;
use hdmed_ising::ChainRng;
use hdmed_likelihood::{LikelihoodChain, Working};
use hdmed_regression::{
    Noise, Predictor, Rounded, Slab, SlabRegression, add_columns, add_scaled, dot, push_dots,
    weighted_dot,
};
use hdmed_study::Error;
use rand::RngExt;
use rand_distr::StandardNormal;

use super::Norm;
use super::cache::ProductCache;
use super::weighted::Weighted;
use crate::problem::Problem;

/// The regression of the outcome on any metabolites, with the intercept, the covariates and the
/// exposure integrated out. Its inner products feed a [`SlabRegression`].
///
/// Every [`Likelihood`](crate::Likelihood) looks the same, through weights that may change between
/// iterations. So a model that takes its products afresh in each iteration serves them all.
pub struct Response<'a> {
    problem: &'a Problem,
    likelihood: AssertUnwindSafe<Box<dyn LikelihoodChain + 'a>>,
    /// `None` for a plain regression, whose products are fixed.
    weighted: Option<Weighted<'a>>,
    cache: ProductCache,
    coefficients: Vec<f64>,
    number: usize,
    /// The standard normal draw behind the last direct effect.
    last_error: f64,
    /// What the last flat coefficients, with their prior, add to the log-likelihood that integrating them out leaves.
    flat_log_likelihood: f64,
    /// That of the model's last slopes, if it tells.
    pub(crate) slopes_norm: Option<Norm>,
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
    /// The likelihood of the problem's outcome.
    pub fn new(problem: &'a Problem) -> Self {
        Self::of(
            problem,
            problem.likelihood.start(&problem.regressors.study, &problem.outcome.coded),
            0,
        )
    }

    /// `number` tells it from the chain's other responses.
    pub(crate) fn of(
        problem: &'a Problem,
        likelihood: Box<dyn LikelihoodChain + 'a>,
        number: usize,
    ) -> Self {
        let weighted = likelihood.working().map(|working| Weighted::new(problem, working));
        let changes = weighted.as_ref().is_some_and(|weighted| weighted.changes);
        Self {
            problem,
            weighted,
            likelihood: AssertUnwindSafe(likelihood),
            number,
            last_error: 0.0,
            flat_log_likelihood: 0.0,
            slopes_norm: None,
            cache: ProductCache::new(
                problem.regressors.columns().count(),
                problem.sample_count(),
                changes,
            ),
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
    pub fn version(&self) -> (usize, u64) {
        (self.number, self.weighted.as_ref().map_or(0, |weighted| weighted.generation))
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
        let (problem, a, b) = (self.problem, a.min(b), a.max(b));
        match &mut self.weighted {
            Some(weighted) => {
                self.cache.get_or_insert(a, b, weighted.generation, || weighted.product(a, b))
            }
            None => self.cache.get_or_insert(a, b, 0, || {
                dot(problem.regressors.values(a), problem.regressors.values(b))
                    - dot(problem.regressors.coordinates(a), problem.regressors.coordinates(b))
            }),
        }
    }

    /// Says that these columns' products are about to be asked for. Among thousands each is a wait for
    /// main memory, and read together the waits overlap. Each must be named once.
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
        self.weighted
            .as_ref()
            .map_or_else(|| dot(a.0, b.0), |weighted| weighted_dot(&weighted.weights, a.0, b.0))
            - dot(a.1, b.1)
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
        let weights = self.weighted.iter().flat_map(|weighted| &weighted.weights);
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
        let (outcome, factor) = match &self.weighted {
            Some(weighted) => (&weighted.outcome_coordinates, &weighted.factor),
            None => {
                (&problem.outcome.coordinates, problem.regressors.adjustment.projection().factor())
            }
        };
        self.flat_log_likelihood = 0.0;
        for (coefficient, outcome) in self.coefficients.iter_mut().zip(outcome) {
            self.last_error = rng.sample(StandardNormal);
            self.flat_log_likelihood += (outcome.powi(2) - self.last_error.powi(2)) / 2.0;
            *coefficient += outcome + residual_sd * self.last_error;
        }
        factor.solve_upper(&mut self.coefficients);
        slopes.set_direct(self.coefficients[self.coefficients.len() - 1]);
    }

    /// The norm of the whole draw that was last completed, if the variance is known.
    pub(crate) fn take_norm(&mut self) -> Option<Norm> {
        let (problem, flat) = (self.problem, self.coefficients.iter().enumerate());
        let squares =
            flat.map(|(position, value)| problem.prior_precision(position) * value * value).sum();
        Some(self.slopes_norm.take()? + Norm { squares, count: self.coefficients.len() })
    }

    /// Moves the likelihood on to its next weights, if they change.
    pub(crate) fn advance(
        &mut self,
        predictor: &[f64],
        residual_sd: f64,
        rng: &mut ChainRng,
    ) -> Result<(), Error> {
        if predictor.iter().any(|value| !value.is_finite()) {
            return Err(Error::Failed(
                "the outcome model gave a slope that is not finite".to_owned(),
            ));
        }
        if let Some(weighted) = self.weighted.as_mut().filter(|weighted| weighted.changes) {
            self.likelihood.update_given(predictor, residual_sd, rng);
            weighted.adopt(self.likelihood.working().unwrap_or(Working::new(&[], &[])));
        }
        self.check()
    }

    /// Each sample's linear predictor in the draw that was last completed.
    pub(crate) fn predict(&self, slopes: &Slopes<'_>, predictor: &mut Vec<f64>) {
        let (problem, regressors) = (self.problem, &self.problem.regressors);
        predictor.resize(problem.sample_count(), 0.0);
        let coefficients = || self.coefficients.iter().copied();
        if problem.is_large() {
            let rounded = |(site, slope)| (regressors.rounded(site), slope);
            let flat = || regressors.rounded_flat().iter().zip(coefficients());
            return Rounded::sum(|| flat().chain(terms(problem, slopes).map(rounded)), predictor);
        }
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

    /// The likelihood's state.
    pub(crate) fn likelihood(&self) -> &dyn LikelihoodChain {
        &**self.likelihood
    }

    /// The standard normal draw that is all of the last direct effect's error, given the slopes. With
    /// latent variables there is none.
    pub(crate) fn direct_error(&self) -> Option<f64> {
        (!self.is_reweighted()).then_some(self.last_error)
    }

    pub(crate) fn likelihood_mut(&mut self) -> &mut dyn LikelihoodChain {
        &mut **self.likelihood
    }

    /// The working regression's log-likelihood, if its variance is known.
    pub(crate) fn working_log_likelihood(&self, predictor: &[f64]) -> f64 {
        self.weighted.as_ref().map_or(f64::NAN, |weighted| weighted.log_likelihood(predictor))
    }

    /// The same for the draw that was last completed, in time that is free of the number of samples.
    pub(crate) fn working_log_likelihood_of(&mut self, slopes: &Slopes<'_>) -> f64 {
        let (problem, mut sum) = (self.problem, self.flat_log_likelihood);
        for (position, value) in self.coefficients.iter().enumerate() {
            sum += problem.prior_precision(position) * value * value / 2.0;
        }
        for (place, (site, slope)) in terms(problem, slopes).enumerate() {
            let earlier = terms(problem, slopes).take(place);
            let shared: f64 = earlier.map(|(other, own)| own * self.product(other, site)).sum();
            sum +=
                slope * (self.with_outcome(site) - shared - slope * self.product(site, site) / 2.0);
        }
        sum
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

#[cfg(test)]
mod tests {
    use hdmed_graph::Network;
    use hdmed_likelihood::Family;
    use hdmed_study::Study;
    use ndarray::{Array2, s};
    use rand::SeedableRng;

    use super::*;
    use crate::analysis::Analysis;

    #[test]
    fn the_log_likelihood_from_products_is_the_sum_over_samples() {
        let rng = &mut ChainRng::seed_from_u64(1);
        let values = Array2::from_shape_simple_fn((40, 6), || rng.random::<f64>());
        let builder =
            Study::builder().exposure("x", values.column(3)).covariate("z", values.column(4));
        let builder = builder.outcome("y", &values.column(5).round());
        let study =
            builder.metabolites(["a", "b", "c"], values.slice(s![.., ..3])).build().unwrap();
        let mut network = Network::new();
        network.add_members("all", ["a", "b", "c"]);
        let problem = Analysis::new()
            .outcome_model(crate::outcome::PlsModel::new())
            .family(Family::Binary)
            .prepare(&study, &network)
            .unwrap();
        let (mut response, mut slopes) =
            (Response::new(&problem), Slopes::new(problem.whole_graph()));
        for (site, slope) in [(2, 0.7), (0, -1.3)] {
            slopes.add(MetaboliteIndex::new(site), slope);
        }
        let mut predictor = Vec::new();
        response.complete(&mut slopes, 1.0, rng);
        response.predict(&slopes, &mut predictor);
        let summed = response.working_log_likelihood(&predictor);
        assert!((response.working_log_likelihood_of(&slopes) - summed).abs() < 1e-10, "{summed}");
    }
}
