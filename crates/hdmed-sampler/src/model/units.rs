//! Standardising columns, and the way back to the user's units.

use hdmed_regression::mean_and_sd;
use serde::{Deserialize, Serialize};

use crate::{Error, Family, Settings, Variable};

/// The map from a column's own units to the sampler's.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    pub(crate) centre: f64,
    pub(crate) unit: f64,
}

impl Scale {
    /// To mean zero and variance one; `None` if the values differ by no more than rounding.
    pub(crate) fn standard(values: &[f64]) -> Option<Self> {
        let (centre, unit) = mean_and_sd(values);
        (unit > 1e-12 * centre.abs() && values.iter().any(|&value| value != values[0]))
            .then_some(Self { centre, unit })
    }

    pub(crate) fn of(variable: &Variable) -> Result<Self, Error> {
        Self::standard(&variable.values).ok_or_else(|| Error::Constant {
            column: variable.name.clone(),
            value: variable.values[0],
        })
    }

    /// Two levels stay one unit apart, so that the slab speaks of the difference between groups.
    pub(crate) fn of_exposure(exposure: &Variable) -> Result<Self, Error> {
        let scale = Self::of(exposure)?;
        Ok(exposure.two_levels().map_or(scale, |[low, high]| Self { unit: high - low, ..scale }))
    }

    pub(crate) fn apply(&self, value: f64) -> f64 {
        (value - self.centre) / self.unit
    }

    pub(crate) fn apply_all(&self, values: &[f64]) -> Vec<f64> {
        values.iter().map(|&value| self.apply(value)).collect()
    }
}

/// The two exposure values that every effect compares.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Contrast {
    /// The value whose effect is reported (the paper's *x*).
    pub x: f64,
    /// The value that it is compared with (*x\**).
    pub reference: f64,
    /// The comparison in words, such as "arm = surgery against the reference, diet".
    pub description: String,
}

impl Contrast {
    pub(crate) fn new(
        exposure: &Variable,
        scale: Scale,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let (name, chosen) = (&exposure.name, settings.contrast);
        if let Some((x, reference)) = chosen.filter(|_| exposure.labels.is_some()) {
            let are_codes = [(0.0, 1.0), (1.0, 0.0)].contains(&(x, reference));
            Error::require(
                are_codes,
                "the contrast of categories",
                "left out, or between their codes 0 and 1",
                format_args!("{x} against {reference}"),
            )?;
        }
        let Some((x, reference)) = chosen.or(exposure.two_levels().map(|[low, high]| (high, low)))
        else {
            // Only a difference in risk depends on where the step starts.
            let start = if settings.family == Family::Binary { " than its mean" } else { "" };
            return Ok(Self {
                x: scale.centre + 1.0,
                reference: scale.centre,
                description: format!("one unit more of {name}{start}"),
            });
        };
        let label = |value: f64| match &exposure.labels {
            Some([zero, _]) if value == 0.0 => zero.clone(),
            Some([_, one]) if value == 1.0 => one.clone(),
            _ => value.to_string(),
        };
        Ok(Self {
            x,
            reference,
            description: format!(
                "{name} = {} against the reference, {}",
                label(x),
                label(reference)
            ),
        })
    }
}
