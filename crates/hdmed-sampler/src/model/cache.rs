//! A bounded memory of the inner products that a chain has needed.

use hdmed_graph::MetaboliteIndex;

/// A direct-mapped table whose size is linear in the number of metabolites. A lost entry is
/// computed again to the same bits, so the table never changes a result.
#[derive(Debug)]
pub(super) struct ProductCache {
    /// Each pair's number plus one, so that zeroed memory is an empty table; and its product.
    slots: Vec<(u64, f64)>,
}

impl ProductCache {
    const SLOTS_PER_METABOLITE: usize = 192;
    const MOST_SLOTS: usize = 1 << 21;

    pub(super) fn new(metabolites: usize) -> Self {
        let slots =
            (metabolites * Self::SLOTS_PER_METABOLITE).next_power_of_two().min(Self::MOST_SLOTS);
        Self { slots: vec![(0, 0.0); slots] }
    }

    #[inline]
    pub(super) fn get_or_insert(
        &mut self,
        a: MetaboliteIndex,
        b: MetaboliteIndex,
        compute: impl FnOnce() -> f64,
    ) -> f64 {
        // Numbering the pairs row by row means that a small study has no collisions at all.
        let (low, high) = (a.min(b).get() as u64, a.max(b).get() as u64);
        let key = high * (high + 1) / 2 + low + 1;
        let mask = self.slots.len() - 1;
        let slot = &mut self.slots[key as usize & mask];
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
