//! Many exponentials at once, with no branch, so that vector instructions can take them.

use std::f64::consts::LOG2_E;

/// The logarithm of two in two parts, the first with trailing zeros so that its multiples are exact.
const LN_2: [f64; 2] = [6.931_471_803_691_238e-1, 1.908_214_929_270_587_7e-10];
/// Adding this rounds to a whole number, and leaves that in the lowest bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;
/// The series' terms, from the highest.
const TERMS: [f64; 13] = {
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

/// The same in single precision, which is quicker. Values beyond -87 and 88 are taken as those.
#[doc(hidden)]
pub fn exponentiate_roughly(values: &mut [f64]) {
    roughly(values, 0.0);
}

/// Likewise for each exponential less one, which keeps its seven digits near zero.
#[doc(hidden)]
pub fn exponentiate_roughly_less_one(values: &mut [f64]) {
    roughly(values, 1.0);
}

#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn roughly(values: &mut [f64], less: f32) {
    const ROUNDER: f32 = (3_u32 << 22) as f32;
    /// As for double precision.
    const LN_2: [f32; 2] = [355.0 / 512.0, -2.121_944_4e-4];
    // A loop that also held doubles would take only half as many at once.
    let mut room = [0.0; 512];
    for values in values.chunks_mut(room.len()) {
        let singles = &mut room[..values.len()];
        singles.iter_mut().zip(&*values).for_each(|(single, &value)| *single = value as f32);
        for single in &mut *singles {
            let x = single.clamp(-87.0, 88.0);
            let rounded = x * std::f32::consts::LOG2_E + ROUNDER;
            let doublings = rounded - ROUNDER;
            let rest = x - doublings * LN_2[0] - doublings * LN_2[1];
            let (square, term) = (rest * rest, |order: usize| TERMS[12 - order] as f32);
            let odd = ((term(7) * square + term(5)) * square + term(3)) * square + term(1);
            let even = (term(6) * square + term(4)) * square + term(2);
            let power = f32::from_bits(rounded.to_bits().wrapping_add(127) << 23);
            *single = (power - less) + power * (odd * rest + even * square);
        }
        values.iter_mut().zip(singles).for_each(|(value, single)| *value = f64::from(*single));
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_rough_one_agrees_to_single_precision() {
        let points = Vec::from_iter((-87 * 128..=88 * 128).map(|step| f64::from(step) / 128.0));
        let mut found = points.clone();
        super::exponentiate_roughly(&mut found);
        for (point, found) in points.into_iter().zip(found) {
            assert!((found / point.exp() - 1.0).abs() < 3e-7, "{point}");
        }
    }

    #[test]
    fn less_one_it_keeps_its_digits_near_zero() {
        let points =
            Vec::from_iter((-3000..=600).map(|step| -(f64::from(step) / 128.0).exp() as f32));
        let mut found = Vec::from_iter(points.iter().copied().map(f64::from));
        super::exponentiate_roughly_less_one(&mut found);
        for (point, found) in points.into_iter().zip(found) {
            assert!((found / f64::from(point).exp_m1() - 1.0).abs() < 3e-7, "{point}");
        }
    }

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
