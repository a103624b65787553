//! The families of outcome. A [`Likelihood`] says all that differs between them.
//!
//! ```
//! use hdmed_likelihood::Family;
//!
//! let survival = Family::Survival.likelihood().unwrap();
//! assert_eq!(survival.scales().ratio(), Some("time ratio"));
//! assert_eq!(survival.extra_columns()[0].key, "event");
//! ```

mod arms;
mod assessment;
mod chain;
mod coded;
mod contrast;
mod density;
mod families;
mod grades;
mod scales;
mod shuffle;
mod traits;
mod working;

pub use assessment::{Comparison, Fitted};
pub use chain::LikelihoodChain;
pub use coded::CodedOutcome;
pub use contrast::Contrast;
pub use families::Family;
pub use scales::{EffectScale, Scales};
pub use traits::{Likelihood, NullOutcomes, NullStudies, Uses};
pub use working::Working;

/// For hdmed's other crates alone. Nothing here is promised.
#[doc(hidden)]
pub mod internal {
    pub use crate::density::LARGE;
    pub use crate::scales::Reported;
    pub use crate::working::prior_precision;
}
