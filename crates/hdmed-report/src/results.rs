//! A fit and its summary, and the choice of what to show of them.

use hdmed_diagnostics::Estimate;
use std::collections::HashMap;

use hdmed_fit::{Fit, MetaboliteSummary, PathwaySummary, Run, Summary};
use hdmed_study::column_of;
use hdmed_study::{Notes, Warning, WarningKind};

use crate::labels;
use crate::{discretion, format};

const MOST_MAPPED: usize = 8;

pub(crate) struct Results<'a> {
    pub(crate) fit: &'a Fit,
    pub(crate) summary: &'a Summary,
    /// Whether single samples may be shown.
    pub(crate) shows_samples: bool,
    /// The fit's own, without all that may not be shown. The sections read these, and never the fit's.
    pub(crate) run: Run,
    pub(crate) notes: Notes,
    pub(crate) warnings: Vec<Warning>,
    /// The covariates of the metabolites' regressions, and of the outcome's, as the columns that they came from.
    pub(crate) covariates: [Vec<String>; 2],
    metabolites: HashMap<&'a str, &'a MetaboliteSummary>,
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
        let covariates = [&run.exposure_covariates, &run.outcome_covariates].map(|names| {
            let mut columns = Vec::from_iter(names.iter().map(|name| column_of(name)));
            columns.dedup();
            // The terms of a curved direct effect are no covariate, nor are the other exposures of a mixture.
            columns.retain(|column| {
                *column != run.exposure
                    && !run
                        .intermediates
                        .iter()
                        .chain(&notes.settings.mixture)
                        .any(|own| own == column)
            });
            columns.into_iter().map(|column| labels::of(&run, column).to_owned()).collect()
        });
        Self {
            fit,
            summary,
            shows_samples,
            run: labels::relabelled(run),
            notes,
            warnings,
            covariates,
            metabolites,
        }
    }

    pub(crate) fn metabolite(&self, id: &str) -> &'a MetaboliteSummary {
        self.metabolites[id]
    }

    /// The pathways that get a map: those that are named, and then the best of each finding that no map shows yet.
    pub(crate) fn mapped(&self) -> Vec<&'a PathwaySummary> {
        if !self.selects() {
            return Vec::new();
        }
        let summary = self.summary;
        let mut ids = Vec::from_iter(summary.named_pathways.iter().map(|own| &own.id));
        for finding in summary.findings() {
            if !finding.pathways.iter().any(|id| ids.contains(&id)) {
                ids.extend(finding.pathways.first());
            }
        }
        if summary.findings.is_none() {
            ids.extend(summary.selected().map(|own| &own.id));
        }
        ids.into_iter().filter_map(|id| summary.pathway(id)).take(MOST_MAPPED).collect()
    }

    /// A part of the effect on the headline's scale, with its interval.
    pub(crate) fn with_interval(&self, estimate: &Estimate) -> String {
        let [point, interval] = format::on_scale(estimate, self.summary.headline.ratio.is_some());
        format!("{point} ({interval})")
    }

    /// A slope on the linear predictor, on the headline's scale.
    pub(crate) fn slope(&self, slope: Estimate) -> Estimate {
        let headline = &self.summary.headline;
        if headline.ratio.is_some() {
            slope.exponential(headline.log_ratio_per_slope)
        } else {
            slope
        }
    }

    /// The value at which there is no effect.
    pub(crate) fn null(&self) -> f64 {
        f64::from(self.summary.headline.ratio.is_some())
    }

    /// The exposure's whole effect on a metabolite, in its standard deviations. A fit before format 7 has only the direct effect, and so
    /// nothing for one that is moved through a precursor.
    pub(crate) fn first_step(&self, metabolite: &MetaboliteSummary) -> Option<Estimate> {
        let whole = metabolite.with_exposure.map(|own| own.coefficient);
        let whole = whole.map(|own| {
            Estimate::symmetric(own.estimate, own.se, own.half_width(self.summary.options.level()))
        });
        whole.or((metabolite.pip_exposure >= metabolite.pip_mediator / 2.0)
            .then_some(metabolite.alpha_if_selected))
    }

    /// Whether any metabolite is not in the model by assumption.
    pub(crate) fn selects(&self) -> bool {
        self.summary.metabolites.iter().any(|own| !own.forced)
    }

    /// The confounders that the exposure affects, if there are any.
    pub(crate) fn intermediates(&self) -> Option<String> {
        let names =
            Vec::from_iter(self.run.intermediates.iter().map(|own| labels::of(&self.run, own)));
        (!names.is_empty()).then(|| format::list(&names))
    }

    /// As "age and sex", or with each regression's own if they differ; `None` if there are no covariates.
    pub(crate) fn adjusted_for(&self) -> Option<String> {
        let [first, second] = &self.covariates;
        let said = |names: &[String]| {
            if names.is_empty() { "nothing".to_owned() } else { format::list(names) }
        };
        if first == second {
            return (!first.is_empty()).then(|| said(first));
        }
        Some(format!(
            "{} in the models of the metabolites, and {} in that of the outcome",
            said(first),
            said(second)
        ))
    }

    pub(crate) fn has_warning(&self, kind: WarningKind) -> bool {
        self.summary.warnings.iter().any(|warning| warning.kind == kind)
    }

    pub(crate) fn level(&self) -> String {
        format::level(self.summary.options.level())
    }

    /// What the headline's effects are, such as "odds ratio for diabetes" or "effect on weight".
    pub(crate) fn scale(&self) -> String {
        let run = &self.run;
        match (&self.summary.headline.ratio, run.scales.predictor()) {
            (Some(ratio), _) => format!("{ratio} for {}", self.event()),
            (None, Some(predictor)) => format!("effect on the {predictor} of {}", run.outcome),
            (None, None) => format!("effect on {}", run.outcome),
        }
    }

    /// The outcome; or for a time, its event, unless the outcome has a label.
    pub(crate) fn event(&self) -> &str {
        let is_labelled = self.run.labels.contains_key(&self.fit.run().outcome);
        self.notes
            .settings
            .columns
            .get("event")
            .filter(|_| !is_labelled)
            .unwrap_or(&self.run.outcome)
    }
}
