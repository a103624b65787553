//! Many people as a few, for averaging a smooth function of their linear predictors.

use hdmed_ising::ChainRng;
use rand::RngExt;
use rand_distr::Gamma;

const BINS: usize = 2048;
/// The bins reach past both ends by this share of the range, so that they serve the later draws too.
const MARGIN: f64 = 0.03;
/// Adding this rounds to a whole number, and leaves that in the lowest bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;

/// Each bin stands at the mean of its people, so the average is wrong by at most an eighth of the
/// function's curvature times the square of a bin's width.
pub(super) struct Bins {
    /// The sum of the weights, and of the weighted predictors.
    sums: Vec<[f64; 2]>,
    /// The first bin's predictor, and the number of bins in a unit.
    grid: [f64; 2],
}

impl Bins {
    pub(super) fn new() -> Self {
        Self { sums: vec![[0.0; 2]; BINS], grid: [f64::NAN; 2] }
    }

    /// Takes two values for each person, a function that makes them that person's predictor, and one that
    /// gives their weight.
    pub(super) fn fill(
        &mut self,
        [first, second]: [&[f64]; 2],
        predictor: impl Fn(f64, f64) -> f64,
        mut weight: impl FnMut(usize) -> f64,
    ) {
        let predictors = || first.iter().zip(second).map(|(&a, &b)| predictor(a, b));
        if !self.try_to_fill(predictors(), &mut weight) {
            let [low, high] = predictors()
                .fold([f64::MAX, f64::MIN], |[low, high], at| [low.min(at), high.max(at)]);
            let margin = MARGIN * (high - low);
            self.grid = [low - margin, (BINS - 1) as f64 / (high - low + 2.0 * margin)];
            self.try_to_fill(predictors(), weight);
        }
    }

    /// Whether everyone had a bin.
    fn try_to_fill(
        &mut self,
        predictors: impl Iterator<Item = f64>,
        mut weight: impl FnMut(usize) -> f64,
    ) -> bool {
        self.sums.fill([0.0; 2]);
        let ([low, scale], sums, mut all) = (self.grid, &mut self.sums[..BINS], 0);
        for (person, at) in predictors.enumerate() {
            let bin = ((at - low) * scale + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits());
            let (sums, weight) = (&mut sums[bin as usize % BINS], weight(person));
            (*sums, all) = ([sums[0] + weight, sums[1] + weight * at], all | bin);
        }
        all < BINS as u64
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
        // The first draw's bins are too few for the second.
        bins.fill([&predictors; 2], |a, _| a / 2.0, |_| 1.0);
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
