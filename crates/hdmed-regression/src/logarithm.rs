//! Many logarithms at once, with no branch, so that vector instructions can take them.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

use crate::dot;

const BLOCK: usize = 256;

/// The sum of `weight * ln(value)`, to a relative error of 1e-15 in each term. The values must be finite, and no less than
/// `f64::MIN_POSITIVE`.
#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub fn weighted_sum_of_logs(weights: &[f64], values: &[f64]) -> f64 {
    let (mut logs, mut sum) = ([0.0; BLOCK], 0.0);
    for (weights, values) in weights.chunks(BLOCK).zip(values.chunks(BLOCK)) {
        logs.iter_mut().zip(values).for_each(|(log, &value)| *log = ln(value));
        sum += dot(weights, &logs[..values.len()]);
    }
    sum
}

/// With `value = m 2^e` and `m` within a factor of `sqrt(2)` of one, `ln m = 2 atanh((m - 1) / (m + 1))`.
#[inline(always)]
fn ln(value: f64) -> f64 {
    let doublings = (value.to_bits() as i64 - FRAC_1_SQRT_2.to_bits() as i64) >> 52;
    let mantissa = f64::from_bits((value.to_bits() as i64 - (doublings << 52)) as u64);
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let square = ratio * ratio;
    let series = (0..10).rev().fold(0.0, |sum, term| sum * square + 2.0 / f64::from(2 * term + 1));
    f64::from(doublings as i32) * LN_2 + ratio * series
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_standard_library() {
        let values = Vec::from_iter((-70_000..=70_000).map(|step| (f64::from(step) / 100.0).exp()));
        for &value in &values {
            assert!((ln(value) - value.ln()).abs() <= 1e-15 * value.ln().abs(), "{value}");
        }
        let weights = Vec::from_iter((0..1000).map(f64::from));
        let plain: f64 =
            weights.iter().zip(&values).map(|(weight, value)| weight * value.ln()).sum();
        assert!((weighted_sum_of_logs(&weights, &values[..1000]) / plain - 1.0).abs() < 1e-13);
    }
}
