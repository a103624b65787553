//! The samples, in groups by their exposure.

use hdmed_study::Study;

use crate::density::quantile;

/// The names and the rows of the exposure's two levels, or else of its thirds.
pub(crate) fn groups(study: &Study) -> Vec<(String, Vec<usize>)> {
    let (exposure, values) = (study.exposure(), study.exposure().as_slice());
    let (names, tops) = match exposure.two_levels() {
        Some(levels) => {
            let labels =
                exposure.labels().cloned().unwrap_or(levels.map(|level| level.to_string()));
            (labels.map(|label| format!("{} = {label}", exposure.name())).to_vec(), vec![levels[0]])
        }
        None => (
            ["low", "middling", "high"]
                .map(|word| format!("{} is {word}", exposure.name()))
                .to_vec(),
            [0.333, 0.666].map(|share| quantile(values.iter().copied(), share)).to_vec(),
        ),
    };
    let mut groups: Vec<_> = names.into_iter().map(|name| (name, Vec::new())).collect();
    for (row, value) in values.iter().enumerate() {
        groups[tops.iter().filter(|&top| value > top).count()].1.push(row);
    }
    groups.retain(|(_, rows)| !rows.is_empty());
    groups
}

/// The name of a group in which all of `events` are zero.
pub(crate) fn without_events(study: &Study, events: &[f64]) -> Option<String> {
    let is_empty = |(_, rows): &(String, Vec<usize>)| rows.iter().all(|&row| events[row] == 0.0);
    groups(study).into_iter().find(is_empty).map(|(name, _)| name)
}
