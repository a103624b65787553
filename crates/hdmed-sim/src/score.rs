//! One fit against its truth.

use std::collections::{BTreeMap, BTreeSet};

use hdmed_diagnostics::Estimate;
use hdmed_fit::{DriverGroup, MetaboliteSummary, PathwaySummary, Summary};
use hdmed_study::WarningKind;

use crate::truth::{TruePathway, Truth};

/// How one fit did, as named measures. A measure that the study does not define is absent, such as
/// a true positive rate when nothing is true.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReplicateScore {
    /// The replicate's number.
    pub replicate: u64,
    /// The measures, named as `subject_measure`: for example `pathway_tpr` or `nie_coverage`.
    pub measures: BTreeMap<String, f64>,
}

impl ReplicateScore {
    /// Scores a summary. Metabolites and drivers count as found at probability 0.5, and pathways by
    /// the summary's rule. Pathway effects are the model-averaged ones. Whatever a step left out
    /// counts as not found, with no effect.
    pub fn new(replicate: u64, summary: &Summary, truth: &Truth) -> Self {
        let mut score =
            Self::of_findings(replicate, &summary.pathways, &summary.metabolites, truth);
        score.add_estimate("nde", &summary.nde.estimate, truth.nde);
        score.add_estimate("nie", &summary.nie.estimate, truth.nie);
        let nie = &summary.nie.estimate;
        score.add("nie_detected", f64::from(!nie.covers(0.0) && nie.mean * truth.nie >= 0.0));
        score.add_estimate("te", &summary.te.estimate, truth.te());
        let risks = truth.risk_differences.into_iter().flatten();
        for (name, truth) in ["nde_risk_difference", "nie_risk_difference"].into_iter().zip(risks) {
            if let Some(effect) = summary.effect(name) {
                score.add_estimate(name, &effect.estimate, truth);
            }
        }
        for (name, kind) in [
            ("warning_not_converged", WarningKind::NotConverged),
            ("warning_opposed", WarningKind::OpposedMembers),
            ("warning_stand_ins", WarningKind::StandIns),
            ("warning_poor_fit", WarningKind::PoorFit),
        ] {
            score.add(name, f64::from(summary.warnings.iter().any(|warning| warning.kind == kind)));
        }
        // Those of the draws depend on the length of the chains, and on the true effects.
        let of_draws = [
            WarningKind::NotConverged,
            WarningKind::UnstableProportion,
            WarningKind::MeasurementError,
        ];
        score.add(
            "warning_of_data",
            f64::from(summary.warnings.iter().any(|warning| !of_draws.contains(&warning.kind))),
        );
        if score.measures["pathway_false"] > 0.0 {
            score.add("warning_stand_ins_if_false", score.measures["warning_stand_ins"]);
        }
        if let Some(effect) = summary.effect("nie_without_diffuse") {
            score.add("nie_without_diffuse_coverage", f64::from(effect.estimate.covers(truth.nie)));
        }
        if let Some(findings) = &summary.findings {
            let is_mediator = |id| truth.exposed.contains(id) && truth.affects_outcome.contains(id);
            let right = findings
                .iter()
                .filter(|finding| finding.metabolites.iter().any(is_mediator))
                .count();
            score.add("finding_true", right as f64);
            let is_found = |id| findings.iter().any(|finding| finding.metabolites.contains(id));
            score.add_mean(
                "mediator_tpr",
                truth.exposed.intersection(&truth.affects_outcome).map(is_found),
            );
            score.add("finding_false", (findings.len() - right) as f64);
        }
        let named = &summary.named_pathways;
        let planted = truth.pathways.iter().filter(|real| real.planted.is_some());
        score.add("named_count", named.len() as f64);
        score.add_mean(
            "named_tpr",
            planted.clone().map(|real| named.iter().any(|own| own.id == real.id)),
        );
        // The answer names three rivals.
        score.add_mean(
            "named_or_rival_tpr",
            planted.map(|real| {
                named.iter().any(|own| {
                    own.id == real.id || own.rivals.iter().take(3).any(|id| *id == real.id)
                })
            }),
        );
        if let Some(groups) = &summary.drivers {
            score.add_groups(groups, truth);
        }
        score.add_identities("identity", summary.metabolites.iter(), truth);
        score.add_identities(
            "mediator_identity",
            summary.metabolites.iter().filter(|own| own.selected),
            truth,
        );
        score
    }

    /// The score when a screen left nothing to fit: no finding, and no indirect effect.
    pub(crate) fn of_nothing(replicate: u64, truth: &Truth) -> Self {
        let mut score = Self::of_findings(replicate, &[], &[], truth);
        score.add_estimate("nie", &Estimate::default(), truth.nie);
        if let Some([_, indirect]) = truth.risk_differences {
            score.add_estimate("nie_risk_difference", &Estimate::default(), indirect);
        }
        score
    }

    fn of_findings(
        replicate: u64,
        pathways: &[PathwaySummary],
        metabolites: &[MetaboliteSummary],
        truth: &Truth,
    ) -> Self {
        let mut score = Self { replicate, ..Self::default() };
        let (metabolite_count, pathway_count) = truth.counts;
        let found = |is_found: fn(&PathwaySummary) -> bool| {
            pathways.iter().filter(move |pathway| is_found(pathway)).map(|pathway| &pathway.id)
        };
        let real = truth.pathways.iter();
        score.add_rates(
            "pathway",
            pathway_count,
            real.clone().map(|real| &real.id),
            found(|pathway| pathway.selected),
        );
        if pathways.iter().any(|pathway| pathway.pip_driver.is_some()) {
            let planted = real.filter(|real| real.planted.is_some()).map(|real| &real.id);
            score.add_rates(
                "driver",
                pathway_count,
                planted,
                found(|pathway| pathway.pip_driver >= Some(0.5)),
            );
        }
        let found = |pip: fn(&MetaboliteSummary) -> f64| {
            metabolites
                .iter()
                .filter(move |metabolite| pip(metabolite) >= 0.5)
                .map(|metabolite| &metabolite.id)
        };
        score.add_rates(
            "psi",
            metabolite_count,
            &truth.exposed,
            found(|metabolite| metabolite.pip_exposure),
        );
        score.add_rates(
            "phi",
            metabolite_count,
            &truth.affects_outcome,
            found(|metabolite| metabolite.pip_outcome),
        );
        score.add_planted(pathways, truth);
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

    fn add_rates<'a>(
        &mut self,
        subject: &str,
        total: usize,
        real: impl IntoIterator<Item = &'a String>,
        found: impl Iterator<Item = &'a String>,
    ) {
        let (real, found) = (BTreeSet::from_iter(real), BTreeSet::from_iter(found));
        let wrong = found.difference(&real).count() as f64;
        self.add_mean(format!("{subject}_tpr"), real.iter().map(|id| found.contains(id)));
        if total > real.len() {
            self.add(format!("{subject}_tnr"), 1.0 - wrong / (total - real.len()) as f64);
        }
        self.add(format!("{subject}_false"), wrong);
        self.add(format!("{subject}_fdr"), wrong / found.len().max(1) as f64);
    }

    fn add_estimate(&mut self, subject: &str, estimate: &Estimate, truth: f64) {
        self.add(format!("{subject}_truth"), truth);
        self.add(format!("{subject}_bias"), estimate.mean - truth);
        self.add(format!("{subject}_coverage"), f64::from(estimate.covers(truth)));
        self.add(format!("{subject}_width"), estimate.upper - estimate.lower);
    }

    /// Unlike the false pathways, these count a pathway that only shares a mediator as wrong.
    fn add_groups(&mut self, groups: &[DriverGroup], truth: &Truth) {
        let planted = truth.pathways.iter().filter(|real| real.planted.is_some());
        let named = Vec::from_iter(groups.iter().flat_map(|group| &group.pathways));
        let is_false =
            |group: &&DriverGroup| !planted.clone().any(|real| group.pathways.contains(&real.id));
        self.add("group_count", groups.len() as f64);
        self.add("group_pathways", named.len() as f64);
        self.add("group_false", groups.iter().filter(is_false).count() as f64);
        self.add_mean("group_tpr", planted.map(|real| named.contains(&&real.id)));
    }

    /// How many identities, "none of these" among them, are above 0.8 and how many from 0.4 to 0.6; and the sums
    /// of their probabilities and of those that are right, which agree if they are calibrated.
    fn add_identities<'a>(
        &mut self,
        subject: &str,
        metabolites: impl Iterator<Item = &'a MetaboliteSummary>,
        truth: &Truth,
    ) {
        let mut judged = Vec::new();
        for metabolite in metabolites {
            let real = truth.compounds.get(&metabolite.id).unwrap_or(&metabolite.compounds);
            let holds = |compounds: &[String]| compounds.iter().any(|id| real.contains(id));
            judged.extend(metabolite.identities.iter().map(|identity| {
                match &identity.compounds[..] {
                    [] => (identity.probability, !holds(&metabolite.compounds)),
                    compounds => (identity.probability, holds(compounds)),
                }
            }));
        }
        for (name, band) in
            [("likely", 0.8..=1.0), ("even", 0.4..=0.6)].into_iter().filter(|_| !judged.is_empty())
        {
            let inside = judged.iter().filter(|(probability, _)| band.contains(probability));
            self.add(format!("{subject}_{name}_count"), inside.clone().count() as f64);
            self.add(
                format!("{subject}_{name}_expected"),
                inside.clone().fold(0.0, |sum, own| sum + own.0),
            );
            self.add(format!("{subject}_{name}_right"), inside.filter(|own| own.1).count() as f64);
        }
    }

    fn add_planted(&mut self, pathways: &[PathwaySummary], truth: &Truth) {
        let find = |real: &TruePathway| pathways.iter().find(|pathway| pathway.id == real.id);
        let effect = |real| find(real).map(|found| found.effect).unwrap_or_default();
        let (planted, unplanted): (Vec<_>, Vec<_>) =
            truth.pathways.iter().partition(|real| real.planted.is_some());
        for real in &planted {
            self.add_estimate(&String::from_iter(real.planted), &effect(real), real.effect);
        }
        self.add_mean(
            "planted_tpr",
            planted.iter().map(|real| find(real).is_some_and(|found| found.selected)),
        );
        self.add_mean(
            "planted_coverage",
            planted.iter().map(|real| effect(real).covers(real.effect)),
        );
        self.add_mean(
            "planted_width",
            planted.iter().map(|real| effect(real).upper - effect(real).lower),
        );

        // A planted pathway's neighbours are the unplanted ones that hold one of its mediators.
        let mut rivals: Vec<(&PathwaySummary, &PathwaySummary)> = Vec::new();
        for found in planted.into_iter().filter_map(find) {
            let is_mediator = |id: &String| {
                truth.affects_outcome.contains(id)
                    && found.members.iter().any(|member| member.id == *id)
            };
            let unplanted = unplanted.iter().copied().filter_map(find);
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
