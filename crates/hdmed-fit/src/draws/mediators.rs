//! Groups of metabolites that are proxies for one another across the draws.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::fit::Fit;
use super::group::Group;

/// A metabolite that mediates in fewer of the draws than this starts or joins no group.
const RARE: f64 = 0.005;
const MOST_CANDIDATES: usize = 400;
const MOST_MEMBERS: usize = 10;
/// Twins of twins can run through a whole panel, and a finding must be short enough to read.
const MOST_WITH_TWINS: usize = 15;

impl Fit {
    pub(crate) fn mediating(&self, site: usize) -> &[u32] {
        &self.metabolites[site].carried.draws
    }

    /// Most probable first.
    pub(crate) fn likely_mediators(&self) -> Vec<usize> {
        let is_likely = |&site: &usize| self.frequency(self.mediating(site).len()) >= RARE;
        let mut sites: Vec<_> = (0..self.metabolites.len()).filter(is_likely).collect();
        sites.sort_by_key(|&site| Reverse(self.mediating(site).len()));
        sites.truncate(MOST_CANDIDATES);
        sites
    }

    /// Puts each likely mediator in one group. A group starts from the most probable that is left,
    /// and takes in its twins and, while it is in doubt, its proxies.
    pub(crate) fn groups(&self) -> Vec<Group> {
        let (mut free, mut groups) = (self.likely_mediators(), Vec::new());
        let kin = HashSet::<_>::from_iter(&self.kin);
        while !free.is_empty() {
            let (mut group, mut next) = (Group::new(self.draw_count()), free.first().copied());
            while let Some(site) = next.filter(|_| group.members.len() < MOST_WITH_TWINS) {
                free.retain(|&other| other != site);
                group.add(site, self.mediating(site));
                next = self.twin_among(&free, &group).or_else(|| {
                    let is_kin = |site| kin.contains(&[site, group.members[0]]);
                    (group.members.len() < MOST_MEMBERS)
                        .then(|| group.best_rival(&free, |site| self.mediating(site), is_kin))?
                });
            }
            groups.push(group);
        }
        groups
    }

    fn twin_among(&self, sites: &[usize], group: &Group) -> Option<usize> {
        let pairs = self.twins.iter().flat_map(|&[a, b]| [(a, b), (b, a)]);
        pairs
            .filter(|(own, _)| group.members.contains(own))
            .map(|pair| pair.1)
            .find(|twin| sites.contains(twin))
    }

    /// The fewest of `sites`, taken greedily, that mediate in at least `count` draws between them.
    pub(crate) fn cover(&self, sites: &[usize], count: usize) -> Group {
        let mut group = Group::new(self.draw_count());
        while group.count < count && group.members.len() < MOST_WITH_TWINS {
            let gains = sites.iter().rev().map(|&site| (group.gain(self.mediating(site)), site));
            let Some((1.., site)) = gains.max_by_key(|&(gain, _)| gain) else { break };
            group.add(site, self.mediating(site));
        }
        group
    }
}
