//! Samples that are mostly missing. An imputed sample shows no effect on its metabolites, so many
//! of them hide mediation.

use super::Check;
use crate::notes::{Text, WarningKind};
use crate::study::Study;

pub(super) struct SparseSamples;

impl Check for SparseSamples {
    fn kind(&self) -> WarningKind {
        WarningKind::Input
    }

    fn of_measurements(&self, study: &Study, _: bool) -> Option<Text> {
        let mut gaps = vec![0; study.sample_ids.len()];
        for metabolite in &study.metabolites {
            gaps.iter_mut()
                .zip(&metabolite.values)
                .for_each(|(gaps, value)| *gaps += usize::from(value.is_nan()));
        }
        let sparse: Vec<_> = study
            .sample_ids
            .iter()
            .zip(gaps)
            .filter(|&(_, gaps)| gaps > 5 && 2 * gaps > study.metabolites.len())
            .collect();
        let (first, _) = sparse.first()?;
        Some(Text::quoting(|audience| {
            format!(
                "Over half of the metabolite values are missing in {} of the samples{}. They say little of the mediators, and may be failed injections; consider removing them.",
                sparse.len(),
                audience.aside(format_args!(", such as '{first}'"))
            )
        }))
    }
}
