//! Many people as a few, for averaging a smooth function of their linear predictors.

use hdmed_ising::ChainRng;
use rand::RngExt;
use rand_distr::Gamma;

const BINS: usize = 2048;
/// The range is found for so many people side by side.
const BLOCK: usize = 64;
/// Adding this rounds to a whole number, and leaves that in the lowest bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;

/// Each bin stands at the mean of its people, so the average is wrong by at most an eighth of the
/// function's curvature times the square of a bin's width.
pub(super) struct Bins {
    /// The sum of the weights, and of the weighted predictors.
    sums: Vec<[f64; 2]>,
}

impl Bins {
    pub(super) fn new() -> Self {
        Self { sums: vec![[0.0; 2]; BINS] }
    }

    /// Takes two values for each person, a function that makes them that person's predictor, and one that
    /// gives their weight.
    pub(super) fn fill(
        &mut self,
        [first, second]: [&[f64]; 2],
        predictor: impl Fn(f64, f64) -> f64,
        mut weight: impl FnMut(usize) -> f64,
    ) {
        let blocks = || first.chunks(BLOCK).zip(second.chunks(BLOCK));
        let (mut lows, mut highs) = ([f64::MAX; BLOCK], [f64::MIN; BLOCK]);
        for (first, second) in blocks() {
            for ((low, high), (&a, &b)) in
                lows.iter_mut().zip(&mut highs).zip(first.iter().zip(second))
            {
                let at = predictor(a, b);
                (*low, *high) =
                    (if at < *low { at } else { *low }, if at > *high { at } else { *high });
            }
        }
        let low = lows.into_iter().fold(f64::MAX, f64::min);
        let scale = (BINS - 1) as f64 / (highs.into_iter().fold(f64::MIN, f64::max) - low);
        self.sums.fill([0.0; 2]);
        let sums = &mut self.sums[..BINS];
        for (person, (&a, &b)) in first.iter().zip(second).enumerate() {
            let (at, weight) = (predictor(a, b), weight(person));
            let sums = &mut sums[((at - low) * scale + ROUNDER).to_bits() as usize % BINS];
            *sums = [sums[0] + weight, sums[1] + weight * at];
        }
    }

    /// Each bin's predictor and weight. With `resample`, the weights must be counts, and each becomes the
    /// sum of so many exponential weights.
    pub(super) fn people(
        &self,
        resample: bool,
        rng: &mut ChainRng,
    ) -> impl Iterator<Item = (f64, f64)> {
        self.sums.iter().filter(|sums| sums[0] > 0.0).map(move |&[weight, sum]| {
            let drawn =
                Gamma::new(weight, 1.0).ok().filter(|_| resample).map(|gamma| rng.sample(gamma));
            (sum / weight, drawn.unwrap_or(weight))
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn they_keep_the_mean_risk_and_its_bootstrap_variance() {
        let (rng, count, repeats) = (&mut ChainRng::seed_from_u64(1), 10_000, 4000);
        let predictors = Vec::from_iter((0..count).map(|_| rng.random_range(-9.0..6.0)));
        let risk = |at: f64| 1.0 / (1.0 + (-at).exp());
        let (mean, sd) =
            hdmed_regression::mean_and_sd(&Vec::from_iter(predictors.iter().map(|&at| risk(at))));
        let mut bins = Bins::new();
        bins.fill([&predictors; 2], f64::midpoint, |_| 1.0);
        let mut average = |resample| {
            let sums = bins.people(resample, rng).fold([0.0; 2], |sums, (at, weight)| {
                [sums[0] + weight * risk(at), sums[1] + weight]
            });
            sums[0] / sums[1]
        };
        assert!((average(false) - mean).abs() < 0.1 * (15.0 / 2047_f64).powi(2) / 8.0);
        let spread =
            hdmed_regression::mean_and_sd(&Vec::from_iter((0..repeats).map(|_| average(true)))).1;
        assert!(
            (spread * (count as f64).sqrt() / sd - 1.0).abs() < 4.5 / f64::from(2 * repeats).sqrt()
        );
    }
}
