//! Whether a log hazard ratio changes with time, by the score test of Grambsch and Therneau (1994) on the ranks of the times.

use hdmed_regression::mean_and_sd;
use hdmed_study::{Notes, WarningKind};

use super::risk_sets::{RiskSets, Sums};
use crate::assessment::Fitted;
use crate::departures::{Departure, evident};

pub(super) fn warn_if_not(fitted: &Fitted<'_>, sets: &RiskSets, sums: &Sums, notes: &mut Notes) {
    if let Some(names) = evident(fitted, |values| vec![trend(sets, sums, values)]) {
        let message = format!(
            "The hazards are not proportional for {names}. Each hazard ratio is then an average over the follow-up, and the risks and \
             the restricted mean survival may be off; compare the curves in the report. Check the findings with a shorter follow-up, \
             or with the event by a fixed time as a binary outcome."
        );
        notes.warn(WarningKind::PoorFit, message);
    }
}

/// The change in the log hazard ratio of one standard deviation, from the first event to the last.
fn trend(sets: &RiskSets, sums: &Sums, values: &[f64]) -> Departure {
    let (centre, sd) = mean_and_sd(values);
    let standard = |row: usize| (values[row] - centre) / sd;
    let [total, first, second] = [0, 1, 2].map(|power| {
        sets.total_at_risk(&Vec::from_iter(
            sums.risks.iter().enumerate().map(|(row, risk)| risk * standard(row).powi(power)),
        ))
    });
    let mut cases = Vec::from_iter(sets.cases.iter().map(|&row| row as usize));
    let time = |row: usize| sets.times[sets.exits[row] as usize];
    cases.sort_by(|&a, &b| time(a).total_cmp(&time(b)));
    // For each event: its rank, its Schoenfeld residual, and that one's variance.
    let mut events = Vec::new();
    for tied in cases.chunk_by(|&a, &b| time(a) == time(b)) {
        let rank = (events.len() as f64 + tied.len() as f64 / 2.0) / cases.len() as f64;
        events.extend(tied.iter().map(|&row| {
            let (place, weight) = (sets.exits[row] as usize, sets.events[row]);
            let mean = first[place] / total[place];
            [
                rank,
                weight * (standard(row) - mean),
                weight * (second[place] / total[place] - mean * mean),
            ]
        }));
    }
    let sum = |of: &dyn Fn(&[f64; 3]) -> f64| events.iter().map(of).sum::<f64>();
    let middle = sum(&|[rank, _, variance]| rank * variance) / sum(&|[.., variance]| *variance);
    let information = sum(&|[rank, _, variance]| (rank - middle).powi(2) * variance);
    Departure {
        estimate: sum(&|[rank, residual, _]| (rank - middle) * residual) / information,
        variance: information.recip(),
    }
}
