//! How often each flip is worth proposing, learnt during warm-up.
//!
//! A flip that is nearly always refused in one direction is proposed less often in that direction.
//! Its ratio gains what its proposals lose, so it is made about as often as before, at a fraction of
//! the cost. The chances are fixed once warm-up ends.

use std::f64::consts::LN_2;

use hdmed_ising::{ChainRng, Phase};
use rand::Rng;

use super::terms::Term;

/// The first level of a flip that is not expected to matter.
pub(super) const SELDOM: u8 = 5;
/// The most halvings for a flip that is on. Dropping is how a chain leaves a mode, so is slowed less.
const DEEPEST_ON: u8 = 3;
/// Among thousands of flips, the hopeless are nearly all, and may be halved twice more from each of these.
const MANY: [usize; 2] = [6000, 60_000];
/// A flip's chance of being proposed is its rate of acceptance to this power. At one, the rare states in
/// which it is easy would be missed.
const POWER: f32 = 0.5;
/// Fewer proposals than this can show that a flip matters, but not that it does not.
const FEWEST: f32 = 20.0;

pub(super) struct Pace {
    /// For each flip, the halvings of its chance of being proposed: when it is off, and when on.
    levels: Vec<[u8; 2]>,
    /// Likewise, the sum of its chances of acceptance, and their number.
    seen: Vec<[[f32; 2]; 2]>,
    is_learning: bool,
}

impl Pace {
    /// Takes each flip's first level for being turned on.
    pub(super) fn new(levels: impl Iterator<Item = u8>) -> Self {
        let levels: Vec<_> = levels.map(|level| [level, 0]).collect();
        Self { seen: vec![Default::default(); levels.len()], levels, is_learning: false }
    }

    /// `None` if the flip is not to be proposed now, and otherwise what to add to its log ratio.
    #[inline]
    pub(super) fn allowance(&self, flip: usize, is_on: bool, rng: &mut ChainRng) -> Option<f64> {
        self.is_due(flip, is_on, rng).then(|| self.allowance_when_due(flip, is_on))
    }

    #[inline]
    pub(super) fn is_due(&self, flip: usize, is_on: bool, rng: &mut ChainRng) -> bool {
        rng.next_u64() <= u64::MAX >> self.levels[flip][usize::from(is_on)]
    }

    #[inline]
    pub(super) fn allowance_when_due(&self, flip: usize, is_on: bool) -> f64 {
        let (levels, from) = (self.levels[flip], usize::from(is_on));
        Term::Seldom.of(LN_2 * (f64::from(levels[from]) - f64::from(levels[1 - from])))
    }

    /// Takes the log ratio of a proposal, without its allowance.
    #[inline]
    pub(super) fn record(&mut self, flip: usize, is_on: bool, log_ratio: f64) {
        if self.is_learning {
            let ([sum, count], chance) =
                (&mut self.seen[flip][usize::from(is_on)], (log_ratio.min(0.0) as f32).exp());
            (*sum, *count) = (*sum + chance, *count + 1.0);
        }
    }

    /// Call it at least once an iteration. It forgets the first tenth of warm-up, and sets the chances
    /// after each eighth but the first.
    pub(super) fn learn(&mut self, phase: Phase) {
        let Phase::Warmup { iteration, length } = phase else { return self.is_learning = false };
        self.is_learning = iteration >= length / 10;
        if iteration < length / 5 || !(iteration + 1).is_multiple_of((length / 8).max(1)) {
            return;
        }
        let more = MANY.map(|many| if self.levels.len() < many { 0 } else { 2 });
        let deepest = [SELDOM + more[0] + more[1], DEEPEST_ON];
        for (levels, seen) in
            self.levels.iter_mut().zip(&self.seen).filter(|(_, seen)| **seen != [[0.0; 2]; 2])
        {
            let rates = seen.map(|[sum, count]| if count > 0.0 { sum / count } else { 1.0 });
            // Only one way is slowed, so that a flip that is hard both ways stays as it is.
            for from in [0, 1] {
                let wanted = ((rates[1 - from] / rates[from]).log2() * POWER)
                    .min(deepest[from].into())
                    .max(0.0) as u8;
                match seen[from][1] {
                    0.0 => {}
                    ..FEWEST => levels[from] = levels[from].min(wanted),
                    _ => levels[from] = wanted,
                }
            }
        }
    }

    #[cfg(test)]
    pub(super) fn set(&mut self, levels: impl Fn(usize) -> [u8; 2]) {
        self.levels = (0..self.levels.len()).map(levels).collect();
    }
}
