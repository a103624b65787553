//! What a summary says of each metabolite.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use hdmed_diagnostics::Estimate;
use hdmed_regression::StudentT;

use super::options::SummaryOptions;
use super::parts::{Finding, MetaboliteSummary};
use crate::draws::{Fit, Series};

/// An interval from fewer draws than this would look precise and be noise.
const FEWEST_DRAWS: usize = 20;

impl Fit {
    /// A fit of format 1 has no `findings`, and knows only which metabolites were on routes.
    pub(super) fn metabolite_summaries(
        &self,
        options: SummaryOptions,
        findings: Option<&[Finding]>,
    ) -> Vec<MetaboliteSummary> {
        let members = self.pathways.iter().flat_map(|pathway| &pathway.members);
        let placed: HashSet<_> = members.map(|member| &self.metabolites[member.0].id).collect();
        let mediating = |site: usize| {
            if findings.is_some() {
                self.mediating(site).len()
            } else {
                self.metabolites[site].mediator as usize
            }
        };
        let mut ranked = Vec::from_iter(self.metabolites.iter().enumerate());
        ranked.sort_by_key(|&(site, own)| {
            (Reverse((mediating(site), own.mediator, own.exposed)), &own.id)
        });
        let found = ranked.iter().filter(|own| !own.1.forced);
        let threshold = options
            .rule()
            .threshold(&Vec::from_iter(found.map(|own| self.frequency(mediating(own.0)))));
        let numbered = findings.unwrap_or_default().iter().enumerate().rev();
        let finding_of = HashMap::<_, _>::from_iter(
            numbered.flat_map(|(number, own)| own.metabolites.iter().map(move |id| (id, number))),
        );
        let (with_exposure, with_outcome) =
            (self.tested(|own| own.exposure), self.tested(|own| own.outcome));
        // Quantiles of t are slow to find, and few distinct degrees of freedom occur.
        let (mut quantiles, names) = (HashMap::new(), self.compound_names());
        let mut student = |[location, scale, freedom]: [f64; 3]| {
            let standard = StudentT::new(0.0, 1.0, freedom);
            let quantile = *quantiles
                .entry(freedom.to_bits())
                .or_insert_with(|| standard.quantile((1.0 + options.level()) / 2.0));
            Estimate::symmetric(
                location,
                scale * (freedom / (freedom - 2.0)).sqrt(),
                scale * quantile,
            )
        };
        ranked
            .into_iter()
            .map(|(site, metabolite)| (site, metabolite, self.identities(metabolite)))
            .map(|(site, metabolite, identities)| MetaboliteSummary {
                id: metabolite.id.clone(),
                name: names.describe(metabolite, &identities),
                identities,
                coeluting: metabolite.doubt.coeluting.clone(),
                is_feature: metabolite.doubt.is_feature,
                compounds: metabolite.compounds.clone(),
                in_pathway: placed.contains(&metabolite.id),
                ambiguous: metabolite.ambiguous,
                filled: metabolite.filled,
                pip_exposure: self.frequency(metabolite.exposed as usize),
                pip_outcome: self.frequency(metabolite.affects_outcome as usize),
                pip_mediator: self.frequency(mediating(site)),
                pip_route: self.frequency(metabolite.mediator as usize),
                forced: metabolite.forced,
                finding: finding_of.get(&metabolite.id).copied(),
                selected: self.frequency(mediating(site)) >= threshold
                    && !metabolite.forced
                    && (findings.is_none() || finding_of.contains_key(&metabolite.id)),
                with_exposure: with_exposure[site],
                with_outcome: with_outcome[site],
                other_ids: metabolite.other_ids.clone(),
                alpha_if_selected: student(metabolite.alpha),
                slope_if_selected: conditional(&metabolite.slopes, options.level()),
                pip_interaction: self
                    .series(Series::INTERACTION)
                    .map(|_| self.frequency(metabolite.interactions.len())),
                interaction_if_selected: conditional(&metabolite.interactions, options.level()),
                effect_if_selected: conditional(&metabolite.effects, options.level()),
            })
            .collect()
    }
}

pub(super) fn conditional(draws: &[f64], level: f64) -> Option<Estimate> {
    (draws.len() >= FEWEST_DRAWS).then(|| Estimate::with_zeros(draws, 0, level))?
}
