//! Choosing findings so that few of them are false.

/// The lowest inclusion probability to select at so that the expected share of false findings is
/// at most `rate` (Morris et al. 2008); `None` if nothing can be selected. Ties go in together or
/// not at all.
///
/// ```
/// // 0.01 + 0.1 + 0.2 over three findings is just above 10%.
/// assert_eq!(hdmed_diagnostics::bayesian_fdr_threshold(&[0.8, 0.99, 0.1, 0.9], 0.1), Some(0.9));
/// ```
pub fn bayesian_fdr_threshold(probabilities: &[f64], rate: f64) -> Option<f64> {
    let (mut threshold, mut expected_false, mut selected) = (None, 0.0, 0.0);
    for ties in sorted(probabilities.iter().copied()).chunk_by(|a, b| a == b).rev() {
        expected_false += (1.0 - ties[0]) * ties.len() as f64;
        selected += ties.len() as f64;
        if expected_false <= rate * selected {
            threshold = Some(ties[0]);
        }
    }
    threshold
}

/// Which p-values the Benjamini-Hochberg procedure calls discoveries at this false discovery rate.
pub fn benjamini_hochberg(p_values: &[f64], rate: f64) -> Vec<bool> {
    let step = rate / p_values.len() as f64;
    let ordered = sorted(p_values.iter().copied());
    let cutoff = ordered.iter().enumerate().rfind(|&(rank, &p)| p <= step * (rank + 1) as f64);
    p_values.iter().map(|p| cutoff.is_some_and(|(_, cutoff)| p <= cutoff)).collect()
}

/// The least false discovery rate at which that procedure calls each a discovery, as R's `p.adjust` gives it. Of the `tests`, any
/// that are not listed count as having a p-value of one.
///
/// ```
/// assert_eq!(hdmed_diagnostics::adjusted_p_values(&[0.5, 0.01, 0.0125], 4), [2.0 / 3.0, 0.025, 0.025]);
/// ```
pub fn adjusted_p_values(p_values: &[f64], tests: usize) -> Vec<f64> {
    let mut order = Vec::from_iter(0..p_values.len());
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut adjusted, mut least) = (vec![1.0; order.len()], 1.0_f64);
    for (rank, &test) in order.iter().enumerate().rev() {
        least = least.min(p_values[test] * tests as f64 / (rank + 1) as f64);
        adjusted[test] = least;
    }
    adjusted
}

fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_unstable_by(f64::total_cmp);
    values
}
