//! The dense loops.

const LANES: usize = 16;

/// The inner product of two slices, over the length of the shorter.
#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    if length < 2 * LANES { short_dot(a, b) } else { long_dot(&a[..length], &b[..length]) }
}

#[inline]
fn short_dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b)
}

/// Separate running sums let the compiler use vector instructions without reordering additions.
fn long_dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + short_dot(a_rest, b_rest)
}

/// Adds `factor` times `source` to `target`, over the length of the shorter.
#[inline]
pub fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

/// The mean and the standard deviation (divisor n - 1). Squares are taken after scaling, so
/// very large and very small units are safe.
pub fn mean_and_sd(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let scale =
        values.iter().fold(f64::MIN_POSITIVE, |scale, value| scale.max((value - mean).abs()));
    let squares: f64 = values.iter().map(|value| ((value - mean) / scale).powi(2)).sum();
    (mean, scale * (squares / (count - 1.0)).sqrt())
}
