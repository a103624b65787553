//! Sampling or propensity weights.

use hdmed_fit::Settings;
use hdmed_likelihood::Likelihood;
use hdmed_study::{Error, Notes, Study, Text, WarningKind};

use super::Scheme;
use crate::design::{Design, effective_count};

/// Weights that leave the information of fewer samples than this, or of a smaller share, are uneven.
const FEW: f64 = 30.0;
const SMALL_SHARE: f64 = 0.2;
const TOO_FEW: f64 = 6.0;

pub(super) struct Weights;

impl Scheme for Weights {
    fn option(&self, study: &Study, _: &Settings) -> Option<&'static str> {
        study.weights().map(|_| "`weights`")
    }

    fn prepare(&self, study: &mut Study, _: &dyn Likelihood, _: &mut Design) -> Result<(), Error> {
        let Some(weights) = study.weights().cloned() else { return Ok(()) };
        study.require_values(&weights, "a weight cannot be negative", |weight| weight >= 0.0)?;
        if weights.as_slice().iter().all(|&weight| weight == 0.0) {
            return Err(Error::unusable_column(
                "weights",
                weights.name(),
                format!("every weight in '{}' is zero", weights.name()),
            ));
        }
        study.drop_samples(|_, row| {
            (weights.as_slice()[row] == 0.0).then(|| format!("'{}' is zero", weights.name()))
        });
        Ok(())
    }

    fn describe(
        &self,
        study: &Study,
        _: &Settings,
        design: &mut Design,
        notes: &mut Notes,
    ) -> Result<(), Error> {
        let Some(weights) = study.weights() else { return Ok(()) };
        design.weigh(weights.as_slice().iter().copied());
        design.outcome.clone_from(&design.population);
        let (name, count, worth) =
            (weights.name(), weights.as_slice().len(), effective_count(&design.population));
        if worth < (SMALL_SHARE * count as f64).max(FEW.min(count as f64 / 2.0)).max(TOO_FEW) {
            let largest =
                weights.as_slice().iter().zip(study.sample_ids()).max_by(|a, b| a.0.total_cmp(b.0));
            let found = Text::quoting(|audience| {
                format!(
                    "weights in '{name}' are so uneven that the {count} samples are worth {worth:.0}{}",
                    audience.aside(format_args!(
                        "; the largest is that of sample '{}'",
                        largest.map_or("", |largest| largest.1)
                    ))
                )
            });
            if worth < TOO_FEW {
                return Err(Error::unusable_column(
                    "weights",
                    name,
                    format!("the {found}. Check them, or trim them"),
                ));
            }
            notes.warn(WarningKind::WeakDesign, found.map(|found| format!("The {found}. A few samples then rule every estimate, and intervals may be too narrow. Consider trimming them.")));
        }
        design.sentences.push(format!("Both stages were weighted by {name}, which makes the {count} samples worth {worth:.0}, with sandwich variances."));
        design.answered.push(WarningKind::CaseControl);
        Ok(())
    }
}
