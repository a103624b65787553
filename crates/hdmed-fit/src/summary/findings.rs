//! From lists of pathways to separate findings.

use std::cmp::Reverse;

use hdmed_diagnostics::Estimate;
use hdmed_study::Text;

use super::options::SummaryOptions;
use super::parts::Finding;
use super::whole::Summary;
use crate::draws::group::Group;
use crate::draws::{Fit, Series};

/// A pathway is listed with a finding if the two go together in this share of the draws of the
/// rarer of them.
pub(super) const LISTED: f64 = 0.2;

impl Fit {
    /// The findings that pass the rule, most probable first. `selected` has the pathways that do.
    pub(super) fn findings(
        &self,
        options: SummaryOptions,
        selected: &[&str],
    ) -> Option<Vec<Finding>> {
        self.series(Series::PARTS)?;
        let mut groups = self.groups();
        let probabilities: Vec<_> =
            groups.iter().map(|group| self.frequency(group.count)).collect();
        let threshold = options.rule().threshold(&probabilities);
        groups.retain(|group| self.frequency(group.count) >= threshold);
        // A pathway can be probable when no one of its members is.
        for (place, pathway) in
            self.pathways.iter().enumerate().filter(|(_, own)| selected.contains(&&*own.id))
        {
            if !groups.iter().any(|group| self.support(place, group).is_some()) {
                let sites: Vec<_> = pathway.members.iter().map(|member| member.0).collect();
                let enough =
                    (threshold * self.draw_count() as f64).min(pathway.effect.draws.len() as f64);
                let group = self.cover(&sites, enough.ceil() as usize);
                groups.extend((group.count > 0).then_some(group));
            }
        }
        let mut findings: Vec<_> =
            groups.iter().map(|group| self.finding(group, options.level())).collect();
        findings.sort_by(|a, b| {
            b.probability
                .total_cmp(&a.probability)
                .then(b.effect.mean.abs().total_cmp(&a.effect.mean.abs()))
        });
        Some(findings)
    }

    /// The numbers of draws in which the pathway is a driver, and in which it is selected, while
    /// one of its members in the group mediates; `None` if the latter are too few to list it.
    fn support(&self, place: usize, group: &Group) -> Option<[usize; 2]> {
        let pathway = &self.pathways[place];
        let on_its_routes =
            pathway.members.iter().filter(|member| member.1 > 0).map(|member| member.0);
        let shared: Vec<_> = on_its_routes.filter(|site| group.members.contains(site)).collect();
        shared.first()?;
        let mut part = Group::new(self.draw_count());
        shared.iter().for_each(|&site| part.add(site, &self.mediating_in(site, &[place])));
        let mediates = |&&draw: &&u32| part.is_on_in(draw);
        let among = |listed: &[u32]| listed.iter().filter(mediates).count();
        let (selected, rarer) =
            (among(&pathway.effect.draws), group.count.min(pathway.effect.draws.len()));
        (selected > 0 && selected as f64 >= LISTED * rarer as f64)
            .then(|| [pathway.driver.as_deref().map_or(0, among), selected])
    }

    fn finding(&self, group: &Group, level: f64) -> Finding {
        let (mut members, mut effects) = (group.members.clone(), vec![0.0; self.draw_count()]);
        members.sort_by_key(|&site| Reverse(self.mediating(site).len()));
        members.iter().for_each(|&site| self.metabolites[site].carried.add_to(&mut effects));
        let supported = self
            .pathways
            .iter()
            .enumerate()
            .filter_map(|(place, pathway)| Some((self.support(place, group)?, pathway)));
        let mut pathways: Vec<_> = supported.collect();
        // Of pathways that the draws cannot tell apart, the smallest says the most.
        pathways.sort_by_key(|(support, pathway)| (Reverse(*support), pathway.members.len()));
        let mut draws = 0..;
        effects.retain(|_| draws.next().is_some_and(|draw| group.is_on_in(draw)));
        let estimate = |zeros| Estimate::with_zeros(&effects, zeros, level).unwrap_or_default();
        let evidence = self.evidence(&self.metabolites[members[0]].id);
        Finding {
            rests_on: evidence.map(|evidence| evidence.rests_on.clone()).unwrap_or_default(),
            probability: self.frequency(group.count),
            metabolites: members.iter().map(|&site| self.metabolites[site].id.clone()).collect(),
            pathways: pathways.into_iter().map(|(_, pathway)| pathway.id.clone()).collect(),
            effect_if_selected: estimate(0),
            effect: estimate(self.draw_count() - group.count),
        }
    }
}

pub(super) fn influence_warning(summary: &Summary) -> Option<Text> {
    let fragile = summary.findings.iter().flatten().filter(|finding| !finding.rests_on.is_empty());
    let fragile: Vec<_> = fragile
        .filter_map(|finding| {
            let name = &summary.metabolite(&finding.metabolites[0])?.name;
            Some((name, format!(" on '{}'", finding.rests_on.join("' and '"))))
        })
        .collect();
    (!fragile.is_empty()).then(|| Text::quoting(|audience| {
let fragile = Vec::from_iter(fragile.iter().map(|(name, ids)| format!("{name}{}", audience.aside(ids))));
format!(
            "A finding rests on one or two samples, and is no longer evident without them: {}. Check those samples, and fit again \
             without them (`exclude_samples`) before you report it.",
            fragile.join("; ")
        )
    }))
}
