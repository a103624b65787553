//! A categorical covariate that changes the exposure's effect on a metabolite which affects the outcome.

use std::collections::BTreeMap;

use super::prepared::EVIDENT;
use super::{Check, Finding, Prepared, worst_first};
use crate::columns::Form;
use crate::notes::WarningKind;

const MOST_METABOLITES: usize = 8;
/// More indicators than this are batches or centres, and too many groups to fit.
const MOST_INDICATORS: usize = 5;
/// Over all the covariates and those metabolites, by Bonferroni.
const LEVEL: f64 = 0.002;
const LEAST_SHARE: f64 = 0.02;

pub(super) struct EffectModifiers;

impl Check for EffectModifiers {
    fn kind(&self) -> WarningKind {
        WarningKind::EffectModifier
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Finding> {
        let (study, adjustment) = (prepared.study, &prepared.adjustment);
        // A study is parted in only one way, and comparisons within strata would have to be parted too.
        let is_open = study.part().group.is_none()
            && !study.has_co_exposures()
            && study.companions.strata.is_none();
        let mut products = BTreeMap::<_, Vec<Vec<f64>>>::new();
        for variable in study
            .covariates
            .iter()
            .map(|own| &own.variable)
            .filter(|own| is_open && own.form == Form::Plain && own.two_levels().is_some())
        {
            let product = variable.values.iter().zip(adjustment.exposure()).map(|(a, b)| a * b);
            products.entry(variable.name.split('=').next()?).or_default().push(product.collect());
        }
        products.retain(|_, indicators| indicators.len() <= MOST_INDICATORS);
        let root = (adjustment.degrees_of_freedom() as f64).sqrt();
        let mut causes = Vec::from_iter(
            prepared.columns.iter().filter(|own| root * own.with_outcome.abs() > EVIDENT),
        );
        causes.sort_by(|a, b| b.with_outcome.abs().total_cmp(&a.with_outcome.abs()));
        causes.truncate(MOST_METABOLITES);
        let tests = Some(products.len() * causes.len())
            .filter(|&tests| tests > 0 && !prepared.has_warned(&[WarningKind::RepeatedSamples]))?;
        let regression = prepared.least_squares(adjustment.projection().columns())?;
        let residuals =
            Vec::from_iter(causes.iter().map(|own| regression.residuals(&own.values())));
        let mut faults = Vec::new();
        for (name, products) in &products {
            let directions =
                regression.directions(&Vec::from_iter(products.iter().map(Vec::as_slice)));
            for (cause, residuals) in causes.iter().zip(&residuals) {
                let verdict = regression.test(&directions, 0, residuals);
                if verdict.p_value * (tests as f64) < LEVEL && verdict.share > LEAST_SHARE {
                    faults.push((
                        verdict.share,
                        format!("{} by {name} (p = {:.0e})", cause.name(), verdict.p_value),
                    ));
                }
            }
        }
        Some(Finding::from(format!(
            "The exposure's effect on a metabolite that affects the outcome differs between groups: {}. The indirect effect is then an \
             average, in which opposite effects cancel. Fit each group (`by`).",
            worst_first(faults)?
        )))
    }
}
