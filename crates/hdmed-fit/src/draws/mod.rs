//! A fit's draws, and how those of its chains are joined.

mod assembly;
pub(crate) mod association;
pub(crate) mod descriptives;
mod diagnosed;
pub(crate) mod evidence;
pub(crate) mod fit;
pub(crate) mod group;
pub(crate) mod identity;
pub(crate) mod map;
mod mediators;
mod pool;
mod record;
mod run;
mod series;
mod weighing;

pub use assembly::{Assembly, Review};
pub use evidence::Evidence;
pub use fit::{Fit, MetaboliteDraw};
pub use pool::pool;
pub use record::Record;
pub use run::Run;
pub use series::Series;
