//! Weights that depend on a column which is no covariate. They may balance it between the arms, but it still
//! confounds the metabolites and the outcome.

use std::collections::BTreeMap;

use super::wording::has_word;
use super::{Check, Finding, Prepared, worst_first};
use crate::notes::{Choice, Proposal, Reading, WarningKind};
use crate::scale::Scale;

/// Other weights, and what they are worked out from, say nothing new.
const DERIVED: [&str; 12] = [
    "ps",
    "propensity",
    "prob",
    "probability",
    "ipw",
    "iptw",
    "sw",
    "w",
    "wt",
    "wts",
    "weights",
    "pscore",
];
/// The share of what the model's own variables leave of the log weights.
const LEAST_SHARE: f64 = 0.1;
const LEVEL: f64 = 0.0001;

pub(super) struct WeightsMadeFrom;

impl Check for WeightsMadeFrom {
    fn kind(&self) -> WarningKind {
        WarningKind::UnadjustedWeights
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Finding> {
        let (study, flat) = (prepared.study, prepared.adjustment.projection().columns());
        let weights = study.weights().filter(|_| !study.companions.spare.is_empty())?;
        let logs = Vec::from_iter(weights.values.iter().map(|weight| weight.ln()));
        let logs = Scale::standard(&logs)?.apply_all(&logs);
        // What raises the weights of the exposed lowers those of the rest.
        let by_arm = |values: &[f64]| {
            Vec::from_iter(values.iter().zip(prepared.adjustment.exposure()).map(|(a, b)| a * b))
        };
        let regression = prepared.least_squares(flat)?;
        let known = flat[1..flat.len() - 1]
            .iter()
            .map(|own| by_arm(own))
            .chain([prepared.residuals.clone()]);
        let known = Vec::from_iter(known);
        let known = Vec::from_iter(known.iter().map(Vec::as_slice));
        let (given, residuals) = (regression.directions(&known).len(), regression.residuals(&logs));
        let mut shares = BTreeMap::new();
        for spare in study.companions.spare.iter().filter(|own| !has_word(&own.name, &DERIVED)) {
            let seen = Vec::from_iter(spare.values.iter().copied().filter(|value| !value.is_nan()));
            let Some(scale) = Scale::standard(&seen).filter(|_| 2 * seen.len() > logs.len()) else {
                continue;
            };
            let values = Vec::from_iter(
                spare
                    .values
                    .iter()
                    .map(|&value| if value.is_nan() { 0.0 } else { scale.apply(value) }),
            );
            let directions =
                regression.directions(&[&known[..], &[&values, &by_arm(&values)]].concat());
            let verdict = regression.test(&directions, given, &residuals);
            if verdict.p_value < LEVEL && verdict.share > LEAST_SHARE {
                shares.insert(spare.column().to_owned(), verdict.share);
            }
        }
        let names = Vec::from_iter(shares.keys().cloned());
        let found = format!(
            "The weights in {} depend on a column that is no covariate: {}. Weights can balance it between the levels of the exposure, \
 but it still confounds the metabolites and the outcome, and can make false mediators.",
            weights.name,
            worst_first(shares.into_iter().map(|(name, share)| (share, name)).collect())?
        );
        let readings = [
            Reading::new(
                format!("the weights were made from {}", names.join(" and ")),
                [Choice::of("covariates", &names)],
            ),
            Reading::as_given("that confounds nothing", self.kind()),
        ];
        let cure = "Put all that the weights were made from among the `covariates` too.";
        Some(Finding::from(format!("{found} {cure}")).proposing(Proposal::ask(
            self.kind(),
            found,
            readings,
        )))
    }
}
