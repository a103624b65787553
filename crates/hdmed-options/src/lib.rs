//! Every option of an analysis, declared once.
//!
//! [`Options`] has a field for each key. The readers and the models take their settings from it by those names.
//!
//! ```
//! use hdmed_options::Options;
//!
//! let mut options = Options::default();
//! options.assign("covariates", Some(["age", "sex"].into())).unwrap();
//! assert_eq!(options.covariates, ["age", "sex"]);
//! ```

mod choices;
mod declare;
mod derived;
mod field;
mod key;
mod keys;
mod value;

pub use choices::{Model, Normalise, Orientation, Prior};
pub use derived::{ALL, kind_named};
pub use field::{Misfit, Several, TableSource};
pub use key::{Key, Kind, Length};
pub use keys::Options;
pub use value::Value;
