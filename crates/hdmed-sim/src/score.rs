//! One fit against its truth.

use std::collections::{BTreeMap, BTreeSet};

use hdmed_diagnostics::Estimate;
use hdmed_sampler::{MetaboliteSummary, PathwaySummary, Summary, WarningKind};

use crate::Truth;

/// How one fit did, as named measures. A measure that the study does not define is absent, such as
/// a true positive rate when nothing is true.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Score {
    /// The replicate's number.
    pub replicate: u64,
    /// The measures, named as `subject_measure`: for example `pathway_tpr` or `nie_coverage`.
    pub measures: BTreeMap<String, f64>,
}

impl Score {
    /// Scores a summary. Metabolites count as found at probability 0.5, and pathways by the
    /// summary's rule. Pathway effects are the model-averaged ones.
    pub fn new(replicate: u64, summary: &Summary, truth: &Truth) -> Self {
        let mut score = Self { replicate, ..Self::default() };
        let pathways = summary
            .pathways
            .iter()
            .map(|pathway| (truth.pathway(&pathway.id).is_some(), pathway.selected));
        score.add_rates("pathway", pathways.clone());
        let false_pathways = pathways.filter(|&(real, found)| found && !real).count() as f64;
        score.add("pathway_false", false_pathways);
        score.add("pathway_fdr", false_pathways / summary.selected().count().max(1) as f64);
        let drivers = summary.pathways.iter().filter_map(|pathway| {
            Some((
                truth.pathway(&pathway.id).is_some_and(|real| real.planted.is_some()),
                pathway.pip_driver? >= 0.5,
            ))
        });
        score.add_rates("driver", drivers.clone());
        if drivers.clone().next().is_some() {
            score.add(
                "driver_false",
                drivers.filter(|&(real, found)| found && !real).count() as f64,
            );
        }
        let mut add_metabolites =
            |subject, real: &BTreeSet<String>, pip: fn(&MetaboliteSummary) -> f64| {
                score.add_rates(
                    subject,
                    summary
                        .metabolites
                        .iter()
                        .map(|metabolite| (real.contains(&metabolite.id), pip(metabolite) >= 0.5)),
                );
            };
        add_metabolites("psi", &truth.exposed, |metabolite| metabolite.pip_exposure);
        add_metabolites("phi", &truth.affects_outcome, |metabolite| metabolite.pip_outcome);

        score.add_estimate("nde", &summary.nde.estimate, truth.nde);
        score.add_estimate("nie", &summary.nie.estimate, truth.nie);
        score.add_estimate("te", &summary.te.estimate, truth.te());
        score.add_planted(summary, truth);
        for (name, kind) in [
            ("warning_not_converged", WarningKind::NotConverged),
            ("warning_opposed", WarningKind::OpposedMembers),
        ] {
            score.add(name, f64::from(summary.warnings.iter().any(|warning| warning.kind == kind)));
        }
        score
    }

    fn add(&mut self, name: impl Into<String>, value: f64) {
        self.measures.insert(name.into(), value);
    }

    fn add_mean(
        &mut self,
        name: impl Into<String>,
        values: impl IntoIterator<Item = impl Into<f64>>,
    ) {
        let values: Vec<f64> = values.into_iter().map(Into::into).collect();
        if !values.is_empty() {
            self.add(name, values.iter().sum::<f64>() / values.len() as f64);
        }
    }

    /// Takes whether each item is real and whether it was found.
    fn add_rates(&mut self, subject: &str, items: impl Iterator<Item = (bool, bool)> + Clone) {
        self.add_mean(
            format!("{subject}_tpr"),
            items.clone().filter(|item| item.0).map(|item| item.1),
        );
        self.add_mean(format!("{subject}_tnr"), items.filter(|item| !item.0).map(|item| !item.1));
    }

    fn add_estimate(&mut self, subject: &str, estimate: &Estimate, truth: f64) {
        self.add(format!("{subject}_truth"), truth);
        self.add(format!("{subject}_bias"), estimate.mean - truth);
        self.add(format!("{subject}_coverage"), f64::from(estimate.covers(truth)));
        self.add(format!("{subject}_width"), estimate.upper - estimate.lower);
    }

    fn add_planted(&mut self, summary: &Summary, truth: &Truth) {
        let planted: Vec<_> = truth
            .pathways
            .iter()
            .filter_map(|real| Some((real.planted?, real, summary.pathway(&real.id)?)))
            .collect();
        for &(role, real, found) in &planted {
            self.add_estimate(&role.to_string(), &found.effect, real.effect);
        }
        self.add_mean("planted_tpr", planted.iter().map(|(_, _, found)| found.selected));
        self.add_mean(
            "planted_coverage",
            planted.iter().map(|(_, real, found)| found.effect.covers(real.effect)),
        );
        self.add_mean(
            "planted_width",
            planted.iter().map(|(_, _, found)| found.effect.upper - found.effect.lower),
        );

        // A planted pathway's neighbours are the unplanted ones that hold one of its mediators.
        let mut rivals: Vec<(&PathwaySummary, &PathwaySummary)> = Vec::new();
        for &(_, _, found) in &planted {
            let is_mediator = |id: &String| {
                truth.affects_outcome.contains(id)
                    && found.members.iter().any(|member| member.id == *id)
            };
            let unplanted = truth
                .pathways
                .iter()
                .filter(|real| real.planted.is_none())
                .filter_map(|real| summary.pathway(&real.id));
            rivals.extend(
                unplanted
                    .filter(|other| other.members.iter().any(|member| is_mediator(&member.id)))
                    .map(|other| (found, other)),
            );
        }
        let wins =
            |ours: f64, theirs: f64| if ours == theirs { 0.5 } else { f64::from(ours > theirs) };
        self.add_mean(
            "planted_outranks_by_pip",
            rivals.iter().map(|(ours, theirs)| wins(ours.pip, theirs.pip)),
        );
        let by_driver = rivals
            .iter()
            .filter_map(|(ours, theirs)| Some(wins(ours.pip_driver?, theirs.pip_driver?)));
        self.add_mean("planted_outranks_by_pip_driver", by_driver);
    }
}
