//! The pathways that are named as an answer.
//!
//! One mediator says nothing of which of its pathways is at work. So a pathway is named only if the members of two or more separate
//! findings probably mediate in it together, and each finding counts for one pathway.

use std::cmp::Reverse;
use std::collections::HashMap;

use hdmed_diagnostics::Estimate;

use super::headline::Rescaling;
use super::options::SummaryOptions;
use super::parts::Finding;
use crate::draws::Fit;
use crate::draws::group::Group;

/// Whatever the rule, a finding counts for a pathway, and a pathway is named, only from this probability on.
const PROBABLE: f64 = 0.5;

/// A pathway of which two or more members, not proxies of each other, probably mediate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NamedPathway {
    /// Its ID.
    pub id: String,
    /// The probability that at least two of its findings mediate in it.
    pub probability: f64,
    /// Their positions in [`Summary::findings`](crate::Summary::findings()).
    pub findings: Vec<usize>,
    /// The IDs of the other pathways that hold all those findings, best first.
    pub rivals: Vec<String>,
    /// The indirect effect through them.
    pub effect: Estimate,
    /// The same as the [headline's](crate::Headline) ratio, if it has any.
    pub ratio: Option<Estimate>,
}

/// A pathway's position, and its findings with the draws in which each mediates there.
type Holder = (usize, Vec<(usize, Group)>);

impl Fit {
    /// The likeliest drivers choose their findings first. Without drivers, those that hold the most do, and then the smallest.
    pub(super) fn named_pathways(
        &self,
        findings: &[Finding],
        options: SummaryOptions,
        rescaling: &Rescaling,
    ) -> Vec<NamedPathway> {
        let mut holders = self.holders(findings);
        holders.sort_by_key(|(place, held)| {
            let pathway = &self.pathways[*place];
            (Reverse((pathway.driver.as_ref().map(Vec::len), held.len())), pathway.members.len())
        });
        let mut named = Vec::<NamedPathway>::new();
        for (place, held) in &holders {
            let is_free = |own: &&(usize, Group)| {
                named.iter().all(|earlier| !earlier.findings.contains(&own.0))
            };
            let free = Vec::from_iter(held.iter().filter(is_free));
            let has_two = |&draw: &u32| free.iter().filter(|own| own.1.is_on_in(draw)).count() >= 2;
            let probability = self.frequency((0..self.draw_count() as u32).filter(has_two).count());
            if probability < options.rule().threshold(&[probability]).max(PROBABLE) {
                continue;
            }
            let own = Vec::from_iter(free.iter().map(|own| own.0));
            let holds_all = |other: &&Holder| {
                other.0 != *place
                    && own.iter().all(|finding| other.1.iter().any(|held| held.0 == *finding))
            };
            let mut effects = vec![0.0; self.draw_count()];
            let ids = Vec::from_iter(own.iter().flat_map(|&finding| findings[finding].carriers()));
            self.metabolites
                .iter()
                .filter(|own| ids.contains(&&own.id))
                .for_each(|own| own.carried.add_to(&mut effects));
            named.push(NamedPathway {
                id: self.pathways[*place].id.clone(),
                probability,
                rivals: holders
                    .iter()
                    .filter(holds_all)
                    .map(|other| self.pathways[other.0].id.clone())
                    .collect(),
                findings: own,
                ratio: rescaling.ratio_of(effects.iter().copied().enumerate()),
                effect: Estimate::with_zeros(&effects, 0, options.level()).unwrap_or_default(),
            });
        }
        named.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        named
    }

    /// The pathways in which two or more findings probably mediate. What was forced is no evidence.
    fn holders(&self, findings: &[Finding]) -> Vec<Holder> {
        let found = findings.iter().enumerate().filter(|own| !own.1.forced);
        let finding_of = HashMap::<_, _>::from_iter(
            found.flat_map(|(number, own)| own.metabolites.iter().map(move |id| (id, number))),
        );
        let mut holders = Vec::new();
        for (place, pathway) in self.pathways.iter().enumerate() {
            let members = pathway.members.iter().filter_map(|&(site, _)| {
                Some((*finding_of.get(&self.metabolites[site].id)?, site))
            });
            let mut members = Vec::from_iter(members);
            members.sort_unstable();
            let of_finding = |own: &[(usize, usize)]| {
                let mut group = Group::new(self.draw_count());
                own.iter()
                    .for_each(|&(_, site)| group.add(site, &self.mediating_in(site, &[place])));
                (self.frequency(group.count) >= PROBABLE).then_some((own[0].0, group))
            };
            let held = Vec::from_iter(members.chunk_by(|a, b| a.0 == b.0).filter_map(of_finding));
            holders.extend((held.len() >= 2).then_some((place, held)));
        }
        holders
    }
}
