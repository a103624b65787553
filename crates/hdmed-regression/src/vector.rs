//! The dense loops.

const LANES: usize = 16;

/// A vector that straddles two lines of the cache costs two accesses.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub(crate) struct Aligned<T>(pub(crate) T);

/// The inner product of two slices, over the length of the shorter.
#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    if length < LANES { short_dot(a, b) } else { long_dot(&a[..length], &b[..length]) }
}

#[inline]
fn short_dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b)
}

/// Separate running sums let the compiler use vector instructions without reordering additions.
/// The order is the same for every instruction set, and so is the result.
#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn long_dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    total(sums) + short_dot(a_rest, b_rest)
}

/// Appends each column's inner product with `values`. Four go in one pass.
///
/// # Panics
/// If a column is shorter than `values`.
#[multiversion::multiversion(targets("x86_64+avx2"))]
pub fn push_dots<'a>(
    values: &[f64],
    columns: impl Iterator<Item = &'a [f64]>,
    products: &mut Vec<f64>,
) {
    let (mut waiting, mut count) = ([&[][..]; 4], 0);
    for column in columns {
        (waiting[count], count) = (column, (count + 1) % 4);
        if count == 0 {
            products.extend(four_dots(values, waiting));
        }
    }
    products.extend(waiting[..count].iter().map(|column| dot(values, column)));
}

#[inline(always)]
fn four_dots(values: &[f64], columns: [&[f64]; 4]) -> [f64; 4] {
    let (blocks, rest) = values.as_chunks::<4>();
    let [a, b, c, d] = columns;
    let heads = [a.as_chunks().0, b.as_chunks().0, c.as_chunks().0, d.as_chunks().0];
    let (sums, mut dots) = (by_lane(products_by_lane(heads, blocks)), [0.0; 4]);
    for column in 0..4 {
        dots[column] =
            total_of_four(sums[column]) + short_dot(rest, &columns[column][4 * blocks.len()..]);
    }
    dots
}

/// Each row's products with `values`, summed lane by lane.
#[inline(always)]
pub(crate) fn products_by_lane(
    [a, b, c, d]: [&[[f64; 4]]; 4],
    values: &[[f64; 4]],
) -> [[f64; 4]; 4] {
    let (mut sums, length) = ([[0.0; 4]; 4], values.len());
    let rows = [&a[..length], &b[..length], &c[..length], &d[..length]];
    for place in 0..length {
        for row in 0..4 {
            for lane in 0..4 {
                sums[row][lane] += rows[row][place][lane] * values[place][lane];
            }
        }
    }
    sums
}

/// The sum of the products of three slices, over the length of the shortest.
#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub fn weighted_dot(weights: &[f64], a: &[f64], b: &[f64]) -> f64 {
    let length = weights.len().min(a.len()).min(b.len());
    let [weights, a, b] = [weights, a, b].map(|values| values[..length].as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for ((weights, a), b) in weights.0.iter().zip(a.0).zip(b.0) {
        for lane in 0..LANES {
            sums[lane] += weights[lane] * a[lane] * b[lane];
        }
    }
    total(sums)
        + weights.1.iter().zip(a.1).zip(b.1).map(|((weight, a), b)| weight * a * b).sum::<f64>()
}

/// An optimisation barrier between a loop's per-lane sums and their reduction. If the compiler sees the reduction, it
/// vectorises the loop to suit it, with two-lane vectors or a shuffle for each term.
#[inline(always)]
pub(crate) fn by_lane<T>(sums: T) -> T {
    std::hint::black_box(sums)
}

/// Halving keeps the final additions independent too.
#[inline(always)]
fn total(sums: [f64; LANES]) -> f64 {
    let mut four = [0.0; 4];
    for lane in 0..4 {
        four[lane] = (sums[lane] + sums[lane + 8]) + (sums[lane + 4] + sums[lane + 12]);
    }
    total_of_four(by_lane(four))
}

#[inline(always)]
pub(crate) fn total_of_four([a, b, c, d]: [f64; 4]) -> f64 {
    (a + c) + (b + d)
}

/// Adds `factor` times `source` to `target`, over the length of the shorter.
#[inline]
pub fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    if target.len() < 4 * LANES {
        short_add(target, factor, source)
    } else {
        long_add(target, factor, source)
    }
}

#[inline(always)]
fn short_add(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn long_add(target: &mut [f64], factor: f64, source: &[f64]) {
    short_add(target, factor, source);
}

/// Adds each column times its factor. Four go in one pass, so that their reads from memory overlap.
///
/// # Panics
/// If a column is shorter than `target`.
pub fn add_columns<'a>(target: &mut [f64], columns: impl IntoIterator<Item = (&'a [f64], f64)>) {
    let (mut waiting, mut count) = ([(&[][..], 0.0); 4], 0);
    for column in columns {
        (waiting[count], count) = (column, (count + 1) % 4);
        if count == 0 {
            add_four(target, waiting);
        }
    }
    if count > 0 {
        let nothing = (waiting[0].0, 0.0);
        waiting[count..].fill(nothing);
        add_four(target, waiting);
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn add_four(target: &mut [f64], columns: [(&[f64], f64); 4]) {
    let [a, b, c, d] = columns;
    let length = target.len();
    let (first, second, third, fourth) =
        (&a.0[..length], &b.0[..length], &c.0[..length], &d.0[..length]);
    for row in 0..length {
        target[row] +=
            (a.1 * first[row] + b.1 * second[row]) + (c.1 * third[row] + d.1 * fourth[row]);
    }
}

/// The mean and the standard deviation (divisor n - 1). Squares are taken after scaling, so
/// very large and very small units are safe.
pub fn mean_and_sd(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = fold_by_lane(values, |sum, value| sum + value).iter().sum::<f64>() / count;
    let scale = largest_distance(values, mean);
    let inverse = scale.recip();
    let squares = fold_by_lane(values, |sum, value| sum + ((value - mean) * inverse).powi(2));
    (mean, scale * (squares.iter().sum::<f64>() / (count - 1.0)).sqrt())
}

/// The largest distance of a value from `centre`, but at least the least normal float.
pub(crate) fn largest_distance(values: &[f64], centre: f64) -> f64 {
    let larger = |largest: f64, own: f64| if own > largest { own } else { largest };
    let lanes = fold_by_lane(values, |largest, value| larger(largest, (value - centre).abs()));
    lanes.into_iter().fold(f64::MIN_POSITIVE, larger)
}

/// Several folds from zero, each of every so many values, which vector instructions can take side by side.
#[inline(always)]
fn fold_by_lane(values: &[f64], step: impl Fn(f64, f64) -> f64) -> [f64; LANES] {
    let ((blocks, rest), mut lanes) = (values.as_chunks::<LANES>(), [0.0; LANES]);
    for block in blocks {
        (0..LANES).for_each(|lane| lanes[lane] = step(lanes[lane], block[lane]));
    }
    let mut lanes = by_lane(lanes);
    lanes.iter_mut().zip(rest).for_each(|(lane, &value)| *lane = step(*lane, value));
    lanes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_taken_together_are_those_taken_one_by_one() {
        let column =
            |seed: usize| Vec::from_iter((0..23).map(|row| ((seed * 23 + row) as f64).sin()));
        let (columns, mut products) = (Vec::from_iter((1..12).map(column)), Vec::new());
        push_dots(&column(0), columns.iter().map(Vec::as_slice), &mut products);
        assert_eq!(products.len(), columns.len());
        for (found, own) in products.into_iter().zip(columns) {
            assert!((found - short_dot(&column(0), &own)).abs() < 1e-13);
        }
    }
}
