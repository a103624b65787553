//! From the draws of the drivers to a few groups of rival pathways.
//!
//! A group starts from the pathway with the highest `pip_driver` that is left. Until it
//! reaches 0.95 or five members, it takes in the pathway that is a driver in most of the draws in which the group is not,
//! if that is 8% of them and three times as often as otherwise. The selection rule is applied to the groups.
//!
//! A finding is listed with a group if it mediates in one of the group's pathways while that is a driver, in at least a
//! fifth as many draws as the less probable of the two has. A group's effect is that through its pathways' metabolites,
//! each counted once in the draws in which it is a member, leaving out the findings that are not listed with it.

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
    /// The groups that pass the rule, most probable first; `None` if the model has no drivers. The pathways that are
    /// `unselected` for resting on possible proxies are in none.
    pub(super) fn driver_groups(
        &self,
        options: SummaryOptions,
        findings: &[Finding],
        unselected: &[&str],
    ) -> Option<Vec<DriverGroup>> {
        self.pathways.first()?.driver.as_ref()?;
        let mut groups = self.rival_drivers(unselected);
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
    fn rival_drivers(&self, unselected: &[&str]) -> Vec<Group> {
        let mut free = Vec::from_iter(0..self.pathways.len());
        free.retain(|&pathway| {
            self.frequency(self.driving(pathway).len()) >= RARE
                && !unselected.contains(&&*self.pathways[pathway].id)
        });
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

    fn members_of(&self, pathway: usize) -> impl Iterator<Item = usize> {
        self.pathways[pathway].members.iter().map(|member| member.0)
    }

    /// In how many draws a metabolite mediates while a pathway of the group that holds it is a driver.
    fn times_driven(&self, group: &Group, site: usize) -> usize {
        let mut driven = Group::new(self.draw_count());
        for &own in
            group.members.iter().filter(|&&own| self.members_of(own).any(|member| member == site))
        {
            let mut drives = Group::new(self.draw_count());
            drives.add(own, self.driving(own));
            let mut draws = self.mediating_in(site, &[own]).into_owned();
            draws.retain(|&draw| drives.is_on_in(draw));
            driven.add(own, &draws);
        }
        driven.count
    }

    fn driver_group(&self, group: &Group, findings: &[Finding], level: f64) -> DriverGroup {
        let mut sites =
            BTreeSet::from_iter(group.members.iter().flat_map(|&own| self.members_of(own)));
        sites.retain(|&site| !self.mediating(site).is_empty());
        let id = |site: usize| &self.metabolites[site].id;
        let counts = HashMap::<_, _>::from_iter(
            sites.iter().map(|&site| (id(site), self.times_driven(group, site))),
        );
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

        // What a mediator carries is not in doubt because its pathway's role is, so every draw counts in
        // which it is a member.
        let others = (0..findings.len()).filter(|place| !listed.contains(place));
        let others = BTreeSet::from_iter(others.flat_map(|place| &findings[place].metabolites));
        let mut effects = vec![0.0; self.draw_count()];
        for site in sites.into_iter().filter(|&site| !others.contains(id(site))) {
            let carried = self.metabolites[site].carried.dense(effects.len());
            for &draw in &*self.mediating_in(site, &group.members) {
                effects[draw as usize] += carried[draw as usize];
            }
        }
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
