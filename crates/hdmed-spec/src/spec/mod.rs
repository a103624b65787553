//! The spec, and its keys.

mod access;
mod declare;
mod keys;

pub(crate) use access::families_with;
pub use keys::Spec;
