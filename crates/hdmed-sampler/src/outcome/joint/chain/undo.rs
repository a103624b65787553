//! Going back to the state before a proposal.

use hdmed_graph::MetaboliteIndex;
use hdmed_regression::Slab;

use super::JointChain;
use crate::outcome::joint::DriverPrior;
use crate::outcome::joint::active::Given;
use crate::outcome::joint::shrinkage::Shrinkage;
use crate::problem::Problem;
use crate::response::Response;

/// All that the moves in the likelihood can change.
pub(super) struct Snapshot {
    members: Vec<MetaboliteIndex>,
    slab: Slab,
    shrinkage: Shrinkage,
    is_driver: Vec<bool>,
    interacts: Vec<bool>,
}

impl Snapshot {
    pub(super) fn new(problem: &Problem, slab: Slab) -> Self {
        let graph = problem.whole_graph();
        Self {
            members: Vec::with_capacity(graph.metabolite_count()),
            slab,
            shrinkage: Shrinkage::default(),
            is_driver: vec![false; graph.pathway_count()],
            interacts: vec![false; graph.metabolite_count()],
        }
    }
}

impl<P: DriverPrior> JointChain<'_, P> {
    pub(super) fn remember(&mut self) {
        self.active.members().clone_into(&mut self.before.members);
        self.before.interacts.copy_from_slice(&self.active.interacts);
        self.before.is_driver.copy_from_slice(&self.drivers.is_driver);
        (self.before.slab, self.before.shrinkage) = (self.active.slab(), self.background.shrinkage);
    }

    pub(super) fn undo(&mut self, response: &mut Response<'_>) {
        if self.background.shrinkage != self.before.shrinkage {
            self.background.set(self.before.shrinkage, response);
        }
        for set in [&mut self.active, &mut self.trial, &mut self.replay] {
            set.interacts.copy_from_slice(&self.before.interacts);
        }
        let given = &mut Given { response, background: &mut self.background };
        self.trial.rebuild(&self.before.members, self.before.slab, given);
        self.adopt_trial();
        for pathway in self.graph.pathways() {
            if self.drivers.is_driver[pathway] != self.before.is_driver[pathway] {
                self.drivers.flip(pathway);
            }
        }
    }
}
