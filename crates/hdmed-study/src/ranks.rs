//! Ranks, with ties.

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
