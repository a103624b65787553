//! Long sums of log-likelihoods in single precision, which halves both the arithmetic and the memory read.

use crate::exponential::TERMS;
use crate::vector::Aligned;

const BLOCK: usize = 256;

/// The values in single precision, with zeros after them to make whole blocks.
#[derive(Clone, Debug, Default)]
pub struct SingleColumn(Vec<[f32; BLOCK]>);

impl FromIterator<f64> for SingleColumn {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut singles = Vec::from_iter(values.into_iter().map(|value| value as f32));
        singles.resize(singles.len().next_multiple_of(BLOCK), 0.0);
        Self(singles.as_chunks().0.to_vec())
    }
}

impl SingleColumn {
    /// One row's value.
    pub fn get(&self, row: usize) -> f32 {
        self.0[row / BLOCK][row % BLOCK]
    }

    /// Every row's value, and then the zeros.
    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut f32> {
        self.0.as_flattened_mut().iter_mut()
    }
}

/// The weighted sum of the rows' log-likelihoods. `term` takes a row's predictor and its values in the columns, gives its
/// log-likelihood and then its score, and must be inlined. Any `scores` are overwritten with the weighted scores.
///
/// # Panics
/// If a column is shorter than the predictor.
#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub fn sum_of_terms<const N: usize>(
    predictor: &[f64],
    (columns, weights): (&[SingleColumn; N], &SingleColumn),
    mut scores: Option<&mut [f32]>,
    term: impl Fn(f32, [f32; N]) -> [f32; 3],
) -> f64 {
    let (Aligned(sums), Aligned(terms)) = (&mut Aligned([0.0; BLOCK]), &mut Aligned([0.0; BLOCK]));
    for (place, block) in predictor.chunks(BLOCK).enumerate() {
        let columns: [_; N] = std::array::from_fn(|column| &columns[column].0[place]);
        // The last block is filled up only to a whole vector.
        let (weights, rows) = (&weights.0[place], block.len().next_multiple_of(16).min(BLOCK));
        // A loop that also held doubles would take only half as many at once.
        terms.iter_mut().zip(block).for_each(|(term, &at)| *term = at as f32);
        let mut values = [0.0; N];
        if let Some(scores) = &mut scores {
            let Aligned(own) = &mut Aligned([0.0; BLOCK]);
            for row in 0..rows {
                (0..N).for_each(|column| values[column] = columns[column][row]);
                let [value, score, _] = term(terms[row], values);
                (terms[row], own[row]) = (weights[row] * value, weights[row] * score);
            }
            scores[place * BLOCK..][..block.len()].copy_from_slice(&own[..block.len()]);
        } else {
            for row in 0..rows {
                (0..N).for_each(|column| values[column] = columns[column][row]);
                terms[row] = weights[row] * term(terms[row], values)[0];
            }
        }
        sums.iter_mut().zip(&terms[..block.len()]).for_each(|(sum, &term)| *sum += f64::from(term));
    }
    crate::dot(sums, &[1.0; BLOCK])
}

/// For the log-odds `x`: the logarithm of the probability, the probability, and one less it.
#[inline(always)]
pub fn logistic(x: f32) -> [f32; 3] {
    let small = exp(-x.abs());
    let likelier = (1.0 + small).recip();
    let (chance, rest) =
        if x > 0.0 { (likelier, small * likelier) } else { (small * likelier, likelier) };
    [(x - x.abs()) / 2.0 - ln_1p(small), chance, rest]
}

/// The logarithm of a finite value that is at least one.
#[inline(always)]
pub fn ln(x: f32) -> f32 {
    const MANTISSA: u32 = (1 << 23) - 1;
    let doublings = (x.to_bits() >> 23) as i32 - 127;
    let mantissa = f32::from_bits(x.to_bits() & MANTISSA | 1_f32.to_bits());
    doublings as f32 * std::f32::consts::LN_2 + ln_1p(mantissa - 1.0)
}

/// The exponential. Values beyond -87 and 88 are taken as those.
#[inline(always)]
pub fn exp(x: f32) -> f32 {
    exp_less(x, 0.0)
}

/// Likewise less one, which keeps its digits near zero.
#[inline(always)]
pub fn exp_m1(x: f32) -> f32 {
    exp_less(x, 1.0)
}

/// The logarithm of one more than a value from zero to one.
#[inline(always)]
fn ln_1p(x: f32) -> f32 {
    // That is twice the inverse hyperbolic tangent of this, which is at most a third.
    let ratio = x / (2.0 + x);
    let (square, term) = (ratio * ratio, |order: f32| 2.0 / order);
    let fourth = square * square;
    let even = ((term(13.0) * fourth + term(9.0)) * fourth + term(5.0)) * fourth;
    let odd = (term(11.0) * fourth + term(7.0)) * fourth + term(3.0);
    ratio * (2.0 + (even + square * odd))
}

#[inline(always)]
fn exp_less(x: f32, less: f32) -> f32 {
    /// Both are as for double precision.
    const ROUNDER: f32 = (3_u32 << 22) as f32;
    const LN_2: [f32; 2] = [355.0 / 512.0, -2.121_944_4e-4];
    let x = x.clamp(-87.0, 88.0);
    let rounded = x * std::f32::consts::LOG2_E + ROUNDER;
    let doublings = rounded - ROUNDER;
    let rest = x - doublings * LN_2[0] - doublings * LN_2[1];
    let (square, term) = (rest * rest, |order: usize| TERMS[12 - order] as f32);
    let odd = ((term(7) * square + term(5)) * square + term(3)) * square + term(1);
    let even = (term(6) * square + term(4)) * square + term(2);
    let power = f32::from_bits(rounded.to_bits().wrapping_add(127) << 23);
    (power - less) + power * (odd * rest + even * square)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_agrees(
        rough: fn(f32) -> f32,
        exact: fn(f64) -> f64,
        points: impl Iterator<Item = f32>,
    ) {
        for point in points {
            assert!((f64::from(rough(point)) / exact(point.into()) - 1.0).abs() < 3e-7, "{point}");
        }
    }

    #[test]
    fn the_functions_agree_to_single_precision() {
        let steps = |first: i16, last: i16| (first..=last).map(|step| f32::from(step) / 128.0);
        assert_agrees(exp, f64::exp, steps(-87 * 128, 88 * 128));
        assert_agrees(exp_m1, f64::exp_m1, steps(-3000, 600).map(|log| -log.exp()));
        assert_agrees(ln_1p, f64::ln_1p, steps(-80 * 128, 0).map(f32::exp));
        assert_agrees(ln, f64::ln, steps(1, 80 * 128).map(f32::exp));
    }

    #[test]
    fn a_sum_has_every_row_and_its_weight() {
        let rows = Vec::from_iter((1..=1000).map(f64::from));
        let column = SingleColumn::from_iter(rows.iter().copied());
        let (columns, mut scores) = ([column.clone()], vec![0.0; 1000]);
        let term = |a: f32, [b]: [f32; 1]| [3.0 * a - b, -a, 0.0];
        for scores in [None, Some(&mut scores[..])] {
            assert_eq!(
                sum_of_terms(&rows, (&columns, &column), scores, term),
                1000.0 * 1001.0 * 2001.0 / 3.0
            );
        }
        assert!(scores.iter().zip(rows).all(|(&score, row)| f64::from(score) == -row * row));
    }
}
