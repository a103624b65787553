//! Categories that sort order has coded the wrong way round.

use super::labels::leaning;
use super::{Check, Prepared};
use crate::notes::{Text, WarningKind};

pub(super) struct ReferenceLevel;

impl Check for ReferenceLevel {
    fn kind(&self) -> WarningKind {
        WarningKind::ReferenceLevel
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Text> {
        let study = prepared.study;
        let roles = [
            (&study.outcome, "outcome", "the event"),
            (&study.exposure, "exposure", "the exposed"),
        ];
        let faults = roles.into_iter().filter_map(|(variable, role, meaning)| {
            let [zero, one] = variable.labels()?;
            let settings = &study.notes.settings;
let was_chosen = if role == "exposure" { !settings.exposure_levels.is_empty() || settings.exposure_reference.is_some() } else { !settings.outcome_levels.is_empty() };
            let other = if role == "exposure" { format!(", or `reference = '{one}'`") } else { String::new() };
            (!was_chosen && leaning(zero) > leaning(one)).then(|| {
                format!(
                    "In {}, '{one}' is taken as {meaning} and '{zero}' as the reference, which reverses the sign of every effect \
                     if you meant the opposite. To choose, give `{role}_levels = '{one},{zero}'` or '{zero},{one}'{other}.",
                    variable.name
                )
            })
        });
        Some(Vec::from_iter(faults).join(" "))
            .filter(|message| !message.is_empty())
            .map(|message| Text::new("The reference seems to be the wrong category.", message))
    }
}
