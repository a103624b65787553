//! The terms of the acceptance ratios, named so that a test can leave one out and see that the
//! move is then wrong. Outside tests each is just its value.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Term {
    /// The evidence for another slab.
    Slab,
    /// The evidence for another background on its own.
    Background,
    /// The change that it makes to the evidence for the active metabolites.
    GivenBackground,
    /// The Hastings ratio of the adaptive scan.
    Hastings,
    /// The Hastings ratio for letting the prior choose which flips to propose.
    Screened,
    /// The change in the prior when a metabolite takes its substitute's place.
    Substitute,
    /// The change in the prior of their members when two pathways change roles.
    RoleOfMembers,
    /// The change in the prior of those pathways themselves.
    RoleOfDrivers,
    /// The chance of proposing the way back from a driver's flip.
    Replay,
    /// The chance that a metabolite affects the outcome as none of its candidates.
    NoneOfThese,
    /// What a pathway adds for a metabolite that another driver holds as another compound.
    SharedCandidates,
    /// The second stage of delayed acceptance: the exact likelihood, over its approximation.
    SecondStage,
    /// The density from which the size of fresh coefficients is proposed.
    SizeProposal,
    /// The change in the kinetic energy of a Hamiltonian step.
    Kinetic,
    /// The change in the prior of the coefficients when all are stretched, and its Jacobian.
    StretchedPrior,
    Jacobian,
    /// The chance that a draw of a model with no exact steps stands for another iteration.
    Holding,
}

#[cfg(test)]
thread_local! {
    pub(crate) static LEFT_OUT: std::cell::Cell<Option<Term>> = const { std::cell::Cell::new(None) };
}

impl Term {
    #[inline(always)]
    pub(crate) fn of(self, value: f64) -> f64 {
        #[cfg(test)]
        if LEFT_OUT.get() == Some(self) {
            return 0.0;
        }
        value
    }
}
