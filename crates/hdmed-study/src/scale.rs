//! Standardising columns, and the way back to the user's units.

use hdmed_regression::mean_and_sd;

use crate::columns::Variable;
use crate::error::Error;

/// The map from a column's own units to the sampler's.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Scale {
    /// The value that becomes zero.
    pub centre: f64,
    /// The length that becomes one.
    pub unit: f64,
}

impl Scale {
    /// To mean zero and variance one; `None` if the values differ by no more than rounding.
    pub fn standard(values: &[f64]) -> Option<Self> {
        let (centre, unit) = mean_and_sd(values);
        (unit > 1e-12 * centre.abs() && values.iter().any(|&value| value != values[0]))
            .then_some(Self { centre, unit })
    }

    /// To mean zero and variance one.
    ///
    /// # Errors
    /// If the column is constant.
    pub fn of(variable: &Variable) -> Result<Self, Error> {
        Self::standard(&variable.values).ok_or_else(|| Error::Constant {
            column: variable.name.clone(),
            value: variable.values.first().copied().unwrap_or(f64::NAN),
        })
    }

    /// Two levels stay one unit apart, so that the slab speaks of the difference between groups.
    ///
    /// # Errors
    /// If the column is constant.
    pub fn of_exposure(exposure: &Variable) -> Result<Self, Error> {
        let scale = Self::of(exposure)?;
        Ok(exposure.two_levels().map_or(scale, |[low, high]| Self { unit: high - low, ..scale }))
    }

    /// A value in the sampler's units.
    #[inline]
    pub fn apply(&self, value: f64) -> f64 {
        (value - self.centre) / self.unit
    }

    /// Values in the sampler's units.
    pub fn apply_all(&self, values: &[f64]) -> Vec<f64> {
        values.iter().map(|&value| self.apply(value)).collect()
    }
}
