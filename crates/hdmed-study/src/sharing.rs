//! Finding the values that the studies of one analysis have in common.

use std::collections::HashMap;
use std::sync::Arc;

use crate::study::Study;
use crate::values::{SomeValues, Values};

fn are_same(ours: impl Iterator<Item = f64>, theirs: impl Iterator<Item = f64>) -> bool {
    ours.map(f64::to_bits).eq(theirs.map(f64::to_bits))
}

/// Keeps the groups, the contrasts and the completed data sets of one table from each holding a copy of it.
#[derive(Debug, Default)]
pub struct SharedValues {
    /// The first study's samples, with those of its other arms; and each metabolite's values in them all.
    rows: HashMap<String, usize>,
    columns: HashMap<String, Values>,
}

impl SharedValues {
    /// Makes a study share what it has in common with the first that was seen, and with any `twin` that has the same samples.
    pub fn add(&mut self, study: &mut Study, twin: Option<&Study>) {
        let others = &study.companions.other_arms.ids;
        let is_first = self.rows.is_empty() && !others.is_empty();
        if is_first {
            self.rows = study.sample_ids.iter().chain(others).cloned().zip(0..).collect();
        }
        let rows: Option<Arc<[usize]>> =
            others.iter().map(|id| self.rows.get(id).copied()).collect();
        let mut twins =
            twin.into_iter().flat_map(|twin| twin.metabolites.iter().chain(&twin.unmatched));
        for metabolite in study.metabolites.iter_mut().chain(&mut study.unmatched) {
            if is_first {
                self.columns.insert(metabolite.id.clone(), metabolite.elsewhere.column().clone());
            }
            let shared = self
                .columns
                .get(&metabolite.id)
                .map(|column| SomeValues::of(column.clone(), rows.clone()));
            if let Some(shared) =
                shared.filter(|own| are_same(own.iter(), metabolite.elsewhere.iter()))
            {
                metabolite.elsewhere = shared;
            }
            if let Some(twin) = twins.next().filter(|own| {
                are_same(own.values.iter().copied(), metabolite.values.iter().copied())
            }) {
                metabolite.values = twin.values.clone();
            }
        }
    }
}
