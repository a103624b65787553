//! An adaptive random scan: how often each flip of an indicator is proposed, learnt during warm-up.
//!
//! A flip is proposed with the probability `q = 2^-k`, where the exponent `k` depends on the flip and on whether its indicator is on.
//! The Metropolis-Hastings ratio gains the factor `q(reverse) / q(forward)`. So a flip that is nearly always rejected in one direction
//! is made about as often as before, at a fraction of the cost. The exponents are fixed once warm-up ends.

use std::f64::consts::LN_2;

use hdmed_ising::{ChainRng, Phase};
use rand::Rng;

use super::terms::Term;
use crate::tuning::TUNING;

pub(super) struct AdaptiveScan {
    /// Each flip's `k`, indexed by whether its indicator is on.
    exponents: Vec<[u8; 2]>,
    /// Its proposals during warm-up, indexed likewise.
    acceptance: Vec<[Acceptance; 2]>,
    is_learning: bool,
}

#[derive(Clone, Copy, Default)]
struct Acceptance {
    sum_of_probabilities: f32,
    proposals: f32,
}

impl Acceptance {
    fn rate(self) -> f32 {
        if self.proposals > 0.0 { self.sum_of_probabilities / self.proposals } else { 1.0 }
    }
}

impl AdaptiveScan {
    /// Takes each flip's first exponent for being turned on.
    pub(super) fn new(exponents: impl Iterator<Item = u8>) -> Self {
        let exponents: Vec<_> = exponents.map(|exponent| [exponent, 0]).collect();
        Self {
            acceptance: vec![Default::default(); exponents.len()],
            exponents,
            is_learning: false,
        }
    }

    /// `None` if the flip is not to be proposed now, and otherwise its [`log_hastings_ratio`](Self::log_hastings_ratio).
    #[inline]
    pub(super) fn propose(&self, flip: usize, is_on: bool, rng: &mut ChainRng) -> Option<f64> {
        self.is_due(flip, is_on, rng).then(|| self.log_hastings_ratio(flip, is_on))
    }

    /// True with the probability `q`.
    #[inline]
    pub(super) fn is_due(&self, flip: usize, is_on: bool, rng: &mut ChainRng) -> bool {
        rng.next_u64() <= u64::MAX >> self.exponents[flip][usize::from(is_on)]
    }

    /// `ln(q(reverse) / q(forward))`.
    #[inline]
    pub(super) fn log_hastings_ratio(&self, flip: usize, is_on: bool) -> f64 {
        let forward = self.exponents[flip][usize::from(is_on)];
        let reverse = self.exponents[flip][usize::from(!is_on)];
        Term::Hastings.of(LN_2 * (f64::from(forward) - f64::from(reverse)))
    }

    /// Takes a proposal's log posterior ratio, without the Hastings ratio.
    #[inline]
    pub(super) fn record(&mut self, flip: usize, is_on: bool, log_ratio: f64) {
        if self.is_learning {
            let seen = &mut self.acceptance[flip][usize::from(is_on)];
            seen.sum_of_probabilities += (log_ratio.min(0.0) as f32).exp();
            seen.proposals += 1.0;
        }
    }

    /// Call it at least once an iteration. It ignores the first tenth of warm-up, and sets the exponents after each eighth but the first.
    pub(super) fn learn(&mut self, phase: Phase) {
        let Phase::Warmup { iteration, length } = phase else {
            self.is_learning = false;
            return;
        };
        self.is_learning = iteration >= length / 10;
        if iteration < length / 5 || !(iteration + 1).is_multiple_of((length / 8).max(1)) {
            return;
        }
        let passed = TUNING
            .scan
            .many_indicators
            .iter()
            .filter(|&&many| self.exponents.len() >= many)
            .count();
        let largest = [
            TUNING.scan.unlikely_exponent + 2 * passed as u8,
            TUNING.scan.largest_exponent_when_on,
        ];
        for (exponents, acceptance) in self.exponents.iter_mut().zip(&self.acceptance) {
            // Only the harder direction is slowed, so a flip that is hard both ways stays as it is.
            for from in [0, 1] {
                let (forward, reverse) = (acceptance[from], acceptance[1 - from]);
                if forward.proposals == 0.0 {
                    continue;
                }
                let wanted = (TUNING.scan.power * (reverse.rate() / forward.rate()).log2())
                    .min(largest[from].into())
                    .max(0.0) as u8;
                exponents[from] = if forward.proposals < TUNING.scan.fewest_proposals {
                    exponents[from].min(wanted)
                } else {
                    wanted
                };
            }
        }
    }

    #[cfg(test)]
    pub(super) fn set(&mut self, exponents: impl Fn(usize) -> [u8; 2]) {
        self.exponents = (0..self.exponents.len()).map(exponents).collect();
    }
}
