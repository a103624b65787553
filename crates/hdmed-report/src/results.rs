//! A fit and its summary, and the choice of what to show of them.

use std::collections::HashMap;

use hdmed_fit::{Fit, MemberSummary, MetaboliteSummary, PathwaySummary, Run, Summary};
use hdmed_study::column_of;
use hdmed_study::{Notes, Warning, WarningKind};

use crate::{discretion, format};

const MOST_DETAILED: usize = 8;

pub(crate) struct Results<'a> {
    pub(crate) fit: &'a Fit,
    pub(crate) summary: &'a Summary,
    /// Whether single samples may be shown.
    pub(crate) shows_samples: bool,
    /// The fit's own, without all that may not be shown. The sections read these, and never the fit's.
    pub(crate) run: Run,
    pub(crate) notes: Notes,
    pub(crate) warnings: Vec<Warning>,
    metabolites: HashMap<&'a str, &'a MetaboliteSummary>,
}

/// A member of a pathway, with the share of the draws selecting the pathway that hold it.
pub(crate) struct Member<'a> {
    pub(crate) metabolite: &'a MetaboliteSummary,
    pub(crate) share: f64,
}

impl<'a> Results<'a> {
    pub(crate) fn new(fit: &'a Fit, summary: &'a Summary, shows_samples: bool) -> Self {
        let metabolites = summary
            .metabolites
            .iter()
            .map(|metabolite| (metabolite.id.as_str(), metabolite))
            .collect();
        let (mut run, mut notes) = (fit.run().clone(), fit.notes().clone());
        notes.warnings.clone_from(&summary.warnings);
        if !shows_samples {
            (run, notes) =
                (discretion::without_rare_categories(&run), discretion::without_people(&notes));
        }
        let warnings = std::mem::take(&mut notes.warnings);
        Self { fit, summary, shows_samples, run, notes, warnings, metabolites }
    }

    /// The selected pathways, made up to `least` with the next best and cut to `most`. Where more
    /// are selected than fit, drivers go first.
    pub(crate) fn leading(&self, least: usize, most: usize) -> Vec<&'a PathwaySummary> {
        let selected = self.summary.selected().count();
        let mut pathways: Vec<_> = self.summary.pathways.iter().take(selected.max(least)).collect();
        if selected > most {
            pathways.sort_by(|a, b| {
                b.pip_driver.unwrap_or(0.0).total_cmp(&a.pip_driver.unwrap_or(0.0))
            });
        }
        pathways.truncate(most);
        pathways
    }

    /// The pathways that get a graph and a table of their own: those of the driver groups, or else the
    /// leading ones, if they have draws enough to describe.
    pub(crate) fn detailed(&self) -> Vec<&'a PathwaySummary> {
        let ids = self.summary.drivers().iter().flat_map(|group| &group.pathways);
        let mut pathways = Vec::from_iter(ids.filter_map(|id| self.summary.pathway(id)));
        if pathways.is_empty() {
            pathways = self.leading(3, MOST_DETAILED);
        }
        pathways.retain(|pathway| pathway.effect_if_selected.is_some());
        pathways
            .sort_by(|a, b| b.pip_driver.unwrap_or(0.0).total_cmp(&a.pip_driver.unwrap_or(0.0)));
        pathways.truncate(MOST_DETAILED);
        pathways
    }

    pub(crate) fn members(&self, pathway: &PathwaySummary) -> Vec<Member<'a>> {
        let member = |member: &MemberSummary| Member {
            metabolite: self.metabolites[member.id.as_str()],
            share: member.frequency / pathway.pip,
        };
        pathway.members.iter().map(member).collect()
    }

    /// Whether nothing was found or selected.
    pub(crate) fn is_null(&self) -> bool {
        self.summary.selected().next().is_none() && self.summary.findings().is_empty()
    }

    /// The covariates of the metabolites' regressions, and of the outcome's, as the columns that they came from.
    pub(crate) fn covariates(&self) -> [Vec<&str>; 2] {
        let run = &self.run;
        [&run.exposure_covariates, &run.outcome_covariates].map(|names| {
            let mut columns = Vec::from_iter(names.iter().map(|name| column_of(name)));
            columns.dedup();
            // The terms of a curved direct effect are no covariate.
            columns.retain(|column| *column != run.exposure);
            columns
        })
    }

    /// As "age and sex", or with each regression's own if they differ; `None` if there are no covariates.
    pub(crate) fn adjusted_for(&self) -> Option<String> {
        let [first, second] = self.covariates();
        let said = |names: &[&str]| {
            if names.is_empty() { "nothing".to_owned() } else { format::list(names) }
        };
        if first == second {
            return (!first.is_empty()).then(|| said(&first));
        }
        Some(format!(
            "{} in the models of the metabolites, and {} in that of the outcome",
            said(&first),
            said(&second)
        ))
    }

    pub(crate) fn has_warning(&self, kind: WarningKind) -> bool {
        self.summary.warnings.iter().any(|warning| warning.kind == kind)
    }

    pub(crate) fn has_drivers(&self) -> bool {
        self.summary.pathways.iter().any(|pathway| pathway.pip_driver.is_some())
    }

    pub(crate) fn level(&self) -> String {
        format::level(self.summary.options.level())
    }

    /// What the direct and pathway effects are measured in.
    pub(crate) fn unit(&self) -> String {
        let run = &self.run;
        let predictor = run.scales.predictor();
        predictor
            .map_or(run.outcome.clone(), |predictor| format!("the {predictor} of {}", run.outcome))
    }
}

impl Member<'_> {
    pub(crate) fn name(&self) -> String {
        format!(
            "{}{}",
            self.metabolite.label(),
            if self.metabolite.ambiguous && self.metabolite.identities.is_empty() {
                " [ambiguous]"
            } else {
                ""
            }
        )
    }

    pub(crate) fn percent(&self) -> String {
        format!("{:.0}%", 100.0 * self.share)
    }
}
