//! What censored times say with no model.

use hdmed_study::Study;

use super::{entries, events};

/// Each distinct time of these rows in order, with the hazard there among those who have entered.
fn hazards(study: &Study, weights: &[f64], mut rows: Vec<usize>) -> Vec<[f64; 2]> {
    let (times, events, entries) =
        (study.outcome().as_slice(), events(study), entries(study).unwrap_or_default());
    let mut entrants = if entries.is_empty() { Vec::new() } else { rows.clone() };
    entrants.sort_by(|&a, &b| entries[a].total_cmp(&entries[b]));
    rows.sort_by(|&a, &b| times[b].total_cmp(&times[a]));
    let mut at_risk = 0.0;
    let hazard = |tied: &[usize]| {
        let (time, ended) =
            (times[tied[0]], tied.iter().map(|&row| weights[row] * events[row]).sum::<f64>());
        at_risk += tied.iter().map(|&row| weights[row]).sum::<f64>();
        while let Some(row) = entrants.pop_if(|row| entries[*row] >= time) {
            at_risk -= weights[row];
        }
        [time, ended / at_risk.max(ended).max(f64::MIN_POSITIVE)]
    };
    let mut hazards: Vec<_> = rows.chunk_by(|&a, &b| times[a] == times[b]).map(hazard).collect();
    hazards.reverse();
    hazards
}

/// The Nelson-Aalen cumulative hazard over each time at risk, less its event: high for those who lasted.
pub(super) fn log_rank_scores(study: &Study) -> Vec<f64> {
    let (times, mut total) = (study.outcome().as_slice(), 0.0);
    let mut steps = hazards(study, &vec![1.0; times.len()], (0..times.len()).collect());
    for step in &mut steps {
        total += step[1];
        step[1] = total;
    }
    let by = |time: f64| {
        steps
            .partition_point(|step| step[0] <= time)
            .checked_sub(1)
            .map_or(0.0, |last| steps[last][1])
    };
    let score = |row: usize| {
        by(times[row]) - entries(study).map_or(0.0, |entries| by(entries[row])) - events(study)[row]
    };
    (0..times.len()).map(score).collect()
}

/// Each distinct time of these rows after `start`, with the Kaplan-Meier share of those then free of the event that outlasts it.
pub(super) fn kaplan_meier(
    study: &Study,
    weights: &[f64],
    rows: &[usize],
    start: f64,
) -> Vec<[f64; 2]> {
    let mut share = 1.0;
    let step = |[time, hazard]: [f64; 2]| {
        share *= 1.0 - hazard;
        [time, share]
    };
    hazards(study, weights, rows.to_vec())
        .into_iter()
        .filter(|step| step[0] >= start)
        .map(step)
        .collect()
}
