//! A column of the samples table that was taken for a metabolite, though nothing says that it is one.

use super::{Check, Prepared, worst_first};
use crate::notes::{Text, WarningKind};

pub(super) struct SpareColumns;

impl Check for SpareColumns {
    fn kind(&self) -> WarningKind {
        WarningKind::SpareColumn
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Text> {
        let study = Some(prepared.study).filter(|study| study.unmatched_may_be_phenotypes)?;
        let spare = study.metabolites.iter().filter(|column| column.compounds.is_empty());
        Some(Text::from(format!(
            "Columns of the samples table that match no compound were taken for metabolites: {}. One that is a phenotype can pass \
             for a mediator, and hide the true ones. Leave it out (`exclude`), or give the metabolites their own table (`metabolites`).",
            worst_first(spare.map(|column| (0.0, column.id.clone())).collect())?
        )))
    }
}
