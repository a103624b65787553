//! Binned g-computation: a histogram of the linear predictors replaces the people in the average of a smooth function.

use hdmed_ising::ChainRng;
use rand::RngExt;
use rand_distr::Gamma;

const BINS: usize = 1024;
/// A person's place within a bin is rounded to one of so many.
const STEPS: u64 = 1024;
const PEOPLE_AT_A_TIME: usize = 256;
/// The bins reach past both ends by this share of the range, so that they serve the later draws too.
const MARGIN: f64 = 0.03;
/// Adding this rounds to a whole number, and leaves that in the lowest bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;

/// Counterfactual linear predictors: `own[i] + offset - multiple * exposure[i]`.
#[derive(Clone, Copy)]
pub(super) struct Predictors<'a> {
    pub(super) own: &'a [f64],
    pub(super) offset: f64,
    pub(super) exposure: &'a [f64],
    pub(super) multiple: f64,
}

impl Predictors<'_> {
    #[inline(always)]
    fn from(self, first: usize) -> impl Iterator<Item = f64> {
        let people = self.own[first..].iter().zip(&self.exposure[first..]);
        people.map(move |(own, exposure)| own + self.offset - self.multiple * exposure)
    }
}

/// Each bin stands at the mean of its people, so the average is wrong by at most an eighth of the
/// function's curvature times the square of a bin's width.
pub(super) struct Bins {
    /// The sum of the weights, and of the weighted steps into the bin.
    sums: [[f64; 2]; BINS],
    /// The lowest predictor, and the number of steps in a unit.
    grid: [f64; 2],
}

impl Bins {
    pub(super) fn new() -> Self {
        Self { sums: [[0.0; 2]; BINS], grid: [f64::NAN; 2] }
    }

    pub(super) fn count(&mut self, predictors: Predictors<'_>) {
        // One whole number holds both sums, for up to 2^27 people.
        const ONE: u64 = 1 << 37;
        let sums = self.tally(predictors, |sum: &mut u64, _, steps| *sum += ONE + steps);
        self.sums = sums.map(|sum| [(sum / ONE) as f64, (sum % ONE) as f64]);
    }

    /// The same, with a function that gives each person's weight.
    pub(super) fn weigh(
        &mut self,
        predictors: Predictors<'_>,
        mut weight: impl FnMut(usize) -> f64,
    ) {
        self.sums = self.tally(predictors, |sums: &mut [f64; 2], person, steps| {
            let weight = weight(person);
            *sums = [sums[0] + weight, sums[1] + weight * steps as f64];
        });
    }

    /// `add` takes a bin's sum, a person in it, and their steps into it. The grid moves if anyone is off it.
    fn tally<T: Copy + Default>(
        &mut self,
        predictors: Predictors<'_>,
        mut add: impl FnMut(&mut T, usize, u64),
    ) -> [T; BINS] {
        if let (sums, true) = try_to_tally(predictors, self.grid, &mut add) {
            return sums;
        }
        let [low, high] = predictors
            .from(0)
            .fold([f64::MAX, f64::MIN], |[low, high], at| [low.min(at), high.max(at)]);
        let margin = (MARGIN * (high - low)).max(1e-6);
        self.grid = [low - margin, (BINS as u64 * STEPS) as f64 / (high - low + 2.0 * margin)];
        try_to_tally(predictors, self.grid, &mut add).0
    }

    /// Each bin's predictor and weight. With `resample`, the weights must be counts, and each becomes the
    /// sum of so many exponential weights.
    pub(super) fn people(
        &self,
        resample: bool,
        rng: &mut ChainRng,
    ) -> impl Iterator<Item = (f64, f64)> {
        let ([low, scale], bins) = (self.grid, (0..).step_by(STEPS as usize).zip(&self.sums));
        bins.filter(|(_, sums)| sums[0] > 0.0).map(move |(first, &[weight, sum])| {
            let drawn =
                Gamma::new(weight, 1.0).ok().filter(|_| resample).map(|gamma| rng.sample(gamma));
            (low + (f64::from(first) + sum / weight) / scale, drawn.unwrap_or(weight))
        })
    }
}

/// The sums, and whether everyone had a bin.
#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn try_to_tally<T: Copy + Default>(
    predictors: Predictors<'_>,
    grid: [f64; 2],
    add: &mut impl FnMut(&mut T, usize, u64),
) -> ([T; BINS], bool) {
    let ([low, scale], mut sums, mut all) = (grid, [T::default(); BINS], 0);
    // Finding the places first leaves the loop that cannot be vectorised little to do.
    let (mut bins, mut steps) = ([0; PEOPLE_AT_A_TIME], [0; PEOPLE_AT_A_TIME]);
    for first in (0..predictors.own.len()).step_by(PEOPLE_AT_A_TIME) {
        for ((bin, steps), at) in bins.iter_mut().zip(&mut steps).zip(predictors.from(first)) {
            let place = ((at - low) * scale + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits());
            (*bin, *steps, all) = ((place / STEPS) as u16, place % STEPS, all | place);
        }
        for ((person, &bin), &steps) in (first..predictors.own.len()).zip(&bins).zip(&steps) {
            add(&mut sums[usize::from(bin) % BINS], person, steps);
        }
    }
    (sums, all < BINS as u64 * STEPS)
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    fn times(factor: f64, own: &[f64]) -> Predictors<'_> {
        Predictors { own, offset: 0.0, exposure: own, multiple: 1.0 - factor }
    }

    #[test]
    fn they_keep_the_mean_risk_and_its_bootstrap_variance() {
        let (rng, count, repeats) = (&mut ChainRng::seed_from_u64(1), 10_000, 4000);
        let predictors = Vec::from_iter((0..count).map(|_| rng.random_range(-9.0..6.0)));
        let risk = |at: f64| 1.0 / (1.0 + (-at).exp());
        let (mean, sd) =
            hdmed_regression::mean_and_sd(&Vec::from_iter(predictors.iter().map(|&at| risk(at))));
        let mut bins = Bins::new();
        // The first draw's bins are too few for the second.
        bins.count(times(0.5, &predictors));
        bins.count(times(1.0, &predictors));
        let mut average = |resample| {
            let sums = bins.people(resample, rng).fold([0.0; 2], |sums, (at, weight)| {
                [sums[0] + weight * risk(at), sums[1] + weight]
            });
            sums[0] / sums[1]
        };
        assert!((average(false) - mean).abs() < 0.1 * (15.0 / 1023_f64).powi(2) / 8.0);
        let spread =
            hdmed_regression::mean_and_sd(&Vec::from_iter((0..repeats).map(|_| average(true)))).1;
        assert!(
            (spread * (count as f64).sqrt() / sd - 1.0).abs() < 4.5 / f64::from(2 * repeats).sqrt()
        );
    }

    #[test]
    fn weights_give_a_weighted_mean_even_if_all_are_alike() {
        let mut bins = Bins::new();
        for (predictors, mean) in [([4.0; 3], 4.0), ([-3.0, 3.0, 3.001], 2.0005)] {
            bins.weigh(times(1.0, &predictors), |person| person as f64 + 1.0);
            let rng = &mut ChainRng::seed_from_u64(1);
            let sum: f64 = bins.people(false, rng).map(|(at, weight)| at * weight).sum();
            assert!((sum / 6.0 - mean).abs() < 1e-5, "{sum}");
        }
    }
}
