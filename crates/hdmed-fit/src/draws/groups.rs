//! Groups of metabolites that stand in for one another across the draws.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::fit::Fit;

/// A metabolite that mediates in fewer of the draws than this starts or joins no group.
const RARE: f64 = 0.005;
const MOST_CANDIDATES: usize = 400;
/// A group stops growing once it is this probable, or has this many members.
const SURE: f64 = 0.95;
const MOST_MEMBERS: usize = 10;
/// A stand-in mediates in at least this share of the draws in which the group does not, and, unless
/// it is kin to the group's first member, at least this many times as often as when it does.
const LEAST_COVER: f64 = 0.08;
const EXCLUSIVE: f64 = 3.0;

/// Metabolites by position, and the draws in which at least one of them mediates.
pub(crate) struct Group {
    pub(crate) members: Vec<usize>,
    mediates: Vec<bool>,
    pub(crate) count: usize,
}

impl Group {
    fn new(fit: &Fit) -> Self {
        Self { members: Vec::new(), mediates: vec![false; fit.draw_count()], count: 0 }
    }

    fn add(&mut self, fit: &Fit, site: usize) {
        self.members.push(site);
        for &draw in fit.mediating(site) {
            self.count += usize::from(!std::mem::replace(&mut self.mediates[draw as usize], true));
        }
    }

    /// In how many more draws the group would mediate with this metabolite in it.
    fn gain(&self, fit: &Fit, site: usize) -> usize {
        fit.mediating(site).iter().filter(|&&draw| !self.mediates[draw as usize]).count()
    }

    /// The one of `sites` that best takes the group's place when none of its members mediates.
    fn best_proxy(&self, fit: &Fit, sites: &[usize], kin: &HashSet<&[usize; 2]>) -> Option<usize> {
        let (on, off) = (self.count as f64, (fit.draw_count() - self.count) as f64);
        let gains = sites.iter().rev().map(|&site| (self.gain(fit, site), site));
        let proxies = gains.filter(|&(gain, site)| {
            let (when_off, when_on) =
                (gain as f64 / off, (fit.mediating(site).len() - gain) as f64 / on);
            when_off >= LEAST_COVER
                && (when_off >= EXCLUSIVE * when_on || kin.contains(&[site, self.members[0]]))
        });
        proxies.max_by_key(|&(gain, _)| gain).map(|(_, site)| site)
    }

    pub(crate) fn mediates_in(&self, draw: usize) -> bool {
        self.mediates[draw]
    }
}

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
    /// and takes in its twins and, while it is in doubt, its stand-ins.
    pub(crate) fn groups(&self) -> Vec<Group> {
        let (mut free, mut groups) = (self.likely_mediators(), Vec::new());
        let kin = HashSet::from_iter(&self.kin);
        while !free.is_empty() {
            let (mut group, mut next) = (Group::new(self), free.first().copied());
            while let Some(site) = next {
                free.retain(|&other| other != site);
                group.add(self, site);
                next = self.twin_among(&free, &group).or_else(|| {
                    let may_grow =
                        self.frequency(group.count) < SURE && group.members.len() < MOST_MEMBERS;
                    may_grow.then(|| group.best_proxy(self, &free, &kin))?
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

    pub(crate) fn group_of(&self, sites: &[usize]) -> Group {
        let mut group = Group::new(self);
        sites.iter().for_each(|&site| group.add(self, site));
        group
    }

    /// The fewest of `sites`, taken greedily, that mediate in at least `count` draws between them.
    pub(crate) fn cover(&self, sites: &[usize], count: usize) -> Group {
        let mut group = Group::new(self);
        while group.count < count {
            let gains = sites.iter().rev().map(|&site| (group.gain(self, site), site));
            let Some((1.., site)) = gains.max_by_key(|&(gain, _)| gain) else { break };
            group.add(self, site);
        }
        group
    }
}
