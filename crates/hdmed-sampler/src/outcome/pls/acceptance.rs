//! Screening flips of `phi` by the prior, before the costly marginal likelihood is computed.
//!
//! Without screening, every flip is evaluated and accepted by Barker's rule, with the probability `r / (1 + r)` for
//! the ratio `r`. With many scores a flip is costly, and the data say little about each. It is then evaluated only
//! with its prior conditional probability, subject to a floor, and accepted by Metropolis-Hastings with the matching
//! Hastings ratio.

use hdmed_ising::{ChainRng, Coin};
use rand::RngExt;

use crate::outcome::terms::Term;
use crate::tuning::TUNING;

/// A flip that the likelihood is to see.
#[derive(Clone, Copy)]
pub(super) enum AcceptanceRule {
    Certain,
    /// With the log of the chance that the way back would be tried, over its own.
    Screened(f64),
}

impl AcceptanceRule {
    /// Takes the prior's log odds for the flip. `None` if it is not to be tried now.
    #[inline]
    pub(super) fn draw(log_odds: f64, is_screened: bool, rng: &mut ChainRng) -> Option<Self> {
        if !is_screened {
            return Some(Self::Certain);
        }
        let chance = (1.0 + (-log_odds).exp()).recip();
        let [there, back] =
            [chance, 1.0 - chance].map(|own| own.max(TUNING.pls.least_first_stage_acceptance));
        (rng.random::<f64>() < there).then(|| Self::Screened((back / there).ln()))
    }

    /// Whether the flip is made, given the posterior's log odds for it.
    #[inline]
    pub(super) fn decide(self, log_odds: f64, rng: &mut ChainRng) -> bool {
        match self {
            Self::Certain => Coin::default().toss(log_odds, rng),
            Self::Screened(back) => Coin::accept(log_odds + Term::Screened.of(back), rng),
        }
    }
}
