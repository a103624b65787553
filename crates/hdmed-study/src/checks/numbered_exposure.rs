//! Arms that are coded 1, 2, 3, and so are fitted as a line.

use super::groups::Groups;
use super::wording::has_word;
use super::{Check, Finding, Prepared};
use crate::columns::Variable;
use crate::notes::{Choice, Proposal, WarningKind};
use crate::study::Study;

const MOST_ARMS: usize = 6;
const ARMS: [&str; 7] = ["arm", "group", "treatment", "trt", "diet", "intervention", "regimen"];

pub(super) struct NumberedExposure;

impl Check for NumberedExposure {
    fn kind(&self) -> WarningKind {
        WarningKind::NumberedExposure
    }

    fn of_given(&self, study: &Study) -> Vec<Proposal> {
        let Variable { name, .. } = &study.exposure;
        let are_arms = has_word(name, &ARMS)
            && study.exposure.is_whole()
            && (3..=MOST_ARMS).contains(&study.exposure.distinct());
        let text = format!(
            "The numbers in {name} were taken for arms, by its name, and each was compared with the first."
        );
        Vec::from_iter(are_arms.then(|| {
            Proposal::decide(self.kind(), text, [Choice::of("categorical", [name])]).unless(&[
                "contrast",
                "linear",
                "log_exposure",
                "mixture",
            ])
        }))
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Finding> {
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
