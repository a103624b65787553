//! Sample quantiles.

/// The value that this share of the others are below.
pub(crate) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values = Vec::from_iter(values);
    let rank = (share * values.len() as f64) as usize;
    if rank >= values.len() {
        f64::NAN
    } else {
        *values.select_nth_unstable_by(rank, f64::total_cmp).1
    }
}
