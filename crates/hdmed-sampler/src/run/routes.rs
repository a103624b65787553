//! Which pathways a draw selects, and which metabolites carry their effects.
//!
//! **Routes need evidence.** By default (`--reach auto`) a route in the joint model may run to any descendant
//! within the pathway, but only along reactions that the data bear out: each product's coefficient on its
//! substrate has a least-squares p-value below 0.001. Past any other reaction, the child of an exposure-associated metabolite
//! is on a route only if the exposure is associated with it at 0.01, and its parent is not.

use hdmed_effects::{Effects, Slopes};
use hdmed_fit::Record;
use hdmed_graph::{MetaboliteIndex, PathwayIndex};
use hdmed_pls::{MemberSets, Reach};

use super::exposed::Exposed;
use super::identities::Identities;
use crate::outcome::ExposureSelection;
use crate::outcome::OutcomeChain;
use crate::problem::Problem;

/// The exposure evidently moves a metabolite if its least-squares effect has a p-value below this.
const MOVED_BELOW: f64 = 0.01;

/// A kept state of a chain.
pub(super) struct State<'s, 'a> {
    /// How many reported units there are in one of the slopes' own.
    pub(super) unit: f64,
    pub(super) exposure: &'s Exposed<'a>,
    pub(super) outcome: &'s dyn OutcomeChain,
    pub(super) slopes: &'s Slopes<'a>,
    pub(super) identities: &'s Identities<'a>,
}

pub(super) struct Routes<'a> {
    problem: &'a Problem,
    sets: MemberSets<'a>,
    pathways: Vec<PathwayIndex>,
    members: Vec<MetaboliteIndex>,
    last_as_mediator: Vec<Option<u32>>,
    /// The last draw in which each metabolite carried the most of some pathway's members.
    last_as_lead: Vec<Option<u32>>,
    /// Whether the data show that the exposure moves each metabolite, or that a parent does.
    is_reached: Vec<bool>,
    /// The size of the effect through each metabolite in this draw.
    sizes: Vec<f64>,
}

impl<'a> Routes<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let graph = problem.whole_graph();
        let (metabolites, pathways) = (graph.metabolite_count(), graph.pathway_count());
        let is_moved = Vec::from_iter(
            graph.metabolites().map(|site| problem.total_effect(site).p_value() < MOVED_BELOW),
        );
        let carries = &problem.first_stage.inheritance.carries;
        let is_reached = |site| is_moved[site] || carries[graph.parent_edges(site)].contains(&true);
        Self {
            problem,
            sets: member_sets(problem, &is_moved),
            pathways: Vec::with_capacity(pathways),
            members: Vec::with_capacity(metabolites),
            last_as_mediator: vec![None; metabolites],
            last_as_lead: vec![None; metabolites],
            is_reached: graph.metabolites().map(is_reached).collect(),
            sizes: vec![0.0; metabolites],
        }
    }

    /// `unit` turns an effect into the user's units.
    pub(super) fn record(
        &mut self,
        state: &State<'_, '_>,
        effects: &Effects<'_>,
        draw: u32,
        unit: f64,
        record: &mut Record,
    ) {
        self.record_pathways(state, effects, draw, unit, record);
        self.record_slopes(state, effects, draw, unit, record);
    }

    fn record_pathways(
        &mut self,
        state: &State<'_, '_>,
        effects: &Effects<'_>,
        draw: u32,
        unit: f64,
        record: &mut Record,
    ) {
        let (graph, affects_outcome) =
            (self.problem.whole_graph(), state.outcome.affects_outcome());
        for (site, slope) in state.slopes.iter() {
            self.sizes[site] = (slope * effects.on_metabolite(site)).abs();
        }
        self.sets.candidates(state.exposure.exposed(), affects_outcome, &mut self.pathways);
        for &pathway in &self.pathways {
            self.members.clear();
            self.sets.append(pathway, state.exposure.exposed(), affects_outcome, &mut self.members);
            // One of uncertain identity has no edges, so no other's route passes through it.
            self.members.retain(|&member| state.identities.is_in(member, pathway));
            let size = |&&member: &&MetaboliteIndex| self.sizes[member].to_bits();
            if let Some(&lead) = self.members.iter().max_by_key(size) {
                self.last_as_lead[lead] = Some(draw);
                record.effects.push((draw, pathway, unit * effects.within(pathway)));
                if let Some((log, drivers)) = record.drivers.as_mut().zip(state.outcome.drivers()) {
                    log.extend(drivers[pathway].then_some((draw, pathway)));
                }
            }
            for &member in &self.members {
                record.members[pathway]
                    [graph.members(pathway).partition_point(|&other| other < member)] += 1;
                record.mediator[member] +=
                    u32::from(self.last_as_mediator[member].replace(draw) != Some(draw));
            }
        }
    }

    /// Comes after the pathways, which mark the metabolites on their routes.
    ///
    /// A score gives every member of a route a slope, so the one that affects the outcome may be a
    /// bystander, and the effect be carried by another. Findings are made of those that carry it.
    fn record_slopes(
        &mut self,
        state: &State<'_, '_>,
        effects: &Effects<'_>,
        draw: u32,
        unit: f64,
        record: &mut Record,
    ) {
        let affects_outcome = state.outcome.affects_outcome();
        for (site, slope) in state.slopes.iter() {
            let effect = unit * slope * effects.on_metabolite(site);
            let is_own_route = state.slopes.is_outside(site) && state.exposure.exposed()[site];
            let mediates = is_own_route || self.last_as_mediator[site] == Some(draw);
            let slope = state.unit * slope;
            record.slopes.push((site, slope, mediates.then_some(effect)));
            self.sizes[site] = 0.0;
            let is_reached = state.exposure.exposed()[site] || self.is_reached[site];
            let leads = self.last_as_lead[site] == Some(draw);
            if leads || (mediates && affects_outcome[site] && is_reached) {
                record.mediator[site] += u32::from(is_own_route);
                record.carried.push((draw, site, effect));
                record.identities.extend(state.identities.of(site).map(|own| (draw, site, own)));
            }
        }
    }
}

fn member_sets<'a>(problem: &'a Problem, is_moved: &[bool]) -> MemberSets<'a> {
    let (reach, carries) = (problem.settings().reach, &problem.first_stage.inheritance.carries);
    let sets = MemberSets::new(problem.whole_graph(), reach);
    if reach != Reach::Auto {
        return sets;
    }
    sets.carried_along(|edge| carries[edge]).requiring_evidence(|site| is_moved[site])
}
