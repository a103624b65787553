//! Groups of rows that each have their own intercept, so that only differences within them count.

use std::collections::BTreeMap;

use crate::columns::{UsedIn, Variable};
use crate::error::Error;
use crate::study::Study;

/// Subjects or matched sets. Their intercepts are taken out by centring, and have no columns.
#[derive(Clone, Debug, PartialEq)]
pub struct Strata {
    /// Numbered from zero.
    pub of_row: Vec<usize>,
    /// The rows of each.
    pub rows: Vec<Vec<usize>>,
    /// The regressions that have those intercepts: both, or only the outcome's.
    pub used_in: UsedIn,
}

impl Strata {
    /// Rows with equal labels share a stratum.
    pub fn new(labels: &[f64], used_in: UsedIn) -> Self {
        let mut rows = BTreeMap::<_, Vec<_>>::new();
        labels
            .iter()
            .enumerate()
            .for_each(|(row, label)| rows.entry((label + 0.0).to_bits()).or_default().push(row));
        let (rows, mut of_row) = (Vec::from_iter(rows.into_values()), vec![0; labels.len()]);
        for (stratum, rows) in rows.iter().enumerate() {
            rows.iter().for_each(|&row| of_row[row] = stratum);
        }
        Self { of_row, rows, used_in }
    }

    /// Whether two rows of any stratum that both have weight differ.
    pub fn vary(&self, values: &[f64], weight: impl Fn(usize) -> f64) -> bool {
        self.rows.iter().any(|rows| {
            let mut counted = rows.iter().filter(|&&row| weight(row) > 0.0).map(|&row| values[row]);
            counted.next().is_some_and(|first| counted.any(|value| value != first))
        })
    }

    /// Takes away each stratum's weighted mean.
    pub fn centre(&self, values: &mut [f64], weight: impl Fn(usize) -> f64) {
        for rows in &self.rows {
            let total: f64 = rows.iter().map(|&row| weight(row)).sum();
            // From the first, so that equal values leave exactly zero.
            let first = values[rows[0]];
            let mean = first
                + rows.iter().map(|&row| weight(row) * (values[row] - first)).sum::<f64>()
                    / total.max(f64::MIN_POSITIVE);
            rows.iter().for_each(|&row| values[row] -= mean);
        }
    }
}

#[doc(hidden)]
impl Study {
    /// Those of one of the regressions.
    pub fn strata(&self, model: UsedIn) -> Option<&Strata> {
        self.companions
            .strata
            .as_ref()
            .filter(|strata| [UsedIn::Both, model].contains(&strata.used_in))
    }

    /// Sets them, once no more rows will be dropped. `name` is their column's. A covariate that does not vary within
    /// them leaves the regressions that have them.
    pub fn stratify(&mut self, strata: Strata, name: &str) -> Result<(), Error> {
        if !strata.vary(&self.exposure.values, |_| 1.0) {
            let exposure = &self.exposure.name;
            let message = format!(
                "'{exposure}' never differs between samples with the same '{name}', so comparisons within them say nothing of its effect"
            );
            return Err(Error::unusable_column("exposure", exposure, message));
        }
        let mut fixed = Vec::new();
        self.covariates.retain_mut(|own| {
            if strata.vary(&own.variable.values, |_| 1.0) {
                return true;
            }
            let stays = strata.used_in != UsedIn::Both && own.used_in != UsedIn::OutcomeModel;
            own.used_in = UsedIn::ExposureModel;
            fixed.push(own.variable.name.clone());
            stays
        });
        if !fixed.is_empty() {
            let whose = if strata.used_in == UsedIn::Both {
                "no adjustment"
            } else {
                "adjustment only in the metabolites' regressions"
            };
            self.notes.steps.push(format!(
                "What is constant within each {name} needed {whose}: {}.",
                fixed.join(", ")
            ));
        }
        self.companions.strata = Some(strata);
        Ok(())
    }

    /// Centres the metabolites within the strata.
    pub fn centre_metabolites(&mut self) {
        if let Some(strata) = &self.companions.strata {
            self.metabolites.iter_mut().for_each(|own| strata.centre(&mut own.values, |_| 1.0));
        }
    }

    /// The same for the outcome.
    pub fn centre_outcome(&mut self) {
        if let Some(strata) = &self.companions.strata {
            let Variable { values, labels, .. } = &mut self.outcome;
            strata.centre(values, |_| 1.0);
            *labels = None;
        }
    }
}
