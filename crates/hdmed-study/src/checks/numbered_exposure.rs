//! Arms that are coded 1, 2, 3, and so are fitted as a line.

use super::groups::Groups;
use super::{Check, Prepared};
use crate::notes::{Text, WarningKind};

const MOST_ARMS: usize = 6;

pub(super) struct NumberedExposure;

impl Check for NumberedExposure {
    fn kind(&self) -> WarningKind {
        WarningKind::NumberedExposure
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Text> {
        let exposure = &prepared.study.exposure;
        let levels = Groups::of_whole_numbers(exposure)?.sizes.len();
        (3..=MOST_ARMS).contains(&levels).then(|| {
            format!(
                "The exposure {} has only {levels} whole-number values, and was fitted as a straight line through them all, whatever \
                 the contrast. If they number groups, an effect of one group can be missed: compare each with the first (`categorical`), or \
                 two of them (`exposure_levels`).",
                exposure.name
            ).into()
        })
    }
}
