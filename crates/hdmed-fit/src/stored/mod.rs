//! A fit as it is saved.

mod checked;
mod outline;
mod packing;

pub use outline::Outline;
