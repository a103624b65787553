//! Groups that each have their own baseline hazard.

use hdmed_fit::Settings;
use hdmed_likelihood::Likelihood;
use hdmed_study::Strata;
use hdmed_study::{Error, ExtraColumn, Notes, Study, UsedIn};

use super::Scheme;
use crate::design::Design;

/// The residuals of strata that are smaller than this on average understate the variance, unless each is a cluster.
const SMALL: usize = 20;

pub(super) struct BaselineStrata;

impl Scheme for BaselineStrata {
    fn option(&self, study: &Study, _: &Settings) -> Option<&'static str> {
        study.extra(ExtraColumn::STRATA).map(|_| "`strata`")
    }

    fn prepare(
        &self,
        study: &mut Study,
        _: &dyn Likelihood,
        design: &mut Design,
    ) -> Result<(), Error> {
        let column = study.extra(ExtraColumn::STRATA).ok_or(Error::Incomplete("strata"))?;
        let (strata, name) =
            (Strata::new(column.as_slice(), UsedIn::Both), column.name().to_owned());
        design.sentences.push(format!(
            "Each of the {} values of {name} had its own baseline hazard, and its own intercept in the metabolites' regressions.",
            strata.rows.len()
        ));
        study.drop_metabolites(|own| {
            (!strata.vary(own.as_slice(), |_| 1.0))
                .then(|| format!("it never differs within a value of '{name}'"))
        });
        study.stratify(strata, &name)
    }

    fn describe(
        &self,
        study: &Study,
        _: &Settings,
        design: &mut Design,
        _: &mut Notes,
    ) -> Result<(), Error> {
        let strata = study.strata(UsedIn::Both).ok_or(Error::Incomplete("strata"))?;
        // The strata's intercepts are taken out of a weighted regression.
        design.weigh(strata.of_row.iter().map(|_| 1.0));
        if design.clusters.is_empty()
            && strata.rows.len() > SMALL
            && strata.of_row.len() < SMALL * strata.rows.len()
        {
            design.clusters.clone_from(&strata.of_row);
        }
        Ok(())
    }
}
