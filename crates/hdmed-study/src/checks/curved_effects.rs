//! A covariate, or the exposure, whose effect is not a line. What the line leaves of it in the outcome and in a
//! metabolite passes for that metabolite's effect.

use super::score_test::{Regression, Verdict};
use super::wording::is_named_as_groups;
use super::{Check, Finding, Prepared, worst_first};
use crate::columns::{Form, UsedIn, Variable};
use crate::notes::{Choice, Proposal, WarningKind};
use crate::ranks::doubled_ranks;

/// Over all the variables and all that they may affect, by Bonferroni.
const LEVEL: f64 = 0.005;
/// A curve that explains less of the residual variance than this makes no mediator.
const LEAST_SHARE: f64 = 0.01;
/// Whole numbers with no more values than this may be groups, and have their own check.
const MOST_GROUPS: usize = 12;

pub(super) struct CurvedEffects;

impl Check for CurvedEffects {
    fn kind(&self) -> WarningKind {
        WarningKind::CurvedEffect
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Finding> {
        let study = prepared.study;
        let covariates = study
            .covariates
            .iter()
            .filter(|own| own.used_in != UsedIn::ExposureModel)
            .map(|own| &own.variable);
        let covariates =
            covariates.filter(|own| own.form == Form::Plain && !is_named_as_groups(&own.name));
        let variables = Vec::from_iter(
            covariates
                .chain(Some(&study.exposure).filter(|own| own.mixed_from().is_none()))
                .filter_map(|own| Some((own, bends(own)?))),
        );
        variables.first().filter(|_| !prepared.has_warned(&[WarningKind::RepeatedSamples]))?;
        let targets = Targets::new(prepared)?;
        let level = LEVEL / (variables.len() * (1 + targets.mediators.len())) as f64;
        let (mut faults, mut names, mut for_exposure) = (Vec::new(), Vec::new(), None);
        for (variable, bends) in &variables {
            let verdicts = targets.test(&[], &bends.each_ref().map(Vec::as_slice));
            let evident = verdicts
                .into_iter()
                .filter(|(_, verdict)| verdict.p_value < level && verdict.share > LEAST_SHARE);
            let Some((target, verdict)) = evident.max_by(|a, b| a.1.share.total_cmp(&b.1.share))
            else {
                continue;
            };
            faults.push((
                verdict.share,
                format!("{} on {target} (p = {:.0e})", variable.name, verdict.p_value),
            ));
            if std::ptr::eq(*variable, &study.exposure) {
                for_exposure = Some(cure_of_exposure(variable, bends, &targets));
            } else {
                names.push(variable.name.clone());
            }
        }
        let for_covariates = (!names.is_empty()).then(|| {
            let all = study
                .notes
                .settings
                .curved
                .iter()
                .chain(&names)
                .map(|name| name.replace(',', "\\,"));
            format!("adjust for a curve (`curved = {}`)", Vec::from_iter(all).join(","))
        });
        let decision = names.first().map(|name| {
let text = format!("The effect of the covariate {name} is evidently not a straight line, so it was fitted as a curve.");
Proposal::decide(self.kind(), text, [Choice::of("curved", [name])])
});
        let has_curved_direct_effect =
            study.covariates.iter().any(|own| own.variable.column() == study.exposure.name);
        let harm = if names.is_empty() && has_curved_direct_effect {
            "The effects are then its average slopes"
        } else {
            "What the line leaves out can make false mediators"
        };
        Some(Finding::from(format!(
            "An effect that was fitted as a straight line is curved: {}. {harm}. To mend it, {}.",
            worst_first(faults)?,
            Vec::from_iter(for_covariates.as_deref().into_iter().chain(for_exposure))
                .join(", and "))).proposing(decision))
    }
}

/// A cubic in its ranks, which can follow any smooth curve and gives no sample much leverage. `None` if it may be
/// numbered groups.
pub(super) fn bends(variable: &Variable) -> Option<[Vec<f64>; 3]> {
    is_continuous(variable).then(|| {
        let ranks = doubled_ranks(&variable.values);
        let centred = |rank: usize| rank as f64 / (ranks.len() - 1) as f64 - 1.0;
        [2, 3, 1].map(|power| ranks.iter().map(|&rank| centred(rank).powi(power)).collect())
    })
}

/// Whether it has too many values to be numbered groups.
pub(super) fn is_continuous(variable: &Variable) -> bool {
    variable.distinct() > if variable.is_whole() { MOST_GROUPS } else { 3 }
}

/// The logarithm is the cure if it is nearer to the curve than the line is.
fn cure_of_exposure(
    exposure: &Variable,
    bends: &[Vec<f64>; 3],
    targets: &Targets<'_>,
) -> &'static str {
    let logs = Vec::from_iter(exposure.values.iter().map(|value| value.ln()));
    let suits = || {
        let explained = |given: &[&[f64]]| {
            targets
                .test(given, &bends.each_ref().map(Vec::as_slice))
                .iter()
                .map(|own| own.1.share)
                .sum::<f64>()
        };
        targets.prefers(&logs, &exposure.values) && explained(&[&logs]) < explained(&[]) / 2.0
    };
    if exposure.form == Form::Plain && logs.iter().all(|log| log.is_finite()) && suits() {
        "fit the exposure's logarithm (`log_exposure`)"
    } else {
        "cut the exposure into a few categories in your table"
    }
}

/// The outcome and the likely mediators, each less its line.
struct Targets<'a> {
    prepared: &'a Prepared<'a>,
    outcome: (Regression, Vec<f64>),
    linear: Regression,
    mediators: Vec<(&'a str, Vec<f64>)>,
}

impl<'a> Targets<'a> {
    fn new(prepared: &'a Prepared<'a>) -> Option<Self> {
        let flat = prepared.adjustment.projection().columns();
        let linear = prepared.least_squares(flat)?;
        let mediators = prepared
            .likely_mediators()
            .into_iter()
            .map(|own| (own.name(), linear.residuals(&own.values())));
        Some(Self {
            prepared,
            outcome: prepared.of_outcome(flat)?,
            mediators: mediators.collect(),
            linear,
        })
    }

    fn test(&self, given: &[&[f64]], added: &[&[f64]]) -> Vec<(&'a str, Verdict)> {
        let (columns, (outcome, residuals)) = ([given, added].concat(), &self.outcome);
        let mut verdicts = vec![(
            &*self.prepared.study.outcome.name,
            outcome.test(&outcome.directions(&columns), given.len(), residuals),
        )];
        if !self.mediators.is_empty() {
            let directions = self.linear.directions(&columns);
            verdicts.extend(
                self.mediators
                    .iter()
                    .map(|(name, own)| (*name, self.linear.test(&directions, given.len(), own))),
            );
        }
        verdicts
    }

    /// Whether the logarithm alone would explain more of them than the exposure alone does. A curve that bends the other
    /// way is explained only by the two together.
    fn prefers(&self, logs: &[f64], values: &[f64]) -> bool {
        let (prepared, flat) = (self.prepared, self.prepared.adjustment.projection().columns());
        let Some(others) = prepared.least_squares(&flat[..flat.len() - 1]) else { return false };
        let mediators = prepared.likely_mediators().into_iter().map(|own| own.values());
        let targets = Vec::from_iter(
            mediators
                .chain([prepared.study.linear_outcome().values])
                .map(|own| others.residuals(&own)),
        );
        let explained = |column: &[f64]| {
            let directions = others.directions(&[column]);
            targets.iter().map(|own| others.test(&directions, 0, own).share).sum::<f64>()
        };
        explained(logs) > explained(values)
    }
}
