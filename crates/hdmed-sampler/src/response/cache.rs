//! A bounded memory of the inner products that a chain has needed.

use hdmed_graph::MetaboliteIndex;

/// A direct-mapped table whose size is linear in the number of metabolites. A lost entry is
/// computed again to the same bits, so the table never changes a result.
#[derive(Debug)]
pub(super) struct ProductCache {
    pairs: u64,
    /// A key and its product.
    slots: Vec<(u64, f64)>,
}

impl ProductCache {
    const SLOTS_PER_METABOLITE: usize = 192;
    const MOST_SLOTS: usize = 1 << 21;
    /// A product of so few samples costs less than a visit to main memory, so the table is kept small.
    const FEW_SAMPLES: usize = 500;
    const NEAR_SLOTS: usize = 1 << 16;
    /// With fewer slots than this for each metabolite, nearly every visit would be in vain.
    const LEAST_PER_METABOLITE: usize = 8;

    /// Up to this many samples, products that last for only an iteration get a table that stays in a near cache.
    const CHEAP_SAMPLES: usize = 2000;
    const FLEETING_SLOTS: usize = 1 << 12;

    pub(super) fn new(metabolites: usize, samples: usize, is_fleeting: bool) -> Self {
        let most = if samples <= Self::FEW_SAMPLES { Self::NEAR_SLOTS } else { Self::MOST_SLOTS };
        let slots = (metabolites * Self::SLOTS_PER_METABOLITE).next_power_of_two().min(most);
        let slots = if slots < Self::LEAST_PER_METABOLITE * metabolites { 0 } else { slots };
        let is_small = is_fleeting && samples <= Self::CHEAP_SAMPLES;
        let slots = if is_small { slots.min(Self::FLEETING_SLOTS) } else { slots };
        Self {
            pairs: metabolites as u64 * (metabolites as u64 + 1) / 2,
            // A page of zeros would fault twice, when it is first read and when it is written.
            slots: vec![(u64::MAX, 0.0); slots],
        }
    }

    /// Whether every product is computed afresh.
    pub(super) fn is_off(&self) -> bool {
        self.slots.is_empty()
    }

    /// Takes the lower index first. Entries of another generation count as absent.
    #[inline(always)]
    pub(super) fn get_or_insert(
        &mut self,
        low: MetaboliteIndex,
        high: MetaboliteIndex,
        generation: u64,
        compute: impl FnOnce() -> f64,
    ) -> f64 {
        if self.is_off() {
            return rarely(compute);
        }
        // Numbering the pairs row by row means that a small study has no collisions at all.
        let pair = high.get() as u64 * (high.get() as u64 + 1) / 2 + low.get() as u64;
        let (key, mask) = (generation * self.pairs + pair, self.slots.len() - 1);
        let slot = &mut self.slots[pair as usize & mask];
        if slot.0 != key {
            *slot = (key, rarely(compute));
        }
        slot.1
    }
}

/// Keeps the computation out of line, so that a hit costs a few instructions.
#[cold]
#[inline(never)]
fn rarely(compute: impl FnOnce() -> f64) -> f64 {
    compute()
}
