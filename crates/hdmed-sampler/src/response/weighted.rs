//! The regression under a likelihood's weights, which may change in every iteration.
//!
//! The intercept, covariates and exposure are integrated out as in a plain regression, but under
//! proper priors if the variance is known.

use std::mem::take;

use hdmed_graph::MetaboliteIndex;
use hdmed_likelihood::Working;
use hdmed_regression::{
    Cholesky, Noise, PackedColumns, VariancePrior, add_scaled, dot, weighted_dot,
};

use super::sums::Sums;
use crate::problem::Problem;

#[derive(Debug)]
pub(super) struct Weighted<'a> {
    problem: &'a Problem,
    pub(super) sums: Sums<'a>,
    pub(super) factor: Cholesky,
    pub(super) outcome_coordinates: Vec<f64>,
    pub(super) noise: Noise,
    pub(super) changes: bool,
    /// How often the weights have changed.
    pub(super) generation: u64,
    /// Whether the last working regression was of the right length, and held only numbers.
    pub(super) is_sound: bool,
    /// For each column its coordinates, then its products with the composites; and the generation in
    /// which they were computed. The flat columns are integrated out of those products.
    located: Vec<f64>,
    computed_in: Vec<u64>,
    width: usize,
    stride: usize,
    /// For each flat column, each composite's coordinate in it.
    composites: Vec<f64>,
    /// Room for the entries of the columns that are located together.
    products: Vec<f64>,
    /// Each column's product with the outcome, after the generation in which it was computed.
    with_outcome: Vec<(u64, f64)>,
}

impl<'a> Weighted<'a> {
    pub(super) fn new(problem: &'a Problem, working: Working<'_>) -> Self {
        let (width, count) = (problem.regressors.adjustment.width(), problem.regressors.count());
        let stride = width + problem.composites().count();
        let mut weighted = Self {
            problem,
            sums: Sums::new(&problem.regressors),
            factor: Cholesky::with_capacity(width),
            outcome_coordinates: Vec::with_capacity(width),
            noise: Noise::UNIT,
            changes: working.changes,
            generation: 0,
            is_sound: true,
            located: vec![0.0; stride * count],
            width,
            stride,
            composites: vec![0.0; width * (stride - width)],
            products: vec![0.0; PackedColumns::TOGETHER * stride],
            computed_in: vec![0; count],
            with_outcome: vec![(0, 0.0); count],
        };
        weighted.adopt(working);
        weighted
    }

    pub(super) fn adopt(&mut self, working: Working<'_>) {
        self.sums.adopt(working);
        (self.generation, self.changes) = (self.generation + 1, working.changes);
        self.is_sound = self.sums.is_whole() && self.factorise(working.totals.is_none());
        if !self.is_sound {
            return;
        }
        self.outcome_coordinates.clear();
        self.outcome_coordinates
            .extend((0..self.width).map(|place| self.sums.flat_with_response(place)));
        self.factor.solve_lower(&mut self.outcome_coordinates);
        self.noise = working.totals.map_or(Noise::UNIT, |(squares, samples)| {
            let spare = self.problem.outcome.coded.spare_freedom;
            let freedom = ((samples + spare).round() as usize).saturating_sub(self.width).max(1);
            let explained = dot(&self.outcome_coordinates, &self.outcome_coordinates);
            Noise::unknown(VariancePrior::default(), freedom, squares - explained)
        });
        self.is_sound = self.outcome_coordinates.iter().all(|coordinate| coordinate.is_finite());
        if self.is_sound {
            self.locate_composites();
        }
    }

    /// Factorises the weighted products of the flat columns, plus their prior precisions if they have any.
    fn factorise(&mut self, has_prior: bool) -> bool {
        let Self { problem, sums, factor, outcome_coordinates: row, .. } = self;
        factor.clear();
        (0..self.width).all(|place| {
            row.clear();
            row.extend((0..place).map(|other| sums.between_flat(place, other)));
            let precision = if has_prior { problem.prior_precision(place) } else { 0.0 };
            factor.push(row, sums.between_flat(place, place) + precision).is_ok()
        })
    }

    fn locate_composites(&mut self) {
        let (first, count) =
            (self.problem.whole_graph().metabolite_count(), self.stride - self.width);
        self.multiply_each((first..first + count).map(MetaboliteIndex::new), |_, _| ());
        for number in 0..count {
            let coordinates = &self.located[(first + number) * self.stride..][..self.width];
            self.composites
                .iter_mut()
                .skip(number)
                .step_by(count)
                .zip(coordinates)
                .for_each(|(to, from)| *to = *from);
        }
        (first..first + count).for_each(|site| self.integrate_out(MetaboliteIndex::new(site)));
    }

    /// Brings a column's entries up to date, and returns where its coordinates are.
    #[inline]
    fn locate(&mut self, site: MetaboliteIndex) -> std::ops::Range<usize> {
        let start = site.get() * self.stride;
        if self.computed_in[site] != self.generation {
            self.compute(site);
        }
        start..start + self.width
    }

    #[inline(never)]
    fn compute(&mut self, site: MetaboliteIndex) {
        self.multiply(&[site]);
        self.integrate_out(site);
    }

    /// Brings several columns' entries up to date, faster than one by one.
    pub(super) fn fetch(&mut self, sites: impl Iterator<Item = MetaboliteIndex>) {
        self.multiply_each(sites, Self::integrate_out);
    }

    /// Those that are out of date.
    fn multiply_each(
        &mut self,
        sites: impl Iterator<Item = MetaboliteIndex>,
        then: impl Fn(&mut Self, MetaboliteIndex),
    ) {
        let (mut waiting, mut count) = ([MetaboliteIndex::new(0); PackedColumns::TOGETHER], 0);
        let mut sites = sites.peekable();
        while let Some(site) = sites.next() {
            waiting[count] = site;
            count += usize::from(self.computed_in[site] != self.generation);
            if count == waiting.len() || (count > 0 && sites.peek().is_none()) {
                let due = &waiting[..take(&mut count)];
                self.multiply(due);
                due.iter().for_each(|&site| then(self, site));
            }
        }
    }

    fn multiply(&mut self, sites: &[MetaboliteIndex]) {
        let products = &mut self.products[..sites.len() * self.stride];
        self.sums.with_panel(sites, products);
        for (site, products) in sites.iter().zip(products.chunks_mut(self.stride)) {
            self.factor.solve_lower(&mut products[..self.width]);
            self.located[site.get() * self.stride..][..self.stride].copy_from_slice(products);
        }
    }

    fn integrate_out(&mut self, site: MetaboliteIndex) {
        let (coordinates, products) =
            self.located[site.get() * self.stride..][..self.stride].split_at_mut(self.width);
        for (coordinate, composites) in
            coordinates.iter().zip(self.composites.chunks(products.len().max(1)))
        {
            add_scaled(products, -coordinate, composites);
        }
        self.computed_in[site] = self.generation;
    }

    #[inline]
    pub(super) fn with_composites(&mut self, site: MetaboliteIndex) -> &[f64] {
        let place = self.locate(site);
        &self.located[place.end..place.start + self.stride]
    }

    pub(super) fn coordinates(&mut self, metabolite: MetaboliteIndex) -> &[f64] {
        let place = self.locate(metabolite);
        &self.located[place]
    }

    /// Takes the lower index first.
    #[inline]
    pub(super) fn product(&mut self, a: MetaboliteIndex, b: MetaboliteIndex) -> f64 {
        let (problem, [first, second]) = (self.problem, [self.locate(a), self.locate(b)]);
        match (problem.regressors.composite_number(a), problem.regressors.composite_number(b)) {
            (_, Some(number)) => self.located[first.end + number],
            (Some(number), None) => self.located[second.end + number],
            (None, None) => {
                self.sums.between(a, b) - dot(&self.located[first], &self.located[second])
            }
        }
    }

    pub(super) fn with_outcome(&mut self, metabolite: MetaboliteIndex) -> f64 {
        if self.with_outcome[metabolite].0 != self.generation {
            let place = self.locate(metabolite);
            let product = self.sums.with_response(metabolite)
                - dot(&self.located[place], &self.outcome_coordinates);
            self.with_outcome[metabolite] = (self.generation, product);
        }
        self.with_outcome[metabolite].1
    }

    /// The log-likelihood of this regression, with a known variance, up to a constant.
    pub(super) fn log_likelihood(&self, predictor: &[f64]) -> f64 {
        dot(&self.sums.weighted_response, predictor)
            - weighted_dot(&self.sums.weights, predictor, predictor) / 2.0
    }
}
