//! Columns in a quarter of the memory. A sum of long ones takes as long as reading them does.

use crate::exponential::ROUNDER;
use crate::vector::{by_lane, largest_distance};

/// The sums of so many rows stay in a core's own cache. With fewer, memory is not read far enough ahead.
const ROWS_AT_A_TIME: usize = 32_768;

/// A column that is stored as `i16` times one scale factor.
#[derive(Clone, Debug)]
pub struct QuantizedColumn {
    step: f64,
    steps: Vec<i16>,
}

impl QuantizedColumn {
    /// Rounds finite values.
    pub fn new(values: &[f64]) -> Self {
        let step = largest_distance(values, 0.0) / f64::from(i16::MAX);
        let inverse = step.recip().min(f64::MAX);
        Self {
            step,
            steps: values
                .iter()
                .map(|value| (value * inverse + ROUNDER).to_bits() as i16)
                .collect(),
        }
    }

    /// Its inner product with as many values. Each term has single precision.
    pub fn dot(&self, values: &[f32]) -> f64 {
        self.step * sum_of_products([&self.steps], values)
    }

    /// Its inner product with another, under as many weights. Each term has single precision.
    pub fn weighted_dot(&self, other: &Self, weights: &[f32]) -> f64 {
        self.step * other.step * sum_of_products([&self.steps, &other.steps], weights)
    }

    /// Overwrites `target` with the sum of each column times its factor, in single precision. `room` is working memory.
    ///
    /// # Panics
    /// If a column is shorter than `target`.
    pub fn sum<'a, I: Iterator<Item = (&'a Self, f64)>>(
        columns: impl Fn() -> I,
        target: &mut [f64],
        room: &mut Vec<f32>,
    ) {
        room.resize(target.len().min(ROWS_AT_A_TIME), 0.0);
        for (first, rows) in (0..).step_by(ROWS_AT_A_TIME).zip(target.chunks_mut(ROWS_AT_A_TIME)) {
            let sums = &mut room[..rows.len()];
            let mut terms =
                columns().map(|(own, factor)| (&own.steps[first..], (factor * own.step) as f32));
            while let Some(next) = terms.next() {
                let [b, c, d] = [(); 3].map(|()| terms.next().unwrap_or((next.0, 0.0)));
                add_four(sums, [next, b, c, d]);
            }
            empty_into(sums, rows);
        }
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn add_four(sums: &mut [f32], columns: [(&[i16], f32); 4]) {
    let ([a, b, c, d], length) = (columns, sums.len());
    let (first, second, third, fourth) =
        (&a.0[..length], &b.0[..length], &c.0[..length], &d.0[..length]);
    for row in 0..length {
        sums[row] += (a.1 * f32::from(first[row]) + b.1 * f32::from(second[row]))
            + (c.1 * f32::from(third[row]) + d.1 * f32::from(fourth[row]));
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn sum_of_products<const N: usize>(columns: [&[i16]; N], values: &[f32]) -> f64 {
    const LANES: usize = 32;
    /// A longer sum in single precision would lose digits.
    const ROWS: usize = 64 * LANES;
    let mut total = 0.0;
    for (first, values) in (0..).step_by(ROWS).zip(values.chunks(ROWS)) {
        let columns = columns.map(|steps| steps[first..][..values.len()].as_chunks::<LANES>());
        let ((blocks, rest), mut sums) = (values.as_chunks::<LANES>(), [0.0; LANES]);
        for (block, values) in blocks.iter().enumerate() {
            let mut terms = *values;
            for (steps, _) in columns {
                let steps = &steps[block];
                (0..LANES).for_each(|lane| terms[lane] *= f32::from(steps[lane]));
            }
            (0..LANES).for_each(|lane| sums[lane] += terms[lane]);
        }
        let mut sums = by_lane(sums);
        for (lane, &value) in rest.iter().enumerate() {
            sums[lane] += columns.iter().fold(value, |term, steps| term * f32::from(steps.1[lane]));
        }
        for half in [16, 8, 4, 2, 1] {
            (0..half).for_each(|lane| sums[lane] += sums[lane + half]);
        }
        total += f64::from(sums[0]);
    }
    total
}

#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn empty_into(sums: &mut [f32], target: &mut [f64]) {
    target.iter_mut().zip(sums).for_each(|(target, sum)| *target = std::mem::take(sum).into());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_weighted_product_keeps_six_digits() {
        // Whole numbers up to the largest step are stored exactly. Terms that are alike are all rounded one way in a long sum.
        let column =
            |rate: usize| Vec::from_iter((0..300_001).map(|row| (32_767 - row % rate) as f64));
        let ([a, b], weights) = ([7, 11].map(column), column(3));
        let singles = Vec::from_iter(weights.iter().map(|&own| own as f32));
        let found = QuantizedColumn::new(&a).weighted_dot(&QuantizedColumn::new(&b), &singles);
        assert!((found / crate::weighted_dot(&weights, &a, &b) - 1.0).abs() < 1e-6, "{found}");
    }

    #[test]
    fn a_sum_is_right_to_half_a_step_of_each_column() {
        const ROWS: usize = 2 * ROWS_AT_A_TIME + 808;
        let column = |size: usize| {
            Vec::from_iter((0..ROWS).map(|row| size as f64 * ((size * row) as f64).sin()))
        };
        let (columns, factors) =
            (Vec::from_iter((0..6).map(column)), [3.0, -1.0, 0.5, 0.25, 2.0, -0.1]);
        let rounded = Vec::from_iter(columns.iter().map(|own| QuantizedColumn::new(own)));
        let mut found = vec![1.0; ROWS];
        QuantizedColumn::sum(|| rounded.iter().zip(factors), &mut found, &mut Vec::new());
        let squares = crate::dot(&columns[3], &columns[3]);
        assert!(
            (rounded[3].dot(&Vec::from_iter(columns[3].iter().map(|&own| own as f32))) / squares
                - 1.0)
                .abs()
                < 1e-4
        );
        let most: f64 = (0..6).map(|size| factors[size].abs() * size as f64 / 65_534.0).sum();
        for (row, found) in found.into_iter().enumerate() {
            let exact: f64 =
                columns.iter().zip(factors).map(|(own, factor)| factor * own[row]).sum();
            assert!((found - exact).abs() < most, "row {row}");
        }
    }
}
