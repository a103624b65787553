//! From the draws of the drivers to a few groups of rival pathways.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

use hdmed_diagnostics::Estimate;

use super::findings::LISTED;
use super::options::SummaryOptions;
use super::parts::{DriverGroup, Finding};
use crate::draws::Fit;
use crate::draws::group::Group;

/// A pathway that is a driver in fewer of the draws than this starts or joins no group.
const RARE: f64 = 0.004;
const MOST_MEMBERS: usize = 5;

impl Fit {
    /// The groups that pass the rule, most probable first; `None` if the model has no drivers.
    pub(super) fn driver_groups(
        &self,
        options: SummaryOptions,
        findings: &[Finding],
    ) -> Option<Vec<DriverGroup>> {
        self.pathways.first()?.driver.as_ref()?;
        let mut groups = self.rival_drivers();
        groups.sort_by_key(|group| Reverse(group.count));
        let probabilities = Vec::from_iter(groups.iter().map(|group| self.frequency(group.count)));
        let threshold = options.rule().threshold(&probabilities);
        groups.retain(|group| self.frequency(group.count) >= threshold);
        Some(
            groups
                .iter()
                .map(|group| self.driver_group(group, findings, options.level()))
                .collect(),
        )
    }

    fn driving(&self, pathway: usize) -> &[u32] {
        self.pathways[pathway].driver.as_deref().unwrap_or_default()
    }

    /// A group starts from the most probable driver that is left, and takes in its rivals.
    fn rival_drivers(&self) -> Vec<Group> {
        let mut free = Vec::from_iter(0..self.pathways.len());
        free.retain(|&pathway| self.frequency(self.driving(pathway).len()) >= RARE);
        free.sort_by_key(|&pathway| Reverse(self.driving(pathway).len()));
        let mut groups = Vec::new();
        while let Some(&first) = free.first() {
            let (mut group, mut next) = (Group::new(self.draw_count()), Some(first));
            while let Some(pathway) = next.filter(|_| group.members.len() < MOST_MEMBERS) {
                free.retain(|&other| other != pathway);
                group.add(pathway, self.driving(pathway));
                next = group.best_rival(&free, |other| self.driving(other), |_| false);
            }
            groups.push(group);
        }
        groups
    }

    /// In each draw, the group carries what the mediators in its driving pathways do, each counted once.
    fn driver_group(&self, group: &Group, findings: &[Finding], level: f64) -> DriverGroup {
        let members = |pathway: usize| self.pathways[pathway].members.iter().map(|member| member.0);
        let sites = BTreeSet::from_iter(group.members.iter().flat_map(|&own| members(own)));
        let (mut effects, mut counts) = (vec![0.0; self.draw_count()], HashMap::new());
        for site in sites.into_iter().filter(|&site| !self.mediating(site).is_empty()) {
            let (mut holders, metabolite) =
                (Group::new(self.draw_count()), &self.metabolites[site]);
            for &own in group.members.iter().filter(|&&own| members(own).any(|other| other == site))
            {
                holders.add(own, self.driving(own));
            }
            let carried = metabolite.carried.draws.iter().zip(&metabolite.carried.values);
            for (&draw, effect) in carried.filter(|pair| holders.is_on_in(*pair.0)) {
                effects[draw as usize] += effect;
                *counts.entry(&metabolite.id).or_insert(0) += 1;
            }
        }
        let probability = self.frequency(group.count);
        let together = |finding: &Finding| -> usize {
            finding.metabolites.iter().filter_map(|id| counts.get(id)).sum()
        };
        let mut listed = Vec::from_iter(0..findings.len());
        listed.retain(|&place| {
            let rarer = probability.min(findings[place].probability);
            self.frequency(together(&findings[place])) >= LISTED * rarer
        });
        listed.sort_by_key(|&place| Reverse(together(&findings[place])));
        let mut pathways = group.members.clone();
        pathways.sort_by_key(|&pathway| Reverse(self.driving(pathway).len()));
        DriverGroup {
            probability,
            pathways: pathways.iter().map(|&pathway| self.pathways[pathway].id.clone()).collect(),
            findings: listed,
            effect: Estimate::of(effects, level).unwrap_or_default(),
        }
    }
}
