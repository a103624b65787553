//! Cases, each with controls who were chosen to be like them.
//!
//! **Matched sets** have the exact conditional likelihood, with up to 100 of the rarer of cases and controls in a set.
//! The metabolites
//! are regressed among the controls, with variances clustered by set. Each set has its own intercept there too, if that
//! leaves a third of the controls to compare.

use hdmed_fit::Settings;
use hdmed_likelihood::{CodedOutcome, Likelihood};
use hdmed_study::Strata;
use hdmed_study::{Error, ExtraColumn, Notes, Study, UsedIn, WarningKind};

use super::Scheme;
use crate::design::Design;

const FEWEST_SETS: usize = 6;

pub(super) struct MatchedSets;

impl Scheme for MatchedSets {
    fn option(&self, study: &Study, _: &Settings) -> Option<&'static str> {
        study.extra(ExtraColumn::MATCHED_SET).map(|_| "`matched_set`")
    }

    fn excludes(&self) -> (&'static [&'static str], &'static str) {
        (
            &["`weights`", "`subject`", "`interaction`", "`prevalence`"],
            "a conditional fit compares the members of each set, and has no place for it",
        )
    }

    fn prepare(
        &self,
        study: &mut Study,
        _: &dyn Likelihood,
        design: &mut Design,
    ) -> Result<(), Error> {
        let (all, name, cases) = sets(study)?;
        let lacks = Vec::from_iter(all.rows.iter().map(|rows| {
            let count = rows.iter().filter(|&&row| cases[row] == 1.0).count();
            (count == 0).then_some("case").or((count == rows.len()).then_some("control"))
        }));
        let lost = lacks.iter().flatten().count();
        if lacks.len() - lost < FEWEST_SETS {
            let message = format!(
                "only {} of the {} sets in '{name}' have both a case and a control, and at least {FEWEST_SETS} must",
                lacks.len() - lost,
                lacks.len()
            );
            return Err(Error::unusable_column("matched_set", &name, message));
        }
        study.drop_samples(|_, row| {
            lacks[all.of_row[row]].map(|whom| format!("its set in '{name}' has no {whom}"))
        });
        let (mut kept, _, cases) = sets(study)?;
        let controls = cases.iter().filter(|&&case| case == 0.0).count();
        // An intercept for each set adjusts for all that was matched on, if that leaves enough controls to compare.
        let can_compare = 3 * (controls - kept.rows.len()) >= controls
            && kept.vary(study.exposure().as_slice(), |row| 1.0 - cases[row]);
        let adjusted = if can_compare {
            kept.used_in = UsedIn::Both;
            "with an intercept for each set"
        } else {
            "adjusted for what was matched on only as far as that is among the covariates"
        };
        let lost = if lost > 0 {
            format!(" {lost} sets with no case or no control were left out.")
        } else {
            String::new()
        };
        design.sentences.push(format!(
            "The {} cases and {controls} controls were in {} matched sets, by {name}.{lost} The metabolites were regressed among the \
             controls, which assumes a rare outcome, {adjusted}.",
            cases.len() - controls,
            kept.rows.len()
        ));
        design.weigh(cases.iter().map(|case| 1.0 - case));
        (design.clusters, design.hides_risks, design.is_conditional) =
            (kept.of_row.clone(), true, true);
        design.oversamples_cases = true;
        design.answered.extend([WarningKind::CaseControl, WarningKind::RepeatedSamples]);
        study.drop_metabolites(|own| {
            (!kept.vary(own.as_slice(), |_| 1.0))
                .then(|| format!("it never differs within a set in '{name}'"))
        });
        study.stratify(kept, &name)
    }

    fn describe(
        &self,
        study: &Study,
        _: &Settings,
        _: &mut Design,
        notes: &mut Notes,
    ) -> Result<(), Error> {
        if study.strata(UsedIn::ExposureModel).is_none()
            && study.covariates().iter().all(|own| own.used_in == UsedIn::OutcomeModel)
        {
            notes.warn(
                WarningKind::WeakDesign,
                "The sets have too few controls to compare within them, and no covariate was given. What they were matched on may then \
                 confound the exposure's effects on the metabolites. Adjust for it (`covariates`).",
            );
        }
        Ok(())
    }
}

/// With their column's name, and one for each case.
fn sets(study: &Study) -> Result<(Strata, String, Vec<f64>), Error> {
    let column = study.extra(ExtraColumn::MATCHED_SET).ok_or(Error::Incomplete("matched sets"))?;
    Ok((
        Strata::new(column.as_slice(), UsedIn::OutcomeModel),
        column.name().to_owned(),
        CodedOutcome::events(study.outcome())?.values,
    ))
}
