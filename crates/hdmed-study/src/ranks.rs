//! Ranks, with ties, and the median.

/// Twice each value's rank from zero, with equal values at their mean rank.
pub fn doubled_ranks(values: &[f64]) -> Vec<usize> {
    let mut ranked: Vec<_> = values.iter().copied().zip(0..).collect();
    ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (mut ranks, mut first) = (vec![0; values.len()], 0);
    for tied in ranked.chunk_by(|a, b| a.0 == b.0) {
        tied.iter().for_each(|&(_, row)| ranks[row] = 2 * first + tied.len() - 1);
        first += tied.len();
    }
    ranks
}

/// Of the values that are not NaN; NaN if there are none.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values.into_iter().filter(|value| !value.is_nan()));
    let count = values.len();
    if count == 0 {
        return f64::NAN;
    }
    let (below, &mut middle, _) = values.select_nth_unstable_by(count / 2, f64::total_cmp);
    let lower = below.iter().copied().reduce(f64::max).filter(|_| count % 2 == 0);
    lower.map_or(middle, |lower| lower.midpoint(middle))
}
