//! Cases that were sampled more often than controls.
//!
//! That leaves a logistic regression's slopes as they are, but not the metabolites' regressions:
//! among the sampled, the exposure goes with every cause of the outcome.
//!
//! The signature and the terms for missed mediators are then chosen by the exposure's effects among cases and controls
//! together. The controls' own estimates would fit their chance differences, and seem to protect.

use hdmed_fit::Settings;
use hdmed_likelihood::{CodedOutcome, Likelihood};
use hdmed_study::{Error, ExtraColumn, Notes, Study, WarningKind};

use super::{Scheme, family};
use crate::design::Design;

/// Above this prevalence, the product method's odds ratios are rough.
const RARE: f64 = 0.1;

pub(super) struct CaseControl;

impl Scheme for CaseControl {
    fn option(&self, study: &Study, settings: &Settings) -> Option<&'static str> {
        (settings.case_control && study.extra(ExtraColumn::MATCHED_SET).is_none())
            .then_some("`case_control`")
    }

    fn prepare(
        &self,
        study: &mut Study,
        likelihood: &dyn Likelihood,
        _: &mut Design,
    ) -> Result<(), Error> {
        if !likelihood.uses().case_control {
            let remedy = "use `family = binary`, or give the inverse of each sample's chance of selection (`weights`)";
            return Err(Error::incompatible("`case_control`", family(likelihood), remedy));
        }
        let remedy = "make the weights undo the sampling of cases too, and give only those";
        study
            .weights()
            .map_or(Ok(()), |_| Err(Error::incompatible("`case_control`", "`weights`", remedy)))
    }

    fn describe(
        &self,
        study: &Study,
        settings: &Settings,
        design: &mut Design,
        notes: &mut Notes,
    ) -> Result<(), Error> {
        let cases = CodedOutcome::events(study.outcome())?.values;
        let (count, share) = (cases.len() as f64, cases.iter().sum::<f64>() / cases.len() as f64);
        let prevalence = settings.prevalence.unwrap_or(0.0);
        // The prevalence is that of all arms together, and cases were sampled alike in each.
        let (all, case) =
            (study.outcomes_of_all_arms(), study.outcome().two_levels().map(|levels| levels[1]));
        let sampled = all.clone().filter(|&value| Some(value) == case).count() as f64
            / all.clone().count() as f64;
        let [of_control, of_case] = [(1.0 - prevalence) / (1.0 - sampled), prevalence / sampled];
        let whose =
            if all.count() > cases.len() { ", over all levels of the exposure" } else { "" };
        design.weigh(cases.iter().map(|&case| if case == 1.0 { of_case } else { of_control }));
        design.oversamples_cases = true;
        design.answered.extend([WarningKind::CaseControl, WarningKind::CommonOutcome]);
        let sizes = format!(
            "This was a case-control sample, of {:.0} cases and {:.0} controls",
            share * count,
            (1.0 - share) * count
        );
        if settings.prevalence.is_none() {
            design.hides_risks = true;

            design.sentences.push(format!("{sizes}. The metabolites were regressed among the controls, which assumes a rare outcome."));
            return Ok(());
        }
        design.shift = (of_case / of_control).ln();
        design.sentences.push(format!("{sizes}. The metabolites' regressions and the risks were weighted to a prevalence of {prevalence}{whose}."));
        if prevalence > RARE {
            let message = format!(
                "A prevalence of {prevalence} is not rare, so the odds ratios only approximate the natural effects. Report the risk differences."
            );
            notes.warn(WarningKind::CommonOutcome, message);
        }
        Ok(())
    }
}
