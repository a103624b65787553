//! A normal regression whose gaps are each either below a detection limit or lost at random, fitted by EM.
//!
//! With the fitted mean `mu`, the residual standard deviation `s`, the limit `c` and the rate `r` of random losses,
//!
//! ```text
//! B = Phi((c - mu) / s),    P(below the limit | gap) = B / (B + r (1 - B))
//! ```

use hdmed_regression::{Cholesky, dot, weighted_dot};
use statrs::distribution::{Continuous, ContinuousCDF, Normal};
use std::sync::LazyLock;

/// On each coefficient but the first. It bounds the fill where one arm has no value at all.
const RIDGE: f64 = 0.01;
/// EM stops when a step moves the fit by this share of its standard error.
const TOLERANCE: f64 = 0.05;
const LONGEST_EXTRAPOLATION: f64 = 8.0;
/// Values are standardised, so these bound the residual standard deviation only in a degenerate fit.
const SD_BOUNDS: [f64; 2] = [0.02, 5.0];

/// The standard normal distribution is tabulated out to here, at so many points to a unit.
const FURTHEST: f64 = 8.0;
const POINTS: f64 = 256.0;

/// Its distribution function and its density, by interpolation, as EM asks for them many millions of times.
fn standard_normal(z: f64) -> [f64; 2] {
    static TABLE: LazyLock<Vec<[f64; 2]>> = LazyLock::new(|| {
        let grid = (0..(2.0 * FURTHEST * POINTS) as usize + 2)
            .map(|point| point as f64 / POINTS - FURTHEST);
        grid.map(|z| [Normal::standard().cdf(z), Normal::standard().pdf(z)]).collect()
    });
    let place = (z + FURTHEST) * POINTS;
    let point = place as usize;
    let (left, right) = (TABLE[point], TABLE[point + 1]);
    [0, 1].map(|part| left[part] + (place - point as f64) * (right[part] - left[part]))
}

/// What is known of why a value is missing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cause {
    Unknown,
    /// The file says so.
    BelowLimit,
    /// The sample lacks the whole platform.
    NotMeasured,
}

/// One missing value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gap {
    pub(super) row: usize,
    pub(super) cause: Cause,
    pub(super) limit: f64,
}

/// The parameters.
#[derive(Clone, Debug)]
pub(super) struct Estimate {
    pub(super) coefficients: Vec<f64>,
    pub(super) sd: f64,
    pub(super) loss_rate: f64,
}

/// The distribution of a missing value, given that it is missing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fill {
    pub(super) mean: f64,
    pub(super) variance: f64,
    /// The probability that it is below the limit.
    pub(super) below: f64,
}

impl Estimate {
    /// Coordinates that are free of bounds, and whose standard errors are all about one over the root of the sample size.
    fn coordinates(&self) -> impl Iterator<Item = f64> {
        [self.sd.ln(), 2.0 * self.loss_rate.sqrt()]
            .into_iter()
            .chain(self.coefficients.iter().copied())
    }

    fn distance(&self, other: &Self) -> f64 {
        self.coordinates()
            .zip(other.coordinates())
            .map(|(a, b)| (a - b).powi(2))
            .sum::<f64>()
            .sqrt()
    }

    /// Where two steps of EM from here are heading, by SQUAREM (Varadhan and Roland, 2008).
    fn extrapolated(&self, first: &Self, second: &Self) -> Self {
        let path = self.coordinates().zip(first.coordinates()).zip(second.coordinates());
        let path =
            Vec::from_iter(path.map(|((start, first), second)| {
                (start, first - start, second - 2.0 * first + start)
            }));
        let bend = path.iter().map(|own| own.2.powi(2)).sum::<f64>().sqrt();
        let length = (self.distance(first) / bend.max(1e-12)).clamp(1.0, LONGEST_EXTRAPOLATION);
        let mut end = Vec::from_iter(
            path.iter()
                .map(|(start, step, bend)| start + 2.0 * length * step + length * length * bend),
        );
        Self {
            coefficients: end.split_off(2),
            sd: end[0].exp().clamp(SD_BOUNDS[0], SD_BOUNDS[1]),
            loss_rate: (end[1] / 2.0).powi(2).clamp(1e-6, 0.99),
        }
    }

    /// The mixture of the two truncated normals, where the regression's mean is `mean`.
    fn fill(&self, gap: Gap, mean: f64) -> Fill {
        let rate = match gap.cause {
            Cause::Unknown => self.loss_rate,
            Cause::BelowLimit => 0.0,
            Cause::NotMeasured => 1.0,
        };
        let z = ((gap.limit - mean) / self.sd).clamp(-FURTHEST, FURTHEST);
        let [below, density] = standard_normal(z);
        let missing = below + rate * (1.0 - below);
        // The standardised value has the mean -shift, and the mean square 1 - z shift.
        let shift = (1.0 - rate) * density / missing;
        Fill {
            mean: mean - self.sd * shift,
            variance: self.sd.powi(2) * (1.0 - z * shift - shift * shift).max(0.0),
            below: below / missing,
        }
    }
}

/// Some columns, with the factor of their weighted products. The first is the intercept.
pub(super) struct Predictors {
    pub(super) columns: Vec<Vec<f64>>,
    pub(super) weights: Vec<f64>,
    factor: Cholesky,
}

impl Predictors {
    pub(super) fn new(columns: impl IntoIterator<Item = Vec<f64>>, weights: Vec<f64>) -> Self {
        Self { columns: Vec::new(), weights, factor: Cholesky::with_capacity(0) }.extended(columns)
    }

    /// These, followed by some more.
    pub(super) fn extended(&self, more: impl IntoIterator<Item = Vec<f64>>) -> Self {
        let (mut columns, weights, mut factor) =
            (self.columns.clone(), self.weights.clone(), self.factor.clone());
        for column in more {
            let product = |other: &Vec<f64>| weighted_dot(&weights, &column, other);
            let mut above = Vec::from_iter(columns.iter().map(product));
            let ridge = if columns.is_empty() { 1e-9 } else { RIDGE + 1e-6 * product(&column) };
            factor
                .push(&mut above, product(&column) + ridge)
                .expect("the ridge keeps finite columns apart");
            columns.push(column);
        }
        Self { columns, weights, factor }
    }

    /// The coefficients of a complete column.
    pub(super) fn least_squares(&self, values: &[f64]) -> Vec<f64> {
        let mut solved = Vec::from_iter(
            self.columns.iter().map(|column| weighted_dot(&self.weights, column, values)),
        );
        self.factor.solve_lower(&mut solved);
        self.factor.solve_upper(&mut solved);
        solved
    }

    /// Runs at most so many rounds of EM from `estimate`, whose coefficients are padded with zeros, and returns each gap's fill.
    /// `values` are zero at the gaps.
    pub(super) fn fit(
        &self,
        values: &[f64],
        gaps: &[Gap],
        estimate: &mut Estimate,
        most_rounds: usize,
    ) -> Vec<Fill> {
        estimate.coefficients.resize(self.columns.len(), 0.0);
        let em = Em::new(self, values, gaps);
        for round in 1..=most_rounds {
            let first = em.step(estimate);
            if round == most_rounds || estimate.distance(&first) * em.total.sqrt() < TOLERANCE {
                *estimate = first;
                break;
            }
            *estimate = em.step(&estimate.extrapolated(&first, &em.step(&first)));
        }
        em.fills(estimate).collect()
    }
}

/// What the steps of one fit share.
struct Em<'a> {
    predictors: &'a Predictors,
    gaps: &'a [Gap],
    /// The predictors' rows at the gaps, one after another.
    at_gaps: Vec<f64>,
    /// The weighted products of the observed values with the predictors, and with themselves.
    products: Vec<f64>,
    squares: f64,
    /// The weight of all the rows, and of the gaps.
    total: f64,
    in_gaps: f64,
}

impl<'a> Em<'a> {
    fn new(predictors: &'a Predictors, values: &[f64], gaps: &'a [Gap]) -> Self {
        let Predictors { columns, weights, .. } = predictors;
        Self {
            predictors,
            gaps,
            at_gaps: gaps
                .iter()
                .flat_map(|gap| columns.iter().map(|column| column[gap.row]))
                .collect(),
            products: columns.iter().map(|column| weighted_dot(weights, column, values)).collect(),
            squares: weighted_dot(weights, values, values),
            total: weights.iter().sum(),
            in_gaps: gaps.iter().map(|gap| weights[gap.row]).sum(),
        }
    }

    fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.at_gaps.chunks_exact(self.products.len())
    }

    fn fills(&self, estimate: &Estimate) -> impl Iterator<Item = Fill> {
        let mean = |row: &[f64]| {
            row.iter().zip(&estimate.coefficients).map(|(entry, own)| entry * own).sum()
        };
        self.gaps.iter().zip(self.rows()).map(move |(&gap, row)| estimate.fill(gap, mean(row)))
    }

    fn step(&self, estimate: &Estimate) -> Estimate {
        let Predictors { weights, factor, .. } = self.predictors;
        let (mut solved, mut squares, mut lost) = (self.products.clone(), self.squares, 0.0);
        for ((gap, fill), row) in self.gaps.iter().zip(self.fills(estimate)).zip(self.rows()) {
            let weight = weights[gap.row];
            solved.iter_mut().zip(row).for_each(|(sum, entry)| *sum += weight * fill.mean * entry);
            squares += weight * (fill.mean.powi(2) + fill.variance);
            lost += weight * (1.0 - fill.below) * f64::from(gap.cause == Cause::Unknown);
        }
        factor.solve_lower(&mut solved);
        let freedom = (self.total - solved.len() as f64).max(self.in_gaps + 2.0);
        let sd = ((squares - dot(&solved, &solved)).max(0.0) / freedom)
            .sqrt()
            .clamp(SD_BOUNDS[0], SD_BOUNDS[1]);
        factor.solve_upper(&mut solved);
        Estimate {
            coefficients: solved,
            sd,
            loss_rate: lost / (self.total - self.in_gaps + lost).max(1e-9),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fill_has_the_moments_that_integration_gives() {
        let estimate = Estimate { coefficients: Vec::new(), sd: 2.0, loss_rate: 0.1 };
        for (cause, rate) in
            [(Cause::Unknown, 0.1), (Cause::BelowLimit, 0.0), (Cause::NotMeasured, 1.0)]
        {
            let grid = (-200_000..200_000).map(|step| (f64::from(step) + 0.5) / 1e4);
            let density =
                |y: f64| (-(y - 1.0).powi(2) / 8.0).exp() * if y < -1.0 { 1.0 } else { rate };
            let mean = |of: &dyn Fn(f64) -> f64| {
                grid.clone().map(|y| of(y) * density(y)).sum::<f64>()
                    / grid.clone().map(density).sum::<f64>()
            };
            let fill = estimate.fill(Gap { row: 0, cause, limit: -1.0 }, 1.0);
            let exact =
                [mean(&|y| y), mean(&|y| (y - fill.mean).powi(2)), mean(&|y| f64::from(y < -1.0))];
            for (found, exact) in [fill.mean, fill.variance, fill.below].into_iter().zip(exact) {
                assert!((found - exact).abs() < 1e-4, "{cause:?}: {found} against {exact}");
            }
        }
    }
}
