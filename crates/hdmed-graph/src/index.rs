//! Index types that keep metabolites and pathways apart.

use std::ops::{Index, IndexMut};

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// Wraps a zero-based position.
            #[inline]
            pub const fn new(position: usize) -> Self {
                Self(position as u32)
            }

            /// The zero-based position.
            #[inline]
            pub const fn get(self) -> usize {
                self.0 as usize
            }
        }

        index_type!(@indexes [T], $name);
        index_type!(@indexes Vec<T>, $name);
    };
    (@indexes $container:ty, $name:ident) => {
        impl<T> Index<$name> for $container {
            type Output = T;

            #[inline]
            fn index(&self, index: $name) -> &T {
                &self[index.get()]
            }
        }

        impl<T> IndexMut<$name> for $container {
            #[inline]
            fn index_mut(&mut self, index: $name) -> &mut T {
                &mut self[index.get()]
            }
        }
    };
}

index_type! {
    /// A metabolite's place in a [`MetabolicGraph`](crate::MetabolicGraph) (the paper's *k*).
    /// It indexes slices directly. Parents come before their children.
    MetaboliteIndex
}

index_type! {
    /// A pathway's place in a [`MetabolicGraph`](crate::MetabolicGraph) (the paper's *l*).
    /// It indexes slices directly.
    PathwayIndex
}

impl MetaboliteIndex {
    /// The metabolites whose flag is set, in order. Unset flags are passed over many at a time.
    #[inline]
    pub fn flagged(flags: &[bool]) -> impl Iterator<Item = Self> {
        let (mut words, mut end, mut bits) = (flags.chunks(WORD), 0, 0_u64);
        std::iter::from_fn(move || {
            while bits == 0 {
                (bits, end) = (as_bits(words.next()?), end + WORD);
            }
            let place = end - WORD + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some(Self::new(place))
        })
    }
}

const WORD: usize = u64::BITS as usize;

/// Up to a word of flags, the first as the lowest bit.
#[inline]
fn as_bits(flags: &[bool]) -> u64 {
    // The product has the lowest bit of every byte in its highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let (eights, rest) = flags.as_chunks::<8>();
    let last = rest.iter().rev().fold(0, |bits, &flag| bits << 1 | u64::from(flag));
    eights.iter().rev().fold(last, |bits, eight| {
        bits << 8 | u64::from_le_bytes(eight.map(u8::from)).wrapping_mul(GATHER) >> 56
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flagged_metabolites_are_those_of_a_plain_search() {
        for (length, step) in (0..200).flat_map(|length| [1, 3, 7, 70].map(|step| (length, step))) {
            let flags = Vec::from_iter((0..length).map(|place| (place + length) % step == 0));
            let found = MetaboliteIndex::flagged(&flags).map(MetaboliteIndex::get);
            assert!(found.eq((0..length).filter(|&place| flags[place])), "{length}, {step}");
        }
    }
}
