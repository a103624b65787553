//! What censored times say with no model, and a fitted model beside that.

use hdmed_study::Study;

use super::{entries, events};
use crate::arms::groups;
use crate::assessment::{Comparison, Fitted};
use crate::quantile::quantile;

const MOST_POINTS: usize = 150;
const MOST_PEOPLE: usize = 1000;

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
pub(crate) fn log_rank_scores(study: &Study) -> Vec<f64> {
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
fn kaplan_meier(study: &Study, weights: &[f64], rows: &[usize], start: f64) -> Vec<[f64; 2]> {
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

/// `hazard` gives a row's fitted cumulative hazard at a time.
pub(crate) fn beside_kaplan_meier(
    Fitted { study, outcome, .. }: &Fitted<'_>,
    hazard: impl Fn(usize, f64) -> f64,
) -> Comparison {
    let (exits, entries) = (study.outcome().as_slice(), entries(study));
    // Before a tenth have entered, one event would rule the curve.
    let start = entries.map_or(0.0, |entries| quantile(entries.iter().copied(), 0.1));
    // The share of those at risk at one time who are expected to last until another.
    let lasting = |people: &[usize], from: f64, to: f64| {
        let at_risk = people.iter().copied().filter(|&row| {
            entries.is_none_or(|entries| (entries[row]..exits[row]).contains(&from))
        });
        let total: f64 = at_risk.clone().map(|row| outcome.weights[row]).sum();
        let before = |row| entries.map_or(0.0, |_| hazard(row, from));
        let lasting: f64 =
            at_risk.map(|row| outcome.weights[row] * (before(row) - hazard(row, to)).exp()).sum();
        if total > 0.0 { lasting / total } else { 1.0 }
    };
    let curve = |(name, rows): (String, Vec<usize>)| {
        let steps = kaplan_meier(study, &outcome.weights, &rows, start);
        let people = Vec::from_iter(rows.iter().copied().step_by(rows.len().div_ceil(MOST_PEOPLE)));
        // Even times keep the fitted curve smooth, and the steps' own keep the observed one true.
        let end = steps.last().map_or(start, |last| last[0]);
        let even = (0..=50).map(|step| start + (end - start) * f64::from(step) / 50.0);
        let own =
            steps.iter().step_by(steps.len().div_ceil(MOST_POINTS).max(1)).map(|step| step[0]);
        let mut shown: Vec<_> = even.chain(own).collect();
        shown.sort_by(f64::total_cmp);
        shown.dedup();
        let (mut last, mut fitted) = (start, 1.0);
        let point = |time: f64| {
            fitted = entries.map_or(1.0, |_| fitted)
                * lasting(&people, std::mem::replace(&mut last, time), time);
            let passed = steps.partition_point(|step| step[0] <= time);
            [time, passed.checked_sub(1).map_or(1.0, |last| steps[last][1]), fitted]
        };
        (name, shown.into_iter().map(point).collect())
    };
    Comparison {
        quantity: "Share without the event".to_owned(),
        method: "Kaplan-Meier".to_owned(),
        curves: groups(study).into_iter().map(curve).collect(),
    }
}
