//! Leaving out metabolites that show no sign of mattering, one at a time.

use std::collections::HashSet;

use hdmed_diagnostics::benjamini_hochberg;
use hdmed_graph::{Measured, Network};

use super::step::Step;
use crate::adjustment::Adjustment;
use crate::columns::{UsedIn, Variable};
use crate::error::Error;
use crate::notes::WarningKind;
use crate::scale::Scale;
use crate::study::Study;

/// The association that a metabolite needs to pass a [`Screen`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ScreenOn {
    /// With the exposure.
    #[default]
    Exposure,
    /// With the outcome, which the fit then uses a second time.
    Outcome,
    /// With each of them.
    Both,
}

/// A [`Step`] that keeps only the metabolites with a marginal association, given the covariates,
/// by Benjamini-Hochberg. Put it after any imputation.
#[derive(Clone, Debug)]
pub struct Screen {
    fdr: f64,
    on: ScreenOn,
}

impl Screen {
    /// Checks the false discovery rate.
    ///
    /// # Errors
    /// If it is no probability.
    pub fn check(&self) -> Result<(), Error> {
        Error::require_probability("the screen's false discovery rate", self.fdr)
    }

    /// A screen at this false discovery rate.
    pub fn new(fdr: f64, on: ScreenOn) -> Self {
        Self { fdr, on }
    }

    fn passing(&self, study: &Study, target: &Variable, model: UsedIn) -> Result<Vec<bool>, Error> {
        let adjustment = Adjustment::new(study, model)?;
        let values = Scale::of(target)?.apply_all(&target.values);
        let target = adjustment.project(&values);
        let p_values = study.metabolites.iter().map(|metabolite| {
            metabolite.require_complete(&study.sample_ids)?;
            let values = Scale::standard(&metabolite.values)
                .map(|scale| scale.apply_all(&metabolite.values));
            Ok(values
                .map_or(1.0, |values| adjustment.p_value(&adjustment.project(&values), &target)))
        });
        Ok(benjamini_hochberg(&p_values.collect::<Result<Vec<_>, Error>>()?, self.fdr))
    }
}

impl Step for Screen {
    fn apply(&self, study: &mut Study, network: &Network) -> Result<String, Error> {
        self.check()?;
        let designs = [(study.weights(), "`weights`"), (study.subjects(), "`subject`")];
        if let Some((_, flag)) = designs.into_iter().find(|design| design.0.is_some()) {
            return Err(Error::incompatible(
                "`screen_fdr`",
                flag,
                "its tests are for a simple sample, so fit without it",
            ));
        }
        study.notes.settings.screen_fdr = Some(self.fdr);
        study.notes.settings.screen_on = Some(format!("{:?}", self.on));
        study.drop_metabolites(|metabolite| {
            (metabolite.gaps() > 0 && metabolite.compounds.is_empty())
                .then(|| "it matches no compound, and has missing values".to_owned())
        });
        let (mut passed, mut names) = (vec![true; study.metabolites.len()], Vec::new());
        let outcome = study.linear_outcome();
        let targets = [
            (ScreenOn::Exposure, &study.exposure, UsedIn::ExposureModel),
            (ScreenOn::Outcome, &outcome, UsedIn::OutcomeModel),
        ];
        for (_, target, model) in
            targets.into_iter().filter(|target| [target.0, ScreenOn::Both].contains(&self.on))
        {
            passed
                .iter_mut()
                .zip(self.passing(study, target, model)?)
                .for_each(|(passed, passes)| *passed &= passes);
            names.push(target.name.clone());
        }
        let screen = format!(
            "the screen for association with {} at a false discovery rate of {}",
            names.join(" and "),
            self.fdr
        );
        let mut verdicts = passed.iter();
        let (pathways, members) = (measured_pathways(study, network), network.members());
        let mut in_pathways = Vec::new();
        let failed = study.drop_metabolites(|metabolite| {
            let fails = verdicts.next() == Some(&false) && !metabolite.forced;
            if fails && metabolite.compounds.iter().any(|id| members.contains(&**id)) {
                in_pathways.push(Measured::matching(&metabolite.id, &metabolite.compounds));
            }
            fails.then(|| format!("it failed {screen}"))
        });
        study.screened_out_of_no_pathway += failed - in_pathways.len();
        study.screened_out.0.append(&mut in_pathways);
        study.screened_out.1 += pathways - measured_pathways(study, network);
        if study.metabolites.is_empty() {
            return Err(Error::NothingPassedScreen(screen));
        }
        if self.on != ScreenOn::Exposure {
            study.notes.warn(
                WarningKind::OutcomeUsedTwice,
                "Metabolites were screened on the outcome, which the fit then used again, so the probabilities may be too high. \
                 Check them by permutation (`permutations`), which repeats the screen.",
            );
        }
        Ok(format!("{} of {} metabolites passed {screen}.", study.metabolites.len(), passed.len()))
    }
}

fn measured_pathways(study: &Study, network: &Network) -> usize {
    let measured: HashSet<_> = study
        .metabolites
        .iter()
        .flat_map(|metabolite| &metabolite.compounds)
        .map(String::as_str)
        .collect();
    network
        .pathways()
        .filter(|(_, pathway)| pathway.members().any(|member| measured.contains(member)))
        .count()
}
