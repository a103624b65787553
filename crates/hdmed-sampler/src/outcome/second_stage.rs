//! The second stage of delayed acceptance (Christen and Fox, 2005), for single moves. A move that has been accepted
//! under the quadratic approximation is accepted or rejected again under the exact likelihood.

use std::fmt;

use hdmed_ising::ChainRng;

use super::slope_prior::SlopePrior;
use crate::response::Response;

/// Gives the prior of the slopes after a move.
pub(crate) type Describe<'d> = &'d dyn Fn(&mut SlopePrior);

pub(crate) trait Judge {
    /// Whether the move is to be made. One that `is_forced` always is.
    fn confirms(
        &mut self,
        after: Describe<'_>,
        is_forced: bool,
        response: &mut Response<'_>,
        rng: &mut ChainRng,
    ) -> bool;
}

/// The second stage of delayed acceptance, where each move is to meet it alone. Otherwise it lets every move pass.
#[derive(Default)]
pub(crate) struct SecondStage<'i>(pub(crate) Option<&'i mut dyn Judge>);

impl fmt::Debug for SecondStage<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("SecondStage").field(&self.is_for_each_move()).finish()
    }
}

impl SecondStage<'_> {
    #[inline]
    pub(crate) fn is_for_each_move(&self) -> bool {
        self.0.is_some()
    }

    /// For a move that has passed the first stage. If it says yes, the move must be made.
    #[inline]
    pub(crate) fn confirms(
        &mut self,
        after: Describe<'_>,
        response: &mut Response<'_>,
        rng: &mut ChainRng,
    ) -> bool {
        self.0.as_mut().is_none_or(|judge| judge.confirms(after, false, response, rng))
    }

    /// For a change that the exposure-associated metabolites have made.
    pub(crate) fn impose(
        &mut self,
        after: Describe<'_>,
        response: &mut Response<'_>,
        rng: &mut ChainRng,
    ) {
        self.0.iter_mut().for_each(|judge| _ = judge.confirms(after, true, response, rng));
    }
}
