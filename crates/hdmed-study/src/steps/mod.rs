//! The stages that change a study before it is fitted.

mod baseline;
mod confirmation;
mod curves;
mod exclusion;
mod filling;
mod gaps;
mod imputation;
mod negatives;
mod preparation;
mod screen;
mod step;
mod transforms;
mod winsorising;

pub use baseline::Baseline;
pub use confirmation::Confirmation;
pub use curves::Curves;
pub use exclusion::Exclusion;

pub use preparation::Preparation;
pub use screen::{Screen, ScreenOn};
pub use step::Step;
