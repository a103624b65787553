//! What censored times say with no model.

/// Each distinct time of these rows in order, with its rows and the hazard there.
fn hazards(
    times: &[f64],
    events: &[f64],
    weights: &[f64],
    mut rows: Vec<usize>,
) -> Vec<(Vec<usize>, f64)> {
    rows.sort_by(|&a, &b| times[b].total_cmp(&times[a]));
    let mut at_risk = 0.0;
    let hazard = |tied: &[usize]| {
        at_risk += tied.iter().map(|&row| weights[row]).sum::<f64>();
        (tied.to_vec(), tied.iter().map(|&row| weights[row] * events[row]).sum::<f64>() / at_risk)
    };
    let mut hazards: Vec<_> = rows.chunk_by(|&a, &b| times[a] == times[b]).map(hazard).collect();
    hazards.reverse();
    hazards
}

/// The Nelson-Aalen cumulative hazard at each time, less its event: high for those who lasted.
pub(super) fn log_rank_scores(times: &[f64], events: &[f64]) -> Vec<f64> {
    let (mut scores, mut total) = (vec![0.0; times.len()], 0.0);
    for (rows, hazard) in
        hazards(times, events, &vec![1.0; times.len()], (0..times.len()).collect())
    {
        total += hazard;
        rows.into_iter().for_each(|row| scores[row] = total - events[row]);
    }
    scores
}

/// Each distinct time of these rows, with the Kaplan-Meier share that outlasts it.
pub(super) fn kaplan_meier(
    times: &[f64],
    events: &[f64],
    weights: &[f64],
    rows: &[usize],
) -> Vec<[f64; 2]> {
    let mut share = 1.0;
    let step = |(rows, hazard): (Vec<usize>, f64)| {
        share *= 1.0 - hazard;
        [times[rows[0]], share]
    };
    hazards(times, events, weights, rows.to_vec()).into_iter().map(step).collect()
}
