//! A metabolite whose effect on the outcome is not a line.

use super::{Check, Finding, Prepared};
use crate::notes::WarningKind;

pub(super) struct CurvedSlope;

impl Check for CurvedSlope {
    fn kind(&self) -> WarningKind {
        WarningKind::CurvedSlope
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Finding> {
        Some(Finding::from(format!(
            "A metabolite's slope on the outcome is curved: {}. One slope for all gives its average effect over the values seen, \
             which may not hold beyond them. Do not let the slopes change with the exposure on its account, as that takes the \
             curve for a difference between the exposed and the rest, and biases the indirect effect.",
            prepared.list_departures(true)?
        )))
    }
}
