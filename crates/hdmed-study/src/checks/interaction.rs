//! A metabolite whose slope changes with the exposure, even where the average slope is zero.

use super::{Check, Prepared};
use crate::notes::{Text, WarningKind};

pub(super) struct Interaction;

impl Check for Interaction {
    fn kind(&self) -> WarningKind {
        WarningKind::Interaction
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Text> {
        Some(Text::from(format!(
            "A metabolite's slope on the outcome changes with the exposure: {}. The model has one slope for all, so it can miss such \
             a mediator, and its indirect effect is an average that may hold for no one. Let the slopes \
             change (`interaction` `model = joint`).",
            prepared.list_departures(false)?
        )))
    }
}
