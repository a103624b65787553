//! What a perfect analysis of a simulated study would find.

use std::collections::{BTreeMap, BTreeSet};

use hdmed_effects::{Effects, Slopes};
use hdmed_graph::PathwayIndex;
use hdmed_likelihood::Family;
use hdmed_pls::{MemberSets, Reach};

use crate::system::{DIRECT_EFFECT, PARENT_EFFECT, System};

/// The true effects of one unit of exposure in a simulated study, on the scale of its
/// linear predictor.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Truth {
    /// The natural direct effect.
    pub nde: f64,
    /// The natural indirect effect.
    pub nie: f64,
    /// For a binary outcome, the direct and the indirect effect of an exposure of 1 against 0 on
    /// the population's risk.
    pub risk_differences: Option<[f64; 2]>,
    /// The numbers of metabolites and pathways.
    pub(crate) counts: (usize, usize),
    /// The pathways that hold a route from the exposure to the outcome, in ID order.
    pub pathways: Vec<TruePathway>,
    /// The IDs of the metabolites that the exposure moves directly.
    pub exposed: BTreeSet<String>,
    /// The IDs of the metabolites that affect the outcome.
    pub affects_outcome: BTreeSet<String>,
    /// The compounds of each metabolite that is not what the study says, or may not be.
    pub(crate) compounds: BTreeMap<String, Vec<String>>,
}

/// A pathway that truly mediates.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TruePathway {
    /// Its ID.
    pub id: String,
    /// The effect along paths inside it.
    pub effect: f64,
    /// Which of the scenario's pathways A to D it plays. With none, it only shares a mediator.
    pub planted: Option<char>,
}

impl Truth {
    /// Takes a system that has been drawn from, and each metabolite's ID in the data.
    pub(crate) fn new(
        system: &System<'_>,
        planted: &[PathwayIndex],
        labels: &[&str],
        family: Family,
    ) -> Self {
        let System { graph, alpha, slope, .. } = system;
        let [exposed, affects_outcome] = [alpha, slope]
            .map(|effects| Vec::from_iter(effects.iter().map(|&effect| effect != 0.0)));
        let mut slopes = Slopes::new(graph);
        graph
            .metabolites()
            .filter(|&site| affects_outcome[site])
            .for_each(|site| slopes.add(site, slope[site]));
        let mut effects = Effects::new(graph);
        effects.compute(&exposed, &slopes, |site, from_parents| {
            from_parents.fill(PARENT_EFFECT);
            alpha[site]
        });
        let mut sets = MemberSets::new(graph, Reach::Child);
        let mediating = graph.pathways().filter(|&pathway| {
            let mut members = Vec::new();
            sets.append(pathway, &exposed, &affects_outcome, &mut members);
            !members.is_empty()
        });
        let ids = |flags: &[bool]| {
            graph
                .metabolites()
                .filter(|&site| flags[site])
                .map(|site| labels[site].to_owned())
                .collect()
        };
        Self {
            nde: DIRECT_EFFECT,
            nie: effects.indirect(),
            risk_differences: (family == Family::Binary).then(|| {
                let risks = [0.0, DIRECT_EFFECT, DIRECT_EFFECT + effects.indirect()]
                    .map(|shift| system.risk(shift));
                [risks[1] - risks[0], risks[2] - risks[1]]
            }),
            counts: (graph.metabolite_count(), graph.pathway_count()),
            pathways: mediating
                .map(|pathway| TruePathway {
                    id: graph.pathway_id(pathway).to_owned(),
                    effect: effects.within(pathway),
                    planted: planted
                        .iter()
                        .zip('A'..)
                        .find(|(planted, _)| **planted == pathway)
                        .map(|(_, role)| role),
                })
                .collect(),
            exposed: ids(&exposed),
            affects_outcome: ids(&affects_outcome),
            compounds: graph
                .metabolites()
                .filter(|&site| labels[site] != graph.metabolite_id(site))
                .map(|site| (labels[site].to_owned(), vec![graph.metabolite_id(site).to_owned()]))
                .collect(),
        }
    }

    /// The total effect.
    pub fn te(&self) -> f64 {
        self.nde + self.nie
    }

    /// The pathway with this ID, if it truly mediates.
    pub fn pathway(&self, id: &str) -> Option<&TruePathway> {
        self.pathways.iter().find(|pathway| pathway.id == id)
    }
}
