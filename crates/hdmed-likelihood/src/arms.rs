//! The samples, in groups by their exposure.

use hdmed_study::FEWEST_NAMED;
use hdmed_study::{Audience, Notes, Study, UsedIn, WarningKind};

use crate::quantile::quantile;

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
    for (name, rows) in &mut groups {
        if rows.len() < FEWEST_NAMED {
            *name =
                format!("{} = {}", exposure.name(), Audience::Anyone.category(&name, rows.len()));
        }
    }
    groups
}

/// The name of a group in which all of `events` are zero.
pub(crate) fn without_events(study: &Study, events: &[f64]) -> Option<String> {
    let is_empty = |(_, rows): &(String, Vec<usize>)| rows.iter().all(|&row| events[row] == 0.0);
    groups(study).into_iter().find(is_empty).map(|(name, _)| name)
}

/// Warns if the rarer of a binary outcome's two values has under five samples for each coefficient.
pub(crate) fn warn_of_few_events(study: &Study, events: &[f64], notes: &mut Notes) {
    let count = events.iter().filter(|&&event| event == 1.0).count();
    let covariates =
        study.covariates().iter().filter(|own| own.used_in != UsedIn::ExposureModel).count();
    let (rarer, coefficients) = (count.min(events.len() - count), covariates + 2);
    if rarer < 5 * coefficients {
        let sets = if covariates > 10 {
            ", and give any matched sets as such (`matched_set`), not as covariates"
        } else {
            ""
        };
        let message = format!(
            "The rarer value of {} is in only {rarer} samples, for {coefficients} coefficients and the metabolites'. Odds ratios are then \
             too far from 1, or owe much to the priors. Adjust for fewer covariates{sets}.",
            study.outcome().name()
        );
        notes.warn(WarningKind::FewEvents, message);
    }
}
