//! A bounded memory of the inner products that a chain has needed.

use crate::tuning::TUNING;
use hdmed_graph::MetaboliteIndex;

/// A direct-mapped table whose size is linear in the number of metabolites. A lost entry is
/// computed again to the same bits, so the table never changes a result.
#[derive(Debug)]
pub(super) struct ProductCache {
    columns: u64,
    /// A key and its product.
    slots: Vec<(u64, f64)>,
}

impl ProductCache {
    const SLOTS_PER_METABOLITE: usize = 192;
    /// Where a product takes long, two that shared a slot would cost more than the memory.
    const SLOTS_IF_COSTLY: usize = 1024;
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
        let is_costly = samples >= TUNING.approximation.costly_from;
        let each = if is_costly { Self::SLOTS_IF_COSTLY } else { Self::SLOTS_PER_METABOLITE };
        let slots = (metabolites * each).next_power_of_two().min(most);
        let slots = if slots < Self::LEAST_PER_METABOLITE * metabolites { 0 } else { slots };
        let is_small = is_fleeting && samples <= Self::CHEAP_SAMPLES;
        let slots = if is_small { slots.min(Self::FLEETING_SLOTS) } else { slots };
        Self {
            columns: metabolites as u64,
            // A page of zeros would fault twice, when it is first read and when it is written.
            slots: vec![(u64::MAX, 0.0); slots],
        }
    }

    /// Whether every product is computed afresh.
    pub(super) fn is_off(&self) -> bool {
        self.slots.is_empty()
    }

    /// Those with one first column lie together, as a sweep asks for a few selected columns' products with every other. Entries of another generation count as absent.
    #[inline(always)]
    pub(super) fn get_or_insert(
        &mut self,
        first: MetaboliteIndex,
        second: MetaboliteIndex,
        generation: u64,
        compute: impl FnOnce() -> f64,
    ) -> f64 {
        if self.is_off() {
            return rarely(compute);
        }
        // The squares have a row of their own. A small study has no collisions at all.
        let row = if first == second { 0 } else { first.get() as u64 + 1 };
        let pair = row * self.columns + second.get() as u64;
        let (key, mask) =
            (generation * (self.columns + 1) * self.columns + pair, self.slots.len() - 1);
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
