//! Many exponentials at once, with no branch, so that vector instructions can take them.

use std::f64::consts::LOG2_E;

/// The logarithm of two in two parts, the first with trailing zeros so that its multiples are exact.
const LN_2: [f64; 2] = [6.931_471_803_691_238e-1, 1.908_214_929_270_587_7e-10];
/// Adding this rounds to a whole number, and leaves that in the lowest bits.
pub(crate) const ROUNDER: f64 = (3_u64 << 51) as f64;
/// The series' terms, from the highest.
pub(crate) const TERMS: [f64; 13] = {
    let (mut terms, mut order) = ([1.0; 13], 1);
    while order < 13 {
        terms[12 - order] = terms[13 - order] / order as f64;
        order += 1;
    }
    terms
};

/// Replaces each value by its exponential, to a relative error of 1e-15. Values beyond -708 and 709
/// are taken as those.
#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub fn exponentiate(values: &mut [f64]) {
    for value in values {
        let x = value.clamp(-708.0, 709.0);
        let rounded = x * LOG2_E + ROUNDER;
        let doublings = rounded - ROUNDER;
        let rest = x - doublings * LN_2[0] - doublings * LN_2[1];
        // The odd and the even terms need not wait for each other.
        let (square, mut even, mut odd) = (rest * rest, TERMS[0], TERMS[1]);
        for pair in 1..6 {
            (even, odd) = (even * square + TERMS[2 * pair], odd * square + TERMS[2 * pair + 1]);
        }
        let series = TERMS[12] + (odd * rest + even * square);
        *value = series * f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_agrees_with_the_standard_library() {
        let points = Vec::from_iter((-70_800..=70_900).map(|step| f64::from(step) / 100.0));
        let mut found = [&points[..], &[f64::NAN]].concat();
        super::exponentiate(&mut found);
        assert!(found.pop().unwrap().is_nan());
        for (point, found) in points.into_iter().zip(found) {
            assert!((found / point.exp() - 1.0).abs() < 1e-15, "{point}");
        }
    }
}
