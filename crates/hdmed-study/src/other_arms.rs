//! The samples of the exposure's other levels, when a study is one contrast among several.
//!
//! They enter no regression. But what is settled from the data, such as which metabolites are too often missing or
//! the share of cases, must be settled once, or the contrasts could not be compared.

use crate::columns::Variable;
use crate::companions::OtherArms;
use crate::study::{Study, keep_rows};
use crate::values::SomeValues;
use std::sync::Arc;

impl Study {
    /// The outcome's values, and then those of any other arms.
    pub fn outcomes_of_all_arms(&self) -> impl Iterator<Item = f64> + Clone {
        self.outcome.values.iter().chain(&self.companions.other_arms.outcome).copied()
    }

    /// The exposure in this group and in any others, so that all can have one contrast.
    pub fn exposure_of_all_groups(&self) -> Variable {
        let mut exposure = self.exposure.clone();
        exposure
            .values
            .extend(self.companions.other_arms.exposure.iter().filter(|value| value.is_finite()));
        exposure
    }

    /// Moves the values that follow the study's own samples out of sight.
    pub(crate) fn set_other_arms_aside(&mut self) {
        let (own, others) = (self.sample_ids.len(), self.companions.other_arms.ids.len());
        let rows = Arc::from_iter(own..own + others);
        for metabolite in self.metabolites.iter_mut().chain(&mut self.unmatched) {
            if others > 0 && metabolite.values.len() == own + others {
                // The whole column stays in one piece, so that its memory can serve again.
                let kept = metabolite.values[..own].to_vec().into();
                metabolite.elsewhere = SomeValues::of(
                    std::mem::replace(&mut metabolite.values, kept),
                    Some(Arc::clone(&rows)),
                );
                metabolite.below_limit.truncate(own);
            }
        }
    }

    /// Forgets each of those samples that `is_dropped` picks by its position among them.
    pub(crate) fn drop_from_other_arms(&mut self, is_dropped: impl Fn(&Self, usize) -> bool) {
        let count = self.companions.other_arms.ids.len();
        let dropped = Vec::from_iter((0..count).map(|row| is_dropped(self, row).then(String::new)));
        if dropped.iter().all(Option::is_none) {
            return;
        }
        let OtherArms { ids, outcome, exposure } = &mut self.companions.other_arms;
        keep_rows(ids, &dropped);
        let metabolites = self.metabolites.iter_mut().chain(&mut self.unmatched);
        for values in
            metabolites.map(|metabolite| metabolite.elsewhere.to_mut()).chain([outcome, exposure])
        {
            keep_rows(values, &dropped);
        }
    }
}
