//! What is left of the metabolites once the exposure and the covariates are fitted.
//!
//! Their covariance decides how the errors in the exposure's effects go together. It is held as a
//! square root, one vector for each column, so that a joint draw costs one inner product for each
//! metabolite that it involves, and nothing has an entry for every pair unless that is the smaller.

use hdmed_graph::MetaboliteIndex;
use hdmed_ising::ChainRng;
use hdmed_regression::{StudentT, add_columns, add_scaled, dot};
use hdmed_study::Adjustment;
use ndarray::linalg::general_mat_mul;
use ndarray::{Array2, s};
use rand::RngExt;
use rand_distr::{ChiSquared, StandardNormal};

use super::columns::ColumnSet;

/// With more samples than this for each metabolite, a triangular factor is worth computing.
const TALL: usize = 4;

#[derive(Debug)]
pub(crate) struct Residuals {
    root: Root,
    /// The exposure's effect on each column, by least squares.
    estimates: Vec<f64>,
    /// The norm of the exposure's residual on the covariates; one under a design. For a column whose vector in the
    /// root is `r`, the estimate's standard error is `|r| / (exposure_length * sqrt(freedom))`.
    exposure_length: f64,
    freedom: f64,
}

/// A square root `R` of the residuals' cross-product matrix: `R'R = E'E`, where `E` has a column for each metabolite
/// or composite. Under a design, `R'R` is the wanted covariance matrix times the degrees of freedom.
#[derive(Debug)]
enum Root {
    /// The columns themselves, less their coordinates. The samples are listed in an order that
    /// their values decide, so that the order of a table's rows changes no draw.
    Samples { order: Vec<usize>, adjustment: Adjustment, coordinates: Vec<Vec<f64>> },
    /// One vector for each column, of at most this length: as a rule, the rows of a Cholesky factor.
    Vectors(Vec<Vec<f64>>, usize),
}

/// A vector in the space of the root.
#[derive(Debug)]
pub(crate) struct Direction {
    values: Vec<f64>,
    coordinates: Vec<f64>,
}

impl Residuals {
    pub(super) fn new(adjustment: Adjustment, columns: ColumnSet<'_>) -> Self {
        let (projection, exposure) = (adjustment.projection(), adjustment.exposure());
        let coordinates: Vec<_> =
            columns.iter().map(|values| projection.coordinates(values)).collect();
        let (last, freedom) = (adjustment.width() - 1, adjustment.degrees_of_freedom() as f64);
        let exposure_length = projection.coordinates(exposure)[last];
        let estimates =
            coordinates.iter().map(|coordinates| coordinates[last] / exposure_length).collect();
        let root = if exposure.len() > TALL * coordinates.len() {
            let gram =
                gram(&Vec::from_iter(columns.iter()), |a, b| dot(&coordinates[a], &coordinates[b]));
            Root::Vectors(factor(&gram, exposure.len()), coordinates.len())
        } else {
            let mut order: Vec<_> = (0..exposure.len()).collect();
            order.sort_by(|&a, &b| {
                let mut verdicts = columns.iter().map(|values| values[a].total_cmp(&values[b]));
                verdicts.find(|verdict| verdict.is_ne()).unwrap_or(a.cmp(&b))
            });
            Root::Samples { order, adjustment, coordinates }
        };
        Self { root, estimates, exposure_length, freedom }
    }

    /// For regressions under a design, whose residuals and errors no longer go together. Each has a vector,
    /// whose products times `factor` are the covariances wanted, which are worth `freedom` samples.
    pub(super) fn of_design(
        estimates: Vec<f64>,
        mut vectors: Vec<Vec<f64>>,
        factor: f64,
        freedom: f64,
    ) -> Self {
        let scale = (factor * freedom).sqrt();
        vectors.iter_mut().flatten().for_each(|value| *value *= scale);
        let (count, length) = (vectors.len(), vectors[0].len());
        let root = if length > TALL * count {
            let gram = gram(&Vec::from_iter(vectors.iter().map(Vec::as_slice)), |_, _| 0.0);
            Root::Vectors(self::factor(&gram, 1), count)
        } else {
            Root::Vectors(vectors, length)
        };
        Self { root, estimates, exposure_length: 1.0, freedom }
    }

    /// Takes in a composite, which is the next of `columns`.
    pub(super) fn push(&mut self, columns: ColumnSet<'_>, weights: &[f64]) {
        let (values, sum) = (
            columns.get(MetaboliteIndex::new(self.estimates.len())),
            self.combine(columns, weights),
        );
        self.estimates.push(dot(weights, &self.estimates));
        match &mut self.root {
            Root::Samples { adjustment, coordinates, .. } => {
                coordinates.push(adjustment.projection().coordinates(values))
            }
            Root::Vectors(vectors, _) => vectors.push(sum.values),
        }
    }

    fn parts<'a>(&'a self, columns: ColumnSet<'a>, site: MetaboliteIndex) -> [&'a [f64]; 2] {
        match &self.root {
            Root::Samples { coordinates, .. } => [columns.get(site), &coordinates[site]],
            Root::Vectors(vectors, _) => [&vectors[site], &[]],
        }
    }

    pub(crate) fn origin(&self) -> Direction {
        let (length, width) = match &self.root {
            Root::Samples { order, adjustment, .. } => (order.len(), adjustment.width()),
            Root::Vectors(_, length) => (*length, 0),
        };
        Direction { values: vec![0.0; length], coordinates: vec![0.0; width] }
    }

    /// The residual of a weighted sum of the metabolites.
    pub(super) fn combine(&self, columns: ColumnSet<'_>, weights: &[f64]) -> Direction {
        let mut sum = self.origin();
        self.add(columns, (0..).map(MetaboliteIndex::new).zip(weights.iter().copied()), &mut sum);
        sum
    }

    fn add(
        &self,
        columns: ColumnSet<'_>,
        terms: impl Iterator<Item = (MetaboliteIndex, f64)>,
        sum: &mut Direction,
    ) {
        match &self.root {
            Root::Samples { coordinates, .. } => {
                let terms = terms.map(|(site, weight)| {
                    add_scaled(&mut sum.coordinates, weight, &coordinates[site]);
                    (columns.get(site), weight)
                });
                add_columns(&mut sum.values, terms);
            }
            Root::Vectors(vectors, _) => {
                terms.for_each(|(site, weight)| add_scaled(&mut sum.values, weight, &vectors[site]))
            }
        }
    }

    /// The residual variance of a weighted sum of a few columns. `sum` is working memory.
    pub(crate) fn variance(
        &self,
        columns: ColumnSet<'_>,
        terms: impl Iterator<Item = (MetaboliteIndex, f64)>,
        sum: &mut Direction,
    ) -> f64 {
        sum.values.fill(0.0);
        sum.coordinates.fill(0.0);
        self.add(columns, terms, sum);
        (dot(&sum.values, &sum.values) - dot(&sum.coordinates, &sum.coordinates)).max(0.0)
            / self.freedom
    }

    /// The standard error of the exposure's effect on such a sum.
    pub(crate) fn error_of(
        &self,
        columns: ColumnSet<'_>,
        terms: impl Iterator<Item = (MetaboliteIndex, f64)>,
        sum: &mut Direction,
    ) -> f64 {
        self.variance(columns, terms, sum).sqrt() / self.exposure_length
    }

    /// The residual covariance of two sums that [`variance`](Self::variance) has left.
    pub(crate) fn covariance(&self, a: &Direction, b: &Direction) -> f64 {
        (dot(&a.values, &b.values) - dot(&a.coordinates, &b.coordinates)) / self.freedom
    }

    #[inline]
    pub(super) fn along(
        &self,
        columns: ColumnSet<'_>,
        site: MetaboliteIndex,
        direction: &Direction,
    ) -> f64 {
        let [values, coordinates] = self.parts(columns, site);
        dot(values, &direction.values) - dot(coordinates, &direction.coordinates)
    }

    /// The inner product of two columns' residuals.
    pub(crate) fn product(
        &self,
        columns: ColumnSet<'_>,
        a: MetaboliteIndex,
        b: MetaboliteIndex,
    ) -> f64 {
        let [a, b] = [a, b].map(|site| self.parts(columns, site));
        dot(a[0], b[0]) - dot(a[1], b[1])
    }

    pub(crate) fn degrees_of_freedom(&self) -> f64 {
        self.freedom
    }

    #[inline]
    pub(crate) fn least_squares(&self, site: MetaboliteIndex) -> f64 {
        self.estimates[site]
    }

    /// The exposure's effect on a column by least squares, under a flat prior.
    pub(super) fn total_effect(&self, columns: ColumnSet<'_>, site: MetaboliteIndex) -> StudentT {
        let freedom = self.degrees_of_freedom();
        let squares =
            self.product(columns, site, site).max(0.0) * (1.0 + columns.excess_variance(site));
        let sd = (squares / freedom).sqrt();
        StudentT::new(self.least_squares(site), sd / self.exposure_length, freedom)
    }
}

/// On and below the diagonal, the inner products of the columns, less what `fitted` says of each pair. They are summed over blocks
/// of samples that fit in the cache.
fn gram(columns: &[&[f64]], fitted: impl Fn(usize, usize) -> f64) -> Array2<f64> {
    const COLUMNS_AT_A_TIME: usize = 64;
    let count = columns.len();
    let mut gram = Array2::from_shape_fn([count; 2], |(a, b)| -fitted(a, b));
    for first in (0..columns[0].len()).step_by(256) {
        let length = 256.min(columns[0].len() - first);
        let mut block = Vec::with_capacity(count * length);
        columns.iter().for_each(|column| block.extend_from_slice(&column[first..][..length]));
        let block = Array2::from_shape_vec([count, length], block).expect("it has that shape");
        for start in (0..count).step_by(COLUMNS_AT_A_TIME) {
            let end = count.min(start + COLUMNS_AT_A_TIME);
            let [band, earlier] = [start..end, 0..end].map(|sites| block.slice(s![sites, ..]));
            general_mat_mul(
                1.0,
                &band,
                &earlier.t(),
                1.0,
                &mut gram.slice_mut(s![start..end, ..end]),
            );
        }
    }
    gram
}

/// A Cholesky factor, in which a column that the earlier ones determine adds no dimension.
fn factor(gram: &Array2<f64>, samples: usize) -> Vec<Vec<f64>> {
    let mut rows = Vec::<Vec<f64>>::new();
    for (site, products) in gram.rows().into_iter().enumerate() {
        let mut row = Vec::with_capacity(site + 1);
        for (other, earlier) in rows.iter().enumerate() {
            let (left, pivot) = (products[other] - dot(&row, earlier), earlier[other]);
            row.push(if pivot > 0.0 { left / pivot } else { 0.0 });
        }
        let left = products[site] - dot(&row, &row);
        row.push(if left > 1e-9 * samples as f64 { left.sqrt() } else { 0.0 });
        rows.push(row);
    }
    rows
}

/// One joint draw of the errors in the exposure's least-squares effects, from a multivariate t:
/// `R'z / (exposure_length * sqrt(chi2))`. Here `R` is the root of the residuals' cross-products, `z` is standard
/// normal, and `chi2` is chi-squared on the residual degrees of freedom.
pub(crate) struct SharedError<'a> {
    residuals: &'a Residuals,
    columns: ColumnSet<'a>,
    direction: Direction,
    /// Turns a product with the direction into a Student t error of a least-squares effect.
    scale: f64,
}

impl<'a> SharedError<'a> {
    pub(crate) fn new(residuals: &'a Residuals, columns: ColumnSet<'a>) -> Self {
        Self { residuals, columns, direction: residuals.origin(), scale: 0.0 }
    }

    pub(crate) fn redraw(&mut self, rng: &mut ChainRng) {
        let (residuals, Direction { values, coordinates }) = (self.residuals, &mut self.direction);
        if let Root::Samples { order, adjustment, .. } = &residuals.root {
            order.iter().for_each(|&row| values[row] = rng.sample(StandardNormal));
            adjustment.projection().write_coordinates(values, coordinates);
        } else {
            values.fill_with(|| rng.sample(StandardNormal));
        }
        let squares =
            ChiSquared::new(residuals.degrees_of_freedom()).expect("an adjustment leaves some");
        self.scale = (rng.sample(squares).sqrt() * residuals.exposure_length).recip();
    }

    /// A normal draw whose covariance with another column's is their residuals' inner product.
    #[inline]
    pub(crate) fn of(&self, site: MetaboliteIndex) -> f64 {
        self.residuals.along(self.columns, site, &self.direction)
    }

    /// This draw of the exposure's whole effect on a column, unshrunk.
    #[inline]
    pub(crate) fn total_effect(&self, site: MetaboliteIndex) -> f64 {
        self.residuals.least_squares(site) + self.scale * self.of(site)
    }
}
