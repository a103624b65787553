//! Checking a study's shapes and values.

use std::collections::HashSet;

use crate::columns::Variable;
use crate::error::Error;
use crate::study::Study;

impl Study {
    /// Checks the columns again, as steps may have replaced them. Missing values pass.
    ///
    /// # Errors
    /// If lengths differ, an ID is repeated or a value is infinite.
    pub fn validate(&self) -> Result<(), Error> {
        self.check_columns(true)
    }

    /// Checks every value of one of the study's columns.
    ///
    /// # Errors
    /// [`Error::InvalidValue`] for the first that is not valid.
    pub fn require_values(
        &self,
        column: &Variable,
        requirement: &'static str,
        is_valid: impl Fn(f64) -> bool,
    ) -> Result<(), Error> {
        let invalid =
            self.sample_ids.iter().zip(&column.values).find(|(_, value)| !is_valid(**value));
        invalid.map_or(Ok(()), |(sample, &value)| {
            Err(Error::InvalidValue {
                column: column.name.clone(),
                sample: sample.clone(),
                value,
                requirement,
            })
        })
    }

    pub(crate) fn check_columns(&self, nan_is_missing: bool) -> Result<(), Error> {
        let metabolites = self.metabolites.iter().chain(&self.unmatched);
        check_distinct("metabolite", metabolites.clone().map(|metabolite| &metabolite.id))?;
        let variables = self.variables().map(|variable| (&variable.name, &variable.values));
        for (name, values) in
            variables.chain(metabolites.map(|metabolite| (&metabolite.id, &*metabolite.values)))
        {
            check_length(name, self.sample_ids.len(), values.len())?;
            let allowed = |value: &f64| value.is_finite() || (nan_is_missing && value.is_nan());
            if let Some((sample, &value)) =
                self.sample_ids.iter().zip(values).find(|(_, value)| !allowed(value))
            {
                return Err(Error::NotFinite {
                    column: name.clone(),
                    sample: sample.clone(),
                    value,
                });
            }
        }
        Ok(())
    }
}

pub(crate) fn check_length(column: &str, expected: usize, found: usize) -> Result<(), Error> {
    if expected == found {
        Ok(())
    } else {
        Err(Error::Shape { column: column.to_owned(), expected, found })
    }
}

pub(crate) fn check_distinct<'a>(
    kind: &'static str,
    mut names: impl Iterator<Item = &'a String>,
) -> Result<(), Error> {
    let mut seen = HashSet::new();
    names
        .find(|name| !seen.insert(*name))
        .map_or(Ok(()), |name| Err(Error::Duplicate { kind, name: name.clone() }))
}
