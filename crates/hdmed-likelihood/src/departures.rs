//! Tests that the slope of the exposure, and of each probable mediator, is the same throughout.

use hdmed_regression::StudentT;

use crate::assessment::Fitted;

/// For all the tests of one fit together.
const LEVEL: f64 = 0.01;
/// In a large study, a departure matters only if it is this large.
const MATTERS: f64 = 0.15;

/// A change in the slope of one standard deviation.
pub(crate) struct Departure {
    pub(crate) estimate: f64,
    pub(crate) variance: f64,
}

/// Names those with an evident departure, each with its p-value after Bonferroni's correction. `None` if there are none.
pub(crate) fn evident(
    fitted: &Fitted<'_>,
    departures: impl Fn(&[f64]) -> Vec<Departure>,
) -> Option<String> {
    let columns = fitted.exposure_and_mediators();
    let named = columns.iter().filter_map(|(name, values)| {
        let departures = departures(values);
        let notable =
            departures.iter().filter(|own| own.estimate.abs() > MATTERS && own.variance > 0.0);
        let least = notable
            .map(|own| {
                StudentT::new(own.estimate, own.variance.sqrt(), values.len() as f64).p_value()
            })
            .reduce(f64::min)?;
        let chance = least * (departures.len() * columns.len()) as f64;
        (chance < LEVEL).then(|| format!("{name} (p = {:.0e})", chance.max(1e-16)))
    });
    Some(Vec::from_iter(named).join(", ")).filter(|names| !names.is_empty())
}
