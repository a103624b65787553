//! From lists of pathways to separate findings.
//!
//! A PLS score gives a slope to a whole member set, so the member with `phi_k = 1` need not be
//! the one that carries the effect. Two rules allow for that. The member with the largest indirect effect always counts
//! as mediating. Another counts only if it has `psi_k = 1`, or is associated with the exposure at p < 0.01, or is the
//! product of a reaction that the data bear out.
//!
//! The groups are built one at a time, from the metabolites that mediate in at least 0.5% of the draws (400 at most):
//!
//! 1. G starts as the most probable mediator that is not yet in a group.
//! 2. G takes in any metabolite whose residuals correlate above 0.9, in absolute value, with those of a member, up to
//!    fifteen members.
//! 3. While G has a probability below 0.95 and fewer than ten members, it takes in its best proxy, and returns to step 2.
//!    A proxy is a metabolite j that tends to mediate when G does not:
//!
//! ```text
//! P(j mediates | G does not) >= 0.08
//! P(j mediates | G does not) >= 3 P(j mediates | G does)
//! ```
//!
//!    The second condition is waived if j mediates with a probability of at least 0.1 and correlates above 0.6 with the
//!    first member, because the draws then often hold both.
//!
//! The selection rule (`--threshold` or `--fdr`) is then applied to the groups' probabilities, and those that pass are
//! the findings.
//!
//! A pathway is listed with a finding if the draws in which it is selected, while one of its members in the finding
//! mediates, number at least a fifth of the draws of whichever of the two is less probable. The likeliest driver is listed
//! first. A selected pathway may then be listed with no finding, as when several members each mediate now and then. It
//! gets a finding made of those members.

use ndarray::Array2;
use std::cmp::Reverse;
use std::collections::HashMap;

use hdmed_diagnostics::Estimate;
use hdmed_study::Text;

use super::headline::Rescaling;
use super::options::SummaryOptions;
use super::parts::{Finding, PathwaySummary};
use super::whole::Summary;
use crate::draws::fit::Proxy;
use crate::draws::group::Group;
use crate::draws::{Fit, Series};

/// A pathway is listed with a finding if the two go together in this share of the draws of the
/// rarer of them.
pub(super) const LISTED: f64 = 0.2;
const MOST_NAMED: usize = 3;

impl Fit {
    /// The findings that pass the rule, most probable first. Of the pathways that do, it unselects those that rest on possible
    /// proxies or forced metabolites alone.
    pub(super) fn findings(
        &self,
        options: SummaryOptions,
        pathways: &mut [PathwaySummary],
        rescaling: &Rescaling,
    ) -> Option<Vec<Finding>> {
        self.series(Series::PARTS)?;
        let mut groups = self.groups();
        // What was assumed must not leave room in a false discovery rate for what was not.
        let found = groups.iter().filter(|group| !self.is_forced(group));
        let probabilities = Vec::from_iter(found.map(|group| self.frequency(group.count)));
        let threshold = options.rule().threshold(&probabilities);
        groups.retain(|group| self.frequency(group.count) >= threshold || self.is_forced(group));
        let proxies = self.take_proxies(&mut groups);
        let mut selected = HashMap::<_, _>::from_iter(
            pathways.iter_mut().filter(|own| own.selected).map(|own| (own.id.clone(), own)),
        );
        for (place, pathway) in self.pathways.iter().enumerate() {
            let is_listed =
                |group: &Group| !self.is_forced(group) && self.support(place, group).is_some();
            let Some(summary) =
                selected.get_mut(&pathway.id).filter(|_| !groups.iter().any(is_listed))
            else {
                continue;
            };
            if summary.forced || proxies.iter().any(|(_, group)| is_listed(group)) {
                summary.selected = false;
            } else {
                // A pathway can be probable when no one of its members is.
                let sites: Vec<_> = pathway.members.iter().map(|member| member.0).collect();
                let enough =
                    (threshold * self.draw_count() as f64).min(pathway.effect.draws.len() as f64);
                let group = self.cover(&sites, enough.ceil() as usize);
                groups.extend((group.count > 0).then_some(group));
            }
        }
        let mut findings: Vec<_> = groups
            .iter()
            .map(|group| self.finding(group, &proxies, options.level(), rescaling))
            .collect();
        findings.sort_by(|a, b| {
            b.probability
                .total_cmp(&a.probability)
                .then(b.effect.mean.abs().total_cmp(&a.effect.mean.abs()))
        });
        Some(findings)
    }

    /// For each group of mediators that is probable enough to be a finding, or nearly, whether it mediates in each draw.
    pub(super) fn mediation_indicators(&self) -> Vec<Array2<f64>> {
        let groups = if self.series(Series::PARTS).is_some() { self.groups() } else { Vec::new() };
        let in_doubt =
            groups.iter().filter(|group| (0.4..0.99).contains(&self.frequency(group.count)));
        in_doubt
            .map(|group| {
                self.in_chains(
                    (0..self.draw_count() as u32)
                        .map(|draw| f64::from(group.is_on_in(draw)))
                        .collect(),
                )
            })
            .collect()
    }

    fn is_forced(&self, group: &Group) -> bool {
        group.members.iter().any(|&site| self.metabolites[site].forced)
    }

    /// Takes out each group that is a possible proxy of one that stays.
    fn take_proxies(&self, groups: &mut Vec<Group>) -> Vec<(Proxy, Group)> {
        let mut taken = Vec::<(Proxy, Group)>::new();
        for &proxy in &self.proxies {
            let [weak, strong] = [proxy.site, proxy.of]
                .map(|site| groups.iter().position(|own| own.members.contains(&site)));
            let Some((weak, _)) = weak.zip(strong).filter(|(weak, strong)| weak != strong) else {
                continue;
            };
            // Completed data sets may disagree on which of two is the stronger.
            if taken.iter().all(|(earlier, _)| !groups[weak].members.contains(&earlier.of)) {
                taken.push((proxy, groups.remove(weak)));
            }
        }
        taken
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

    fn finding(
        &self,
        group: &Group,
        proxies: &[(Proxy, Group)],
        level: f64,
        rescaling: &Rescaling,
    ) -> Finding {
        let (mut members, mut effects) = (group.members.clone(), vec![0.0; self.draw_count()]);
        members.sort_by_key(|&site| Reverse(self.mediating(site).len()));
        let proxies = proxies.iter().filter(|(proxy, _)| members.contains(&proxy.of));
        let proxies =
            Vec::from_iter(proxies.flat_map(|(proxy, own)| {
                own.members.iter().map(|&site| (site, proxy.reliability))
            }));
        let carriers = members.iter().chain(proxies.iter().map(|(site, _)| site));
        carriers.for_each(|&site| self.metabolites[site].carried.add_to(&mut effects));
        let supported = self
            .pathways
            .iter()
            .enumerate()
            .filter_map(|(place, pathway)| Some((self.support(place, group)?, pathway)));
        let mut pathways: Vec<_> = supported.collect();
        // Of pathways that the draws cannot tell apart, the smallest says the most.
        pathways.sort_by_key(|(support, pathway)| (Reverse(*support), pathway.members.len()));
        let is_on = |own: &(usize, f64)| group.is_on_in(own.0 as u32);
        let ratio = rescaling.ratio_of(effects.iter().copied().enumerate().filter(is_on));
        let mut draws = 0..;
        effects.retain(|_| draws.next().is_some_and(|draw| group.is_on_in(draw)));
        let estimate = |zeros| Estimate::with_zeros(&effects, zeros, level).unwrap_or_default();
        let evidence = self.evidence(&self.metabolites[members[0]].id);
        Finding {
            ratio,
            forced: self.is_forced(group),
            rests_on: evidence.map(|evidence| evidence.rests_on.clone()).unwrap_or_default(),
            filled: self.metabolites[members[0]].filled,
            possible_proxies: proxies
                .iter()
                .map(|&(site, reliability)| (self.metabolites[site].id.clone(), reliability))
                .collect(),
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

pub(super) fn proxy_note(summary: &Summary) -> Option<String> {
    let name = |id: &str| summary.metabolite(id).map_or(id, |own| &own.name).to_owned();
    let pairs = summary.findings().iter().filter_map(|finding| {
        let names = Vec::from_iter(
            finding.possible_proxies.iter().take(MOST_NAMED).map(|(id, _)| name(id)),
        );
        let reliability = finding.possible_proxies.iter().map(|own| own.1).reduce(f64::min)?;
        Some(format!(
            "{} would vanish if {} had a reliability of {reliability:.2}",
            names.join(" and "),
            name(&finding.metabolites[0])
        ))
    });
    let pairs = Vec::from_iter(pairs.take(MOST_NAMED));
    (!pairs.is_empty()).then(|| {
        format!(
            "Some metabolites may only make up for the measurement error of a stronger mediator: {}. They are reported as its possible \
             proxies, with no finding or pathway of their own. Repeated or QC samples can show whether the reliability is higher than that.",
            pairs.join("; ")
        )
    })
}
