//! The families of outcome. A [`Likelihood`] says all that differs between them.
//!
//! ```
//! use hdmed_likelihood::Family;
//!
//! let survival = Family::Survival.likelihood().unwrap();
//! assert_eq!(survival.scales().ratio(), Some("time ratio"));
//! assert_eq!(survival.extra_columns()[0].key, "event");
//! ```

mod added_column;
mod arms;
mod assessment;
mod chain;
mod coded;
mod contrast;

mod departures;
mod families;
mod grades;
mod mode;
mod parameter_steps;
mod quantile;
mod rows;
mod scales;
mod shuffle;
mod traits;
mod working;

pub use added_column::{AddedColumn, SharedModel};
pub use assessment::{Comparison, Fitted};
pub use chain::LikelihoodChain;
pub use coded::CodedOutcome;
pub use contrast::Contrast;
pub use families::Family;
pub use mode::Mode;
pub use parameter_steps::{Direction, ParameterSteps};
pub use scales::Reported;
pub use scales::{EffectScale, Scales};
pub use traits::{Likelihood, NullOutcomes, NullStudies, Uses};
pub use working::{AdjustmentPrior, Working};
