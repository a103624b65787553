//! The posterior of the coefficients under the approximation, for one selection.
//!
//! Let `u` be the standard normal coefficients of the prior's terms, `G` the terms' products under Q and `b` their products with
//! the outcome. With `LL' = I + G`, the position `L'u` is `N(L^-1 b, I)` under Q. The flat columns have further coordinates of
//! the same kind, in their own factor, which comes before every term.

use hdmed_graph::MetaboliteIndex;
use hdmed_likelihood::LikelihoodChain;
use hdmed_regression::{Cholesky, QuantizedColumn, add_scaled, dot};
use hdmed_study::Error;

use super::point::{Point, room};
use crate::outcome::{Describe, SlopePrior};
use crate::problem::Problem;
use crate::response::Response;
use crate::run::draw::Draw;

const ABSENT: usize = usize::MAX;
/// Up to this many values, every column is quantized at the start, so that sampling allocates nothing.
const QUANTIZED_AT_ONCE: usize = 1 << 20;

pub(super) struct GaussianPosterior<'a> {
    problem: &'a Problem,
    pub(super) prior: SlopePrior,
    /// The distinct columns of its terms, and for every column its place among them.
    columns: Vec<MetaboliteIndex>,
    places: Vec<usize>,
    /// `I + G` and `b`, in the order of the keys.
    precision: Vec<f64>,
    linear: Vec<f64>,
    /// The terms' order in the factor, and how many of the first are shared with another selection.
    order: Vec<usize>,
    pub(super) shared: usize,
    factor: Cholesky,
    /// The mean of the position.
    pub(super) mean: Vec<f64>,
    // Working memory.
    products: Vec<f64>,
    row: Vec<f64>,
    sums: Vec<f32>,
}

impl<'a> GaussianPosterior<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let (room, count) = (room(problem), problem.regressors.count());
        if count * problem.sample_count() <= QUANTIZED_AT_ONCE {
            (0..count)
                .for_each(|column| _ = problem.regressors.quantized(MetaboliteIndex::new(column)));
        }
        let [linear, mean, row] = [(); 3].map(|()| Vec::with_capacity(room));
        let [precision, products] = [(); 2].map(|()| Vec::with_capacity(room * room));
        Self {
            problem,
            prior: SlopePrior {
                terms: Vec::with_capacity(room),
                parts: Vec::with_capacity(8 * room),
            },
            columns: Vec::with_capacity(room),
            places: vec![ABSENT; count],
            precision,
            linear,
            order: Vec::with_capacity(room),
            shared: 0,
            factor: Cholesky::with_capacity(room),
            mean,
            products,
            row,
            sums: Vec::new(),
        }
    }

    pub(super) fn term_count(&self) -> usize {
        self.prior.terms.len()
    }

    /// Takes a prior. [`multiply`](Self::multiply) and [`factorise`](Self::factorise) must follow.
    pub(super) fn read(&mut self, describe: Describe<'_>) {
        self.prior.terms.clear();
        self.prior.parts.clear();
        describe(&mut self.prior);
        self.prior.terms.sort_unstable_by_key(|term| term.0);
    }

    /// Takes the terms' products.
    pub(super) fn multiply(&mut self, response: &mut Response<'_>) {
        let Self {
            prior: SlopePrior { terms, parts },
            columns,
            places,
            precision,
            linear,
            products,
            row,
            order,
            ..
        } = self;
        columns.drain(..).for_each(|column| places[column] = ABSENT);
        for part in &*parts {
            if places[part.column] == ABSENT {
                places[part.column] = columns.len();
                columns.push(part.column);
            }
        }
        let (width, count) = (columns.len(), terms.len());
        products.resize(width * width, 0.0);
        for (a, &column) in columns.iter().enumerate() {
            for (b, &other) in columns[..=a].iter().enumerate() {
                let product = response.product(column, other);
                (products[a * width + b], products[b * width + a]) = (product, product);
            }
        }
        precision.resize(count * count, 0.0);
        linear.clear();
        for (a, (_, own)) in terms.iter().enumerate() {
            row.clear();
            row.resize(width, 0.0);
            let own = &parts[own.clone()];
            own.iter().for_each(|part| {
                add_scaled(row, part.weight, &products[places[part.column] * width..])
            });
            linear.push(
                own.iter().map(|part| part.weight * response.with_outcome(part.column)).sum(),
            );
            for (b, (_, other)) in terms[..=a].iter().enumerate() {
                let mut product = 0.0;
                for part in &parts[other.clone()] {
                    product += part.weight * row[places[part.column]];
                }
                (precision[a * count + b], precision[b * count + a]) = (product, product);
            }
            precision[a * count + a] += 1.0;
        }
        order.clear();
        self.factor.clear();
    }

    /// Factorises with the terms that `other` has too before the rest, each in the order of their keys. Any point keeps its
    /// coefficients, and gets its position in the new factor.
    pub(super) fn factorise(
        &mut self,
        other: Option<&SlopePrior>,
        response: &Response<'_>,
        point: Option<&mut Point>,
    ) -> Result<(), Error> {
        let Self {
            prior,
            precision,
            linear,
            order,
            factor,
            mean,
            products: by_term,
            row,
            shared,
            ..
        } = self;
        let count = prior.terms.len();
        let is_shared = |term: &usize| other.is_none_or(|other| other.has(prior.terms[*term].0));
        let wanted =
            || (0..count).filter(is_shared).chain((0..count).filter(|term| !is_shared(term)));
        // The rows up to the first that changes stay as they are.
        let kept = order.iter().zip(wanted()).take_while(|&(&old, new)| old == new).count();
        *shared = (0..count).filter(is_shared).count();
        by_term.resize(count, 0.0);
        point.iter().for_each(|point| {
            order.iter().zip(&point.coefficients).for_each(|(&term, &own)| by_term[term] = own)
        });
        order.truncate(kept);
        order.extend(wanted().skip(kept));
        factor.truncate(kept);
        for (place, &term) in order.iter().enumerate().skip(kept) {
            row.clear();
            row.extend(order[..place].iter().map(|&earlier| precision[term * count + earlier]));
            factor.push(row, precision[term * count + term]).map_err(|_| {
                Error::Failed("the outcome model gave a prior that is not finite".to_owned())
            })?;
        }
        mean.clear();
        mean.extend(order.iter().map(|&term| linear[term]));
        factor.solve_lower(mean);
        mean.extend_from_slice(response.flat().0);
        if let Some(Point { position, coefficients, .. }) = point.filter(|_| kept < count) {
            for (place, &term) in order.iter().enumerate() {
                (position[place], coefficients[place]) =
                    (dot(&precision[term * count..][..count], by_term), by_term[term]);
            }
            factor.solve_lower(&mut position[..count]);
        }
        Ok(())
    }

    /// Works out all that follows from a point's position. Any `scores` are overwritten with those of its rows.
    pub(super) fn evaluate(
        &mut self,
        point: &mut Point,
        response: &mut Response<'_>,
        likelihood: &mut dyn LikelihoodChain,
        scores: Option<&mut [f32]>,
    ) {
        let (Point { position, coefficients, slopes, predictor, .. }, regressors) =
            (&mut *point, &self.problem.regressors);
        coefficients.clone_from(position);
        let (of_terms, flat) = coefficients.split_at_mut(self.order.len());
        self.factor.solve_upper(of_terms);
        slopes.clear();
        slopes.resize(self.columns.len(), 0.0);
        for (&term, coefficient) in self.order.iter().zip(&*of_terms) {
            let parts = &self.prior.parts[self.prior.terms[term].1.clone()];
            parts
                .iter()
                .for_each(|part| slopes[self.places[part.column]] += coefficient * part.weight);
        }
        self.columns
            .iter()
            .zip(&*slopes)
            .for_each(|(&column, slope)| add_scaled(flat, -slope, response.coordinates(column)));
        response.flat().1.solve_upper(flat);
        let columns = || {
            regressors
                .quantized_flat()
                .iter()
                .chain(self.columns.iter().map(|&column| regressors.quantized(column)))
        };
        QuantizedColumn::sum(
            || columns().zip(flat.iter().chain(&*slopes).copied()),
            predictor,
            &mut self.sums,
        );
        let of_flat: f64 = flat
            .iter()
            .enumerate()
            .map(|(place, own)| self.problem.prior_precision(place) * own * own)
            .sum();
        point.penalty = (dot(of_terms, of_terms) + of_flat) / 2.0;
        point.log_density = likelihood.log_density(&point.predictor, scores);
    }

    /// The gradient of the exact log posterior with respect to a point's position. `scores` holds the derivative of
    /// the log-likelihood with respect to each sample's linear predictor.
    pub(super) fn gradient(
        &mut self,
        point: &Point,
        scores: &[f32],
        response: &mut Response<'_>,
        gradient: &mut Vec<f64>,
    ) {
        let (regressors, count) = (&self.problem.regressors, self.order.len());
        gradient.clear();
        gradient.extend(point.coefficients[..count].iter().map(|own| -own));
        let flat = regressors.quantized_flat().iter().zip(&point.coefficients[count..]).enumerate();
        gradient.extend(flat.map(|(place, (column, own))| {
            column.dot(scores) - self.problem.prior_precision(place) * own
        }));
        let (of_terms, of_flat) = gradient.split_at_mut(count);
        response.flat().1.solve_lower(of_flat);
        self.row.clear();
        self.row.extend(self.columns.iter().map(|&column| {
            regressors.quantized(column).dot(scores) - dot(response.coordinates(column), of_flat)
        }));
        for (&term, derivative) in self.order.iter().zip(&mut *of_terms) {
            let parts = &self.prior.parts[self.prior.terms[term].1.clone()];
            *derivative += parts
                .iter()
                .map(|part| part.weight * self.row[self.places[part.column]])
                .sum::<f64>();
        }
        self.factor.solve_lower(of_terms);
    }

    /// `F - Q` at a point. As `Q + log prior` is `|mean|^2 / 2 - |position - mean|^2 / 2`, no sum over the samples is needed.
    pub(super) fn log_weight(&self, point: &Point) -> f64 {
        point.log_posterior() + dot(&point.position, &point.position) / 2.0
            - dot(&point.position, &self.mean)
    }

    /// How far a point is beyond the mean, in the direction of the mean itself.
    pub(super) fn error_in_size(&self, point: &Point) -> f64 {
        let size = self.size();
        dot(&point.position, &self.mean) / size - size
    }

    /// Adds to that error. [`evaluate`](Self::evaluate) must follow.
    pub(super) fn resize(&self, point: &mut Point, change: f64) {
        add_scaled(&mut point.position, change / self.size(), &self.mean);
    }

    fn size(&self) -> f64 {
        dot(&self.mean, &self.mean).sqrt().max(f64::MIN_POSITIVE)
    }

    /// Makes a point the draw.
    pub(super) fn write(&self, point: &Point, Draw { slopes, predictor, .. }: &mut Draw<'_>) {
        let metabolites = self.problem.whole_graph().metabolite_count();
        let first_product = self.problem.regressors.product_column(MetaboliteIndex::new(0)).get();
        slopes.clear();
        slopes.set_direct(point.coefficients[point.coefficients.len() - 1]);
        predictor.copy_from_slice(&point.predictor);
        if self.prior.parts.iter().any(|part| part.through.is_some()) {
            for (&term, coefficient) in self.order.iter().zip(&point.coefficients) {
                let parts = &self.prior.parts[self.prior.terms[term].1.clone()];
                parts.iter().for_each(|part| {
                    part.through.into_iter().for_each(|pathway| {
                        slopes.add_through(pathway, part.column, coefficient * part.weight)
                    })
                });
            }
            return;
        }
        for (&column, &slope) in self.columns.iter().zip(&point.slopes) {
            match column.get().checked_sub(first_product) {
                Some(owner) => slopes.add_interaction(MetaboliteIndex::new(owner), slope),
                None if column.get() < metabolites => slopes.add(column, slope),
                None => slopes.add_diffuse(column, slope),
            }
        }
    }
}
