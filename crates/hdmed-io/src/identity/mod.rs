//! Working out which of a network's compounds each column measures.

mod annotations;
mod identifier;
mod index;
mod matcher;
mod measured;

pub(crate) use annotations::{Annotations, IdFields};
pub(crate) use identifier::{Kind, canonical};
pub(crate) use matcher::identify;
pub use measured::read_measured;
