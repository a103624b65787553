//! A covariate that differs with the exposure: a confounder, or else something that the exposure causes.

use super::wording::{has_word, is_named_as_groups};
use super::{Check, Finding, Prepared};
use crate::columns::{Form, UsedIn};
use crate::notes::WarningKind;

/// What no exposure changes.
const FIXED: [&str; 12] = [
    "age", "sex", "gender", "male", "female", "birth", "year", "ancestry", "pc", "genotype",
    "height", "baseline",
];
/// The share of its variance that the exposure explains when equal arms are half a standard deviation apart.
const LEAST_SHARE: f64 = 0.06;
/// For its association with the exposure, and with the outcome.
const LEVEL: f64 = 0.001;
/// The least change in the total effect, over the larger of the two.
const LEAST_CHANGE: f64 = 0.2;

pub(super) struct MovedCovariates;

impl Check for MovedCovariates {
    fn kind(&self) -> WarningKind {
        WarningKind::MovedCovariate
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Finding> {
        let (study, flat) = (prepared.study, prepared.adjustment.projection().columns());
        let covariates = study.covariates.iter().filter(|own| own.used_in != UsedIn::ExposureModel);
        // The indicators of a category, and the columns of a spline, come and go together. Other exposures must stay.
        let names =
            Vec::from_iter(covariates.map(|own| match (&own.variable.name, &own.variable.form) {
                (name, Form::Curved) => name.split(" (curve ").next().unwrap_or(name),
                (_, Form::CoExposure | Form::Intermediate) => "",
                (name, _) => name.split('=').next().unwrap_or(name),
            }));
        let may_move = |&place: &usize| {
            !names[place].is_empty()
                && !has_word(names[place], &FIXED)
                && !is_named_as_groups(names[place])
        };
        let places = Vec::from_iter((0..names.len()).filter(may_move));
        let alone = prepared.least_squares(&flat[..1]).filter(|_| !places.is_empty())?;
        let exposure = alone.directions(&[prepared.adjustment.exposure()]);
        let verdicts = places.into_iter().map(|place| {
            (alone.test(&exposure, 0, &alone.residuals(&flat[place + 1])), names[place])
        });
        let mut apart = Vec::from_iter(
            verdicts.filter(|(verdict, _)| verdict.share > LEAST_SHARE && verdict.p_value < LEVEL),
        );
        apart.sort_by(|a, b| b.0.share.total_cmp(&a.0.share));
        let with = apart.first().and_then(|_| (prepared.fitter.total)(flat))?;
        apart.into_iter().take(3).find_map(|(verdict, name)| {
            let is_own = |place: usize| place > 0 && names.get(place - 1) == Some(&name);
            let part = |wanted| (0..flat.len()).filter(move |&place| is_own(place) == wanted).map(|place| &flat[place]);
            let others = Vec::from_iter(part(false).cloned());
            let (regression, residuals) = prepared.of_outcome(&others)?;
            let matters = regression.test(&regression.directions(&Vec::from_iter(part(true).map(Vec::as_slice))), 0, &residuals);
            let without = (prepared.fitter.total)(&others)?;
            let larger = with.abs().max(without.abs());
            let digits = (2.0 - larger.log10().floor()).clamp(0.0, 12.0) as usize;
            (matters.p_value < LEVEL && (with - without).abs() > LEAST_CHANGE * larger).then(|| {
                format!(
                    "The covariate {name} differs with the exposure (correlation {:.2}), and the total effect{} is {with:.digits$} with it \
                     but {without:.digits$} without it. If it came before the exposure, it is a confounder and must stay. If the exposure \
                     can change it, the total and direct effects leave that part out, so move it from `covariates` to `intermediate`.",
                    verdict.share.sqrt(),
                    prepared.fitter.scale.map_or(String::new(), |scale| format!(" on the {scale}")),
                ).into()
            })
        })
    }
}
