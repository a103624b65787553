//! From draws to findings.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use hdmed_diagnostics::{Convergence, mcse_mean};
use hdmed_study::{Notes, WarningKind};
use ndarray::Array2;

use super::convergence::shortfall;
use super::convergence::{DIAGNOSED_FROM, convergence_warning};
use super::findings::{influence_warning, proxy_note};
use super::headline::{Headline, Rescaling};
use super::metabolites::conditional;
use super::options::SummaryOptions;
use super::parts::{MemberSummary, PathwaySummary};
use super::whole::Summary;
use crate::draws::fit::PathwayDraws;
use crate::draws::fit::SparseSeries;
use crate::draws::{Assembly, Fit};

const LEADING_PATHWAYS: usize = 10;

impl Fit {
    /// The findings, selecting at probability 0.5 and with 95% intervals.
    pub fn summary(&self) -> Summary {
        self.summarise(SummaryOptions::default())
    }

    /// The findings under another selection rule or interval level.
    pub fn summarise(&self, options: SummaryOptions) -> Summary {
        let mut summary = self.diagnosed_part(options);
        if let Some(sensitivity) = &mut summary.sensitivity {
            sensitivity.curve = self.sensitivity_curve(options.level());
        }
        let rescaling = Rescaling::new(self, options.level());
        let effects =
            HashMap::<_, _>::from_iter(self.pathways.iter().map(|own| (&own.id, &own.effect)));
        for pathway in &mut summary.pathways {
            let SparseSeries { draws, values } = effects[&pathway.id];
            pathway.ratio = rescaling
                .ratio_of(draws.iter().zip(values).map(|(&draw, &effect)| (draw as usize, effect)));
        }
        let passing = HashSet::<_>::from_iter(summary.selected().map(|pathway| pathway.id.clone()));
        let findings = self.findings(options, &mut summary.pathways, &rescaling);
        let unselected = summary
            .pathways
            .iter()
            .filter(|own| own.forced || (!own.selected && passing.contains(&own.id)));
        let unselected = Vec::from_iter(unselected.map(|own| &*own.id));
        summary.drivers = findings
            .as_ref()
            .and_then(|findings| self.driver_groups(options, findings, &unselected));
        summary.metabolites = self.metabolite_summaries(options, findings.as_deref());
        summary.findings = findings;
        summary.named_pathways = self.named_pathways(summary.findings(), options, &rescaling);
        summary.confirmation = self.confirmation(&rescaling, options.level());
        summary.headline = self.headline(&summary, &rescaling);
        let mut notes = Notes::default();
        notes.warnings.clone_from(&self.notes.warnings);
        if let Some(message) = influence_warning(&summary) {
            notes.warn(WarningKind::InfluentialSample, message);
        }
        if let Some(message) = proxy_note(&summary) {
            notes.warn(WarningKind::MeasurementError, message);
        }
        if let Some(message) = convergence_warning(&summary, self.chain_count(), &self.run.settings)
        {
            notes.warn(WarningKind::NotConverged, message);
        }
        if let Some(message) = self.spread_warning(&summary.nde) {
            notes.warn(WarningKind::Interaction, message);
        }
        if summary.effects().any(|effect| effect.unstable) {
            notes.warn(
                WarningKind::UnstableProportion,
                "The total effect may be zero, so the proportion mediated is unstable. Report the indirect effect instead.",
            );
        }
        notes.warnings.sort_by_key(|warning| warning.kind.is_note());
        summary.warnings = notes.warnings;
        summary
    }

    /// All that has diagnostics.
    fn diagnosed_part(&self, options: SummaryOptions) -> Summary {
        let level = options.level();
        let ([nde, nie, te], proportion_mediated) = self.on_predictor(level);
        let other_scales = self.on_other_scales(level);
        Summary {
            headline: Headline::of_predictor([nde.clone(), nie.clone(), te.clone()]),
            named_pathways: Vec::new(),
            confirmation: Vec::new(),
            drivers: None,
            findings: None,
            nie_parts: self.parts_of_indirect(level),
            four_ways: self.parts_of_total(level),
            sensitivity: self.sensitivity(level),
            options,
            nde,
            nie,
            te,
            proportion_mediated,

            other_scales,
            hyperparameters: self
                .hyperparameters()
                .map(|(name, draws)| self.parameter(name, &draws, level))
                .collect(),
            pathways: self.pathway_summaries(options),
            metabolites: Vec::new(),
            warnings: Vec::new(),
        }
    }

    fn diagnose_mean(&self, draws: &Array2<f64>) -> Option<f64> {
        if self.run.imputations.is_some() {
            self.diagnose(draws).mcse_mean
        } else {
            mcse_mean(draws.view())
        }
    }

    fn permutation_p(&self, pip: f64) -> Option<f64> {
        let (refits, as_strong) = (
            self.permutation_maxima.len(),
            self.permutation_maxima.iter().filter(|&&highest| highest >= pip),
        );
        (refits > 0).then(|| (1 + as_strong.count()) as f64 / (1 + refits) as f64)
    }

    fn holds_forced(&self, pathway: &PathwayDraws) -> bool {
        pathway.members.iter().any(|&(site, count)| count > 0 && self.metabolites[site].forced)
    }

    fn pathway_summaries(&self, options: SummaryOptions) -> Vec<PathwaySummary> {
        let mut ranked: Vec<_> = self.pathways.iter().collect();
        ranked.sort_by_key(|pathway| {
            Reverse((pathway.effect.draws.len(), pathway.driver.as_ref().map(Vec::len)))
        });
        let found = ranked.iter().filter(|pathway| !self.holds_forced(pathway));
        let pips = Vec::from_iter(found.map(|pathway| self.frequency(pathway.effect.draws.len())));
        let threshold = options.rule().threshold(&pips);
        let summarise = |(rank, pathway)| {
            self.pathway_summary(pathway, rank < LEADING_PATHWAYS, threshold, options.level())
        };
        ranked.into_iter().enumerate().map(summarise).collect()
    }

    fn pathway_summary(
        &self,
        pathway: &PathwayDraws,
        is_leading: bool,
        threshold: f64,
        level: f64,
    ) -> PathwaySummary {
        let pip = self.frequency(pathway.effect.draws.len());
        let total = self.draw_count();
        let varies = |draws: &[u32]| (1..total).contains(&draws.len());
        let diagnosed = (is_leading || pip >= DIAGNOSED_FROM) && pip > 0.0;
        let indicator = |draws: &[u32]| {
            let mut values = vec![0.0; total];
            draws.iter().for_each(|&draw| values[draw as usize] = 1.0);
            self.in_chains(values)
        };

        let member = |&(site, count): &(usize, u32)| MemberSummary {
            id: self.metabolites[site].id.clone(),
            frequency: self.frequency(count as usize),
        };
        let driver = pathway.driver.as_deref();
        PathwaySummary {
            id: pathway.id.clone(),
            name: pathway.name.clone(),
            pip,
            forced: self.holds_forced(pathway),
            ratio: None,
            pip_mcse: (diagnosed && varies(&pathway.effect.draws))
                .then(|| self.diagnose_mean(&indicator(&pathway.effect.draws)))
                .flatten(),
            pip_driver: driver.map(|draws| self.frequency(draws.len())),
            driver_convergence: driver
                .filter(|draws| diagnosed && varies(draws))
                .map(|draws| self.diagnose(&indicator(draws)))
                .unwrap_or_default(),
            permutation_p: self.permutation_p(pip),
            selected: pip >= threshold,
            convergence: if diagnosed {
                self.diagnose(&self.in_chains(pathway.effect.dense(total)))
            } else {
                Convergence::default()
            },
            effect: pathway.effect.estimate(total, level),
            effect_if_selected: conditional(&pathway.effect.values, level),
            share: pathway.share.estimate(total, level),
            members: pathway.members.iter().map(member).collect(),
            edges: pathway.edges.clone(),
        }
    }
}

impl Assembly {
    /// How many times its present draws it needs for a precise answer and no warning of convergence; `None` if it has both.
    pub fn shortfall(&self) -> Option<f64> {
        let Self(fit) = self;
        let summary = fit.diagnosed_part(SummaryOptions::default());
        let errors =
            fit.mediation_indicators().into_iter().filter_map(|own| fit.diagnose_mean(&own));
        let factor = shortfall(&summary, errors);
        match convergence_warning(&summary, fit.chain_count(), &fit.run.settings) {
            Some(_) => Some(factor.max(1.5)),
            None => (factor > 1.0).then_some(factor),
        }
    }
}
