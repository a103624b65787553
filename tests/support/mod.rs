//! What the tests share.

pub(crate) mod dense;
pub(crate) mod monte_carlo;
pub(crate) mod toy;
