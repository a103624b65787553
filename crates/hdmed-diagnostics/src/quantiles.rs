//! Exact quantiles, as R's default (type 7), with little or no sorting.

const BINS: usize = 2048;
/// The bins span so many standard deviations; the two at the ends take the rest.
const SPAN: f64 = 8.0;
/// Adding this rounds to a whole number, and leaves that in the lowest bits.
const ROUNDER: f64 = (1_u64 << 52) as f64;

/// Interpolates between the order statistics that `at` gives by rank.
pub(crate) fn quantile(count: usize, probability: f64, at: impl Fn(usize) -> f64) -> f64 {
    let place = probability * (count - 1) as f64;
    let (low, high) = (at(place.floor() as usize), at(place.ceil() as usize));
    if low == high { low } else { (1.0 - place.fract()) * low + place.fract() * high }
}

/// Of the draws together with `zeros` zeros. They are counted into bins, and only the bins that hold
/// a wanted rank are sorted. The mean and the standard deviation change only the speed.
pub(crate) fn quantiles<const N: usize>(
    draws: &[f64],
    zeros: usize,
    probabilities: [f64; N],
    [mean, sd]: [f64; 2],
) -> [f64; N] {
    let (count, scale) = (draws.len() + zeros, BINS as f64 / (SPAN * sd));
    let negatives =
        if zeros > 0 { draws.iter().filter(|&&draw| draw < 0.0).count() } else { draws.len() };
    let among_draws = |rank: usize| {
        if rank < negatives {
            Some(rank)
        } else {
            rank.checked_sub(zeros).filter(|&rank| rank >= negatives)
        }
    };
    if draws.len() < BINS / 8 || !(mean.is_finite() && scale.is_normal()) {
        let mut sorted = draws.to_vec();
        sorted.sort_unstable_by(f64::total_cmp);
        return probabilities.map(|wanted| {
            quantile(count, wanted, |rank| among_draws(rank).map_or(0.0, |rank| sorted[rank]))
        });
    }
    let bin = |draw: f64| {
        let place = ((draw - mean) * scale + (BINS / 2) as f64).clamp(0.0, (BINS - 1) as f64);
        (place + ROUNDER).to_bits() as u16
    };
    let (bins, mut ends): (Vec<_>, _) =
        (draws.iter().map(|&draw| bin(draw)).collect(), [0_usize; BINS]);
    bins.iter().for_each(|&bin| ends[usize::from(bin)] += 1);
    (1..BINS).for_each(|bin| ends[bin] += ends[bin - 1]);

    let (bin_of_rank, mut is_wanted) =
        (|rank| ends.partition_point(|&end| end <= rank), [false; BINS]);
    let places = probabilities.map(|wanted| wanted * (count - 1) as f64);
    let ranks = places
        .into_iter()
        .flat_map(|place| [place.floor(), place.ceil()])
        .filter_map(|rank| among_draws(rank as usize));
    ranks.for_each(|rank| is_wanted[bin_of_rank(rank)] = true);
    let mut kept: Vec<_> = draws
        .iter()
        .zip(&bins)
        .filter(|&(_, &bin)| is_wanted[usize::from(bin)])
        .map(|(&draw, _)| draw)
        .collect();
    kept.sort_unstable_by(f64::total_cmp);
    let at = |rank: usize| {
        let own = bin_of_rank(rank);
        kept[kept.partition_point(|&draw| usize::from(bin(draw)) <= own) - (ends[own] - rank)]
    };
    probabilities.map(|wanted| quantile(count, wanted, |rank| among_draws(rank).map_or(0.0, at)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Estimate;

    #[test]
    fn they_are_those_of_the_sorted_draws() {
        let shapes: [fn(f64) -> f64; 5] =
            [|x| x, |x| x.powi(-3), f64::round, |x| -x.abs() - 1e-300, |x| 1e200 * x];
        for (shape, (count, zeros)) in shapes.into_iter().flat_map(|shape| {
            [(5000, 0), (3001, 700), (600, 9000), (7, 3)].map(|size| (shape, size))
        }) {
            let draws = Vec::from_iter((1..=count).map(|draw| shape(3.0 * f64::from(draw).sin())));
            let mut sorted = [draws.clone(), vec![0.0; zeros]].concat();
            sorted.sort_by(f64::total_cmp);
            let Estimate { lower, median, upper, .. } =
                Estimate::with_zeros(&draws, zeros, 0.75).unwrap();
            assert_eq!(
                [lower, median, upper],
                [0.125, 0.5, 0.875]
                    .map(|wanted| quantile(sorted.len(), wanted, |rank| sorted[rank]))
            );
        }
    }
}
