//! The built-in families. Each is one module here, and one entry in the list below.

mod binary;
mod conditional;
mod count;
mod cox;
mod gaussian;
mod ordinal;
mod student_t;
mod survival;
mod times;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::traits::Likelihood;

/// Gives each built-in likelihood its variant of [`Family`], and so its place in a spec and on the command line.
macro_rules! families {
    ($($(#[$attribute:meta])* $variant:ident => $likelihood:expr,)*) => {
        /// The distribution of the outcome.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        #[non_exhaustive]
        pub enum Family {
            $($(#[$attribute])* $variant,)*
            /// The one given to `Analysis::likelihood`.
            Custom,
        }

        impl Family {
            /// Every built-in family.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its likelihood, if it is built in.
            pub fn likelihood(self) -> Option<Arc<dyn Likelihood>> {
                match self {
                    $(Self::$variant => Some(Arc::new($likelihood)),)*
                    Self::Custom => None,
                }
            }
        }
    };
}

families! {
    /// A continuous outcome, by linear regression. Effects are in its units.
    #[default]
    Gaussian => gaussian::Gaussian,
    /// An outcome with two values, of which the higher is the event, by logistic regression.
    /// Effects are on the log-odds.
    Binary => binary::Binary,
    /// A time with its [events](hdmed_study::StudyBuilder::events), by Cox's proportional hazards model. Effects are on the log
/// hazard.
Cox => cox::Cox,
/// A time with its [events](hdmed_study::StudyBuilder::events), by a Weibull accelerated failure time
    /// model. Effects are on log time.
    Survival => survival::Survival,
    /// A count, with any [offset](hdmed_study::StudyBuilder::offset), by negative binomial regression.
    /// Effects are on the log rate.
    Count => count::Count,
    /// A continuous outcome with heavy tails, by Student t regression. Effects are in its units.
    StudentT => student_t::StudentT,
/// Ordered grades, by the proportional odds model. Effects are on the log-odds of a higher grade.
Ordinal => ordinal::Ordinal,
}
