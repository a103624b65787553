//! An outcome as a likelihood has prepared it.

use hdmed_study::{Error, Variable};

/// An outcome in the sampler's units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CodedOutcome {
    /// One value a sample.
    pub values: Vec<f64>,
    /// How many reported units there are in one of the linear predictor's.
    pub unit: f64,
    /// The power to which each sample's likelihood is raised. They are all one, unless the study's
    /// design sets them and the likelihood [uses them](crate::Uses::weights).
    pub weights: Vec<f64>,
    /// Rows whose weights make them about as few as their clusters have this many more degrees of freedom, as a covariate that
    /// varies within the clusters uses up little of those.
    pub spare_freedom: f64,
}

impl CodedOutcome {
    /// Takes the values and the unit.
    pub fn new(values: Vec<f64>, unit: f64) -> Self {
        Self { weights: vec![1.0; values.len()], values, unit, spare_freedom: 0.0 }
    }

    /// Codes an outcome with two values as 0 and 1, the higher being the event.
    ///
    /// # Errors
    /// If it has some other number of values.
    pub fn events(outcome: &Variable) -> Result<Self, Error> {
        let mut values = outcome.as_slice().to_vec();
        let Some([_, high]) = outcome.two_levels() else {
            values.sort_by(f64::total_cmp);
            values.dedup();
            values.truncate(4);
            return Err(Error::NotBinary { column: outcome.name().to_owned(), values });
        };
        values.iter_mut().for_each(|value| *value = f64::from(*value == high));
        Ok(Self::new(values, 1.0))
    }
}
