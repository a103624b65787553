//! Reading a fit back, and refusing one whose parts do not agree.

use std::collections::BTreeMap;

use hdmed_likelihood::Comparison;
use hdmed_study::Notes;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use crate::draws::fit::{Hyperparameter, MetaboliteTotals, PathwayDraws, Proxy, SparseSeries};
use crate::draws::map::PathwayMap;
use crate::draws::{Evidence, Fit, MetaboliteDraw, Run, Series};

/// A fit as any release has serialised it.
#[derive(Deserialize)]
struct Stored {
    run: Run,
    notes: Notes,
    #[serde(default)]
    overall: BTreeMap<Series, Vec<f64>>,
    hyperparameters: Vec<Hyperparameter>,
    pathways: Vec<PathwayDraws>,
    metabolites: Vec<MetaboliteTotals>,
    metabolite_draws: Vec<MetaboliteDraw>,
    permutation_maxima: Vec<f64>,
    #[serde(default)]
    twins: Vec<[usize; 2]>,
    #[serde(default)]
    kin: Vec<[usize; 2]>,
    #[serde(default)]
    proxies: Vec<Proxy>,
    #[serde(default)]
    evidence: Vec<Evidence>,
    #[serde(default)]
    maps: Vec<PathwayMap>,
    comparison: Option<Comparison>,
    strongest_covariate: Option<(String, f64)>,
    // Formats 1 to 3 have these in place of `overall`.
    nde: Option<Vec<f64>>,
    nie: Option<Vec<f64>>,
    nde_risk_difference: Option<Vec<f64>>,
    nie_risk_difference: Option<Vec<f64>>,
    parts: Option<[Vec<f64>; 3]>,
    interaction: Option<[Vec<f64>; 3]>,
    sensitivity: Option<[Vec<f64>; 2]>,
}

pub(super) fn unchecked<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Fit, D::Error> {
    let stored = Stored::deserialize(deserializer)?;
    let (mut run, mut overall) = (stored.run, stored.overall);
    // Format 1 named only the family.
    if let ("", Some(likelihood)) = (&*run.likelihood, run.settings.family.likelihood()) {
        (run.likelihood, run.scales) = (likelihood.name().to_owned(), likelihood.scales());
    }
    let singles = [
        (Series::Nde, stored.nde),
        (Series::Nie, stored.nie),
        (Series::NdeDifference, stored.nde_risk_difference),
        (Series::NieDifference, stored.nie_risk_difference),
    ];
    overall.extend(singles.into_iter().filter_map(|(series, values)| Some((series, values?))));
    overall.extend(Series::PARTS.into_iter().zip(stored.parts.into_iter().flatten()));
    overall.extend(Series::INTERACTION.into_iter().zip(stored.interaction.into_iter().flatten()));
    overall.extend(Series::SENSITIVITY.into_iter().zip(stored.sensitivity.into_iter().flatten()));
    Ok(Fit {
        diagnosed: Default::default(),
        run,
        overall,
        notes: stored.notes,
        hyperparameters: stored.hyperparameters,
        pathways: stored.pathways,
        metabolites: stored.metabolites,
        metabolite_draws: stored.metabolite_draws,
        permutation_maxima: stored.permutation_maxima,
        twins: stored.twins,
        kin: stored.kin,
        proxies: stored.proxies,
        evidence: stored.evidence,
        maps: stored.maps,
        comparison: stored.comparison,
        strongest_covariate: stored.strongest_covariate,
    })
}

impl<'de> Deserialize<'de> for Fit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        unchecked(deserializer)?.checked().map_err(D::Error::custom)
    }
}

impl Fit {
    pub(super) fn checked(mut self) -> Result<Self, String> {
        // Formats 1 to 3 list the differences as empty where there are none.
        self.overall
            .retain(|series, values| !(values.is_empty() && Series::DIFFERENCES.contains(series)));
        // Before format 7, only the settings name the forced metabolites, and not always by a name that the fit keeps.
        if !self.run.settings.always.is_empty() && !self.metabolites.iter().any(|own| own.forced) {
            self.mark_forced();
        }
        match self.inconsistency() {
            Some(part) => Err(format!("the fit's {part} do not agree with the rest of it")),
            None => Ok(self),
        }
    }

    fn mark_forced(&mut self) {
        let (total, always) = (self.draw_count(), &self.run.settings.always);
        let is_named = |name: &String| always.iter().any(|given| given.eq_ignore_ascii_case(name));
        for own in &mut self.metabolites {
            let matches = self.notes.matches.iter().filter(|found| found.metabolite == own.id);
            let mut names = [&own.id, &own.name]
                .into_iter()
                .chain(&own.compounds)
                .chain(matches.flat_map(|found| &found.name));
            own.forced = own.affects_outcome as usize == total && names.any(is_named);
        }
    }

    fn inconsistency(&self) -> Option<&'static str> {
        let (total, settings) = (self.draw_count(), &self.run.settings);
        let are_draws = |draws: &[u32]| {
            draws.is_sorted_by(|a, b| a < b) && draws.iter().all(|&draw| (draw as usize) < total)
        };
        let is_sound = |series: &SparseSeries| {
            series.draws.len() == series.values.len() && are_draws(&series.draws)
        };
        let pathway_is_sound = |pathway: &PathwayDraws| {
            is_sound(&pathway.effect)
                && is_sound(&pathway.share)
                && pathway.driver.as_deref().is_none_or(are_draws)
                && self.map(&pathway.id).is_none_or(|map| {
                    let nodes = pathway.members.len() + map.intermediates.len();
                    map.steps.iter().all(|step| step.from.max(step.to) < nodes)
                })
                && pathway.members.iter().all(|&(site, count)| {
                    site < self.metabolites.len() && count as usize <= pathway.effect.draws.len()
                })
                && pathway
                    .edges
                    .iter()
                    .all(|&(parent, child)| parent < child && child < pathway.members.len())
        };
        let counts_fit = |totals: &MetaboliteTotals| {
            totals.exposed.max(totals.affects_outcome).max(totals.mediator) as usize <= total
                && is_sound(&totals.carried)
                && totals.doubt.identities.iter().all(|identity| are_draws(&identity.draws))
        };
        let checks = [
            (
                "settings",
                settings.check().is_ok()
                    && total > 0
                    && total % settings.draws == 0
                    && self.run.imputations.is_none_or(|count| {
                        count.checked_mul(settings.chains) == Some(self.chain_count())
                    }),
            ),
            (
                "effects",
                self.overall.contains_key(&Series::Nde)
                    && self.series(Series::DIFFERENCES).is_some()
                        == self.run.scales.mean().is_some()
                    && self.overall.values().all(|values| values.len() == total),
            ),
            (
                "hyperparameters",
                self.hyperparameters.iter().all(|series| series.values.len() == total),
            ),
            ("pathways", self.pathways.iter().all(pathway_is_sound)),
            (
                "metabolites",
                self.metabolites.iter().all(counts_fit)
                    && self
                        .twins
                        .iter()
                        .chain(&self.kin)
                        .flatten()
                        .all(|&site| site < self.metabolites.len())
                    && self.proxies.iter().all(|own| own.site.max(own.of) < self.metabolites.len())
                    && self.notes.earlier_findings.iter().all(|own| !own.metabolites.is_empty())
                    && self.metabolite_draws.iter().all(|state| state.draw < total),
            ),
        ];
        checks.into_iter().find(|check| !check.1).map(|check| check.0)
    }
}
