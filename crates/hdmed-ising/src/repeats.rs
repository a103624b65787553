//! How many updates a coupling needs in its turn.

/// An update is repeated until the expected square of a turn's move is this share of the coupling's variance.
const STRIDE: f64 = 0.5;
const MOST: usize = 8;
/// Fewer updates than this say too little.
const FAIR_TRIAL: f64 = 50.0;

/// Learnt in warm-up. One update suffices where the data say little of the coupling, and then nothing is added.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Repeats {
    updates: f64,
    /// The sums of the values, of their squares, and of the squares of the moves.
    sums: [f64; 3],
}

impl Repeats {
    pub(crate) fn observe(&mut self, before: f64, after: f64) {
        let terms = [after, after * after, (after - before).powi(2)];
        self.sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        self.updates += 1.0;
    }

    pub(crate) fn count(&self) -> usize {
        if self.updates < FAIR_TRIAL {
            return 1;
        }
        let [mean, square, stride] = self.sums.map(|sum| sum / self.updates);
        ((STRIDE * (square - mean * mean) / stride).round() as usize).clamp(1, MOST)
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::ChainRng;

    /// A chain that takes a fresh draw with this chance moves by twice the chance times the variance.
    #[test]
    fn a_slow_coupling_gets_more_updates() {
        let rng = &mut ChainRng::seed_from_u64(1);
        for (chance, expected) in [(1.0, 1), (1.0 / 12.0, 3), (0.01, MOST)] {
            let (mut repeats, mut value) = (Repeats::default(), 0.5);
            for _ in 0..100_000 {
                let next = if rng.random_bool(chance) { rng.random() } else { value };
                repeats.observe(std::mem::replace(&mut value, next), next);
            }
            assert_eq!(repeats.count(), expected);
        }
    }
}
