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
    /// The metabolites whose flag is set, in order. Unset flags are passed over eight at a time.
    #[inline]
    pub fn flagged(flags: &[bool]) -> impl Iterator<Item = Self> {
        let mut next = 0;
        std::iter::from_fn(move || {
            while flags[next..].first_chunk() == Some(&[false; 8]) {
                next += 8;
            }
            next += 1 + flags[next..].iter().position(|&flag| flag)?;
            Some(Self::new(next - 1))
        })
    }
}
